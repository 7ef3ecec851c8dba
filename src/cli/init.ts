import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { findHostConfigs, HOSTS, type HostConfig, type HostName, namedHostConfig } from '../hosts/host-configs.ts';
import { PLUGIN_NAME } from '../hosts/virtual-modules.ts';
import { MoveError } from '../model/error.ts';
import { writeAtomically } from '../support/files.ts';
import { readText } from '../support/text.ts';
import type { Command, Invocation } from './command.ts';
import { linesToPaste, NEW_CONFIGS, RECIPES } from './recipes.ts';
import type { Setup } from './setup.ts';
import { print, terminalLog } from './terminal.ts';

const SYNC = 'move-bindings sync';
const TYPE_CHECK = /(?:^|[\s&;])(?:tsc|tsgo|vue-tsc|svelte-check|astro check|nux[ti] typecheck)(?:[\s;&]|$)/;
const RUNS_VITE = /(?:^|[\s&;])vite(?:\s|$)/;

const NO_HOST = `This app has no Vite, Next.js, Nuxt, Astro or Rollup, so no config was written.
In Node, run a script that has move: imports with: node --import ${PLUGIN_NAME}/register script.ts
Anywhere else, write the bindings as files with: move-bindings generate --out DIR`;

export const init: Command = {
  summary: "Set an app up: the plugin in its host's config, and sync before its type check",
  operands: '',
  flags: {},
  async run({ flags, setup }) {
    const manifest = readManifest();
    const config = typeof flags.config === 'string' ? namedHostConfig(process.cwd(), flags.config) : undefined;
    const changes = [await (config ? editConfig(config) : addToHost(manifest)), ...addSync(manifest)];
    for (const change of changes) if (change) print(change);
    await writeTypes(setup);
    if (!dependsOn(manifest, '@mysten/sui')) print('The bindings need the Sui SDK: npm install @mysten/sui');
    if (!changes.some(Boolean)) print('The app is set up already.');
    return true;
  },
};

/** The edits stand even if the config cannot run yet, as before its imports are installed. */
async function writeTypes(readSetup: Invocation['setup']): Promise<void> {
  let setup: Setup;
  try {
    setup = await readSetup();
  } catch (error) {
    if (!(error instanceof MoveError)) throw error;
    return terminalLog().warn(`${error.message} Once it loads, run \`${SYNC}\` for the types.`);
  }
  await setup.withProject({}, (project) => project.writeTypes());
}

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

function dependsOn({ data }: PackageJson, name: string): boolean {
  return Object.hasOwn({ ...data.dependencies, ...data.devDependencies }, name);
}

/** Returns what there is to say, which is nothing if the plugin was there already. */
async function addToHost(manifest: PackageJson): Promise<string | undefined> {
  const configs = findHostConfigs(process.cwd());
  const runsVite = Object.values(manifest.data.scripts ?? {}).some((script) => RUNS_VITE.test(script));
  // Vite is often installed only for tests, and a framework only for the types of a library.
  const isUsed = (host: HostName): boolean =>
    host === 'vite'
      ? runsVite || (dependsOn(manifest, host) && configs.length === 0)
      : dependsOn(manifest, host) && !runsVite;
  for (const host of HOSTS) {
    const config = configs.find((each) => each.host === host);
    if (config) return editConfig(config);
    const text = NEW_CONFIGS[host];
    if (text && isUsed(host)) return createConfig(host, text, manifest);
  }
  return NO_HOST;
}

function createConfig(host: HostName, text: string, { data }: PackageJson): string {
  const language = existsSync('tsconfig.json') ? 'ts' : 'js';
  const viteExtension = data.type === 'module' ? language : `m${language}`;
  const name = `${host}.config.${host === 'vite' ? viteExtension : host === 'nuxt' ? 'ts' : 'mjs'}`;
  writeAtomically(resolve(name), text);
  return `Created ${name}.`;
}

async function editConfig({ host, file }: HostConfig): Promise<string | undefined> {
  const text = readText(file);
  if (text === undefined) throw new MoveError(`There is no file ${file}.`);
  const names = (entry: string): boolean => new RegExp(`^(?!\\s*//).*['"]${entry}['"]`, 'm').test(text);
  const recipe = RECIPES[host];
  if (names(recipe.entry)) return undefined;
  const lines = `\n\n  ${linesToPaste(recipe).join('\n\n  ')}\n`;
  if (host === 'nuxt' && names(PLUGIN_NAME))
    return `${basename(file)} has the Vite plugin, which server routes do not get. Replace it with this, and put its options under "move":${lines}`;
  const edited = (await import('./host-config-edit.ts')).withPlugin(text, recipe);
  if (edited === undefined) return `${basename(file)} cannot be edited safely. Add these lines to it:${lines}`;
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
