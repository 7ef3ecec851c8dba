import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { PLUGIN_NAME } from '../hosts/virtual-modules.ts';
import { MoveError } from '../model/error.ts';
import { writeAtomically } from '../support/files.ts';
import { readText } from '../support/text.ts';
import type { Command } from './command.ts';
import { findViteConfig } from './setup.ts';
import { print } from './terminal.ts';

const SYNC = 'move-bindings sync';
const TYPE_CHECK = /(?:^|[\s&;])(?:tsc|tsgo|vue-tsc|svelte-check)(?:\s|$)/;

const NEW_CONFIG = `import { defineConfig } from 'vite';
import move from '${PLUGIN_NAME}';

export default defineConfig({
  plugins: [move()],
});
`;

export const init: Command = {
  summary: 'Set a Vite app up: the plugin in its config, and sync before its type check',
  operands: '',
  flags: {},
  async run({ flags, setup }) {
    const manifest = readManifest();
    const changes = [
      await addPlugin(typeof flags.config === 'string' ? resolve(flags.config) : findViteConfig(), manifest),
      ...addSync(manifest),
    ];
    for (const change of changes) if (change) print(change);
    await (await setup()).withProject({}, (project) => project.writeTypes());
    const { dependencies, devDependencies } = manifest.data;
    if (!Object.hasOwn({ ...dependencies, ...devDependencies }, '@mysten/sui'))
      print('The bindings need the Sui SDK: npm install @mysten/sui');
    if (!changes.some(Boolean)) print('The app is set up already.');
    return true;
  },
};

interface PackageJson {
  file: string;
  text: string;
  data: Partial<Record<'scripts' | 'dependencies' | 'devDependencies', Record<string, string>>> & { type?: string };
}

function readManifest(): PackageJson {
  const file = resolve('package.json');
  const text = readText(file);
  if (text === undefined) throw new MoveError("There is no package.json here. Run init in the app's folder.");
  try {
    return { file, text, data: JSON.parse(text) };
  } catch (cause) {
    throw new MoveError(`package.json is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}

async function addPlugin(file: string | undefined, { data }: PackageJson): Promise<string | undefined> {
  if (!file) {
    const created = `vite.config.${data.type === 'module' ? '' : 'm'}${existsSync('tsconfig.json') ? 'ts' : 'js'}`;
    writeAtomically(resolve(created), NEW_CONFIG);
    return `Created ${created}.`;
  }
  const text = readText(file);
  if (text === undefined) throw new MoveError(`There is no file ${file}.`);
  if (new RegExp(`^(?!\\s*//).*['"]${PLUGIN_NAME}['"]`, 'm').test(text)) return undefined;
  const edited = /\.c[jt]s$/.test(file) ? undefined : (await import('./vite-config-edit.ts')).withPlugin(text);
  if (edited === undefined) {
    return `${basename(file)} cannot be edited safely. Add these lines to it:\n\n  import move from '${PLUGIN_NAME}';\n\n  plugins: [move()],\n`;
  }
  writeAtomically(file, edited);
  return `Added the plugin to ${basename(file)}.`;
}

/** The text is edited in place, so that the file keeps its layout. */
function addSync({ file, text, data }: PackageJson): string[] {
  let edited = text;
  const messages = Object.entries(data.scripts ?? {}).flatMap(([name, script]) => {
    if (!TYPE_CHECK.test(script) || script.includes(SYNC)) return [];
    const scriptsAt = edited.search(/"scripts"\s*:/);
    const start = edited.indexOf(
      JSON.stringify(script),
      edited.indexOf(JSON.stringify(name), scriptsAt + 1) + name.length + 2,
    );
    if (start === -1) return [`Begin the script "${name}" with: ${SYNC} &&`];
    edited = `${edited.slice(0, start + 1)}${SYNC} && ${edited.slice(start + 1)}`;
    return [`Added sync to the script "${name}".`];
  });
  if (edited !== text) writeAtomically(file, edited);
  return messages;
}
