import { existsSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { MoveError, messageOf } from '../model/error.ts';
import { stemOf, type Target } from '../model/target.ts';
import { filesOf, HEADER, OutputFolder } from '../project/output-folder.ts';
import type { Project } from '../project/project.ts';
import { generateAll, indexOf, selectPackages } from '../project/selection.ts';
import { readIfPresent, realPath } from '../support/files.ts';
import { Task } from '../support/task.ts';
import { type Command, UsageError } from './command.ts';
import { counted, print, printError } from './terminal.ts';

export const generate: Command = {
  summary: 'Write the bindings as .js and .d.ts files, for use without the plugin',
  operands: '[package...]',
  flags: {
    out: { value: 'DIR', help: 'Where to write <package>/<module>.js. Required' },
    watch: { help: 'Keep the files current until stopped' },
  },
  async run({ operands, flags, setup }) {
    if (typeof flags.out !== 'string') throw new UsageError('--out is missing. See move-bindings generate --help.');
    const folder = new OutputFolder(realPath(resolve(flags.out)));
    return (await setup()).withProject({ linkage: relativeImport }, async (project) => {
      const write = async (): Promise<void> => {
        const changed = await writeBindings(project, operands, folder);
        if (changed > 0 || !flags.watch)
          print(changed > 0 ? `Updated ${counted(changed, 'file')} in ${flags.out}.` : `${flags.out} is up to date.`);
      };
      await (flags.watch ? keepWriting(project, write) : write());
      return true;
    });
  },
};

export function relativeImport(from: Target, to: Target): string {
  return `${from.package === to.package ? `./${posix.basename(stemOf(to))}` : `../${stemOf(to)}`}.js`;
}

/** Nothing is written until everything is generated, so a failure leaves the last good files. */
export async function writeBindings(project: Project, names: string[], folder: OutputFolder): Promise<number> {
  const packages = await selectPackages(project, names);
  if (packages.length === 0) throw new MoveError('No Move package was found. Add one with `move-bindings add`.');
  const files = new Map<string, string>();
  const add = (...args: Parameters<typeof filesOf>): void => {
    for (const [path, text] of filesOf(...args)) files.set(path, text);
  };
  const scripts = await generateAll(project, packages.map(indexOf), async (target) => {
    if (target.kind === 'ids') return [];
    const types = await project.workspace.bindings.types(await project.open(target.package), target, 'fetch');
    add(folder.directory, `${stemOf(target)}.d.ts`, types);
    return types.imports;
  });
  for (const [target, script] of scripts) add(folder.directory, `${stemOf(target)}.js`, script);
  if (!isEsmScope(folder.directory)) {
    const manifest = JSON.stringify({ description: HEADER.slice(3, -1), type: 'module', sideEffects: false });
    for (const { package: key } of scripts.keys()) files.set(`${key}/package.json`, `${manifest}\n`);
  }
  return folder.update(files);
}

function isEsmScope(directory: string): boolean {
  const manifest = join(directory, 'package.json');
  if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(`${readIfPresent(manifest)}`);
  return dirname(directory) !== directory && isEsmScope(dirname(directory));
}

async function keepWriting(project: Project, write: () => Promise<void>): Promise<void> {
  const task = new Task(20, write, (error) =>
    printError(error instanceof MoveError ? error : new MoveError(messageOf(error))),
  );
  project.watch(() => task.request());
  task.request();
  print('Watching for changes.');
  await new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
  task.stop();
}
