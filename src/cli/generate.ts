import { resolve } from 'node:path';
import { projectFolders } from '../config/discovery.ts';
import { SCRIPT } from '../project/app-imports.ts';
import { relativeImport, writeBindings } from '../project/binding-files.ts';
import { OutputFolder } from '../project/output-folder.ts';
import type { Project } from '../project/project.ts';
import { realPath, relativePath, statOf } from '../support/files.ts';
import { Task } from '../support/task.ts';
import { Watcher } from '../support/watcher.ts';
import { type Command, UsageError } from './command.ts';
import { counted, print, printError, terminalLog } from './terminal.ts';

export const generate: Command = {
  summary: 'Write the bindings as .js and .d.ts files, for use without the plugin',
  operands: '[package...]',
  flags: {
    out: { value: 'DIR', help: 'Where to write <package>/<module>.js. Required' },
    standalone: { help: 'Write the runtime too, so that the files import only @mysten/*' },
    watch: { help: 'Keep the files current until stopped' },
  },
  async run({ operands, flags, setup }) {
    if (typeof flags.out !== 'string') throw new UsageError('--out is missing. See move-bindings generate --help.');
    const folder = new OutputFolder(realPath(resolve(flags.out)));
    return (await setup()).withProject({ linkage: relativeImport, isOneOff: !flags.watch }, async (project) => {
      const write = async (): Promise<void> => {
        const changed = await writeBindings(project, operands, folder, { standalone: flags.standalone === true });
        if (changed > 0 || !flags.watch)
          print(changed > 0 ? `Updated ${counted(changed, 'file')} in ${flags.out}.` : `${flags.out} is up to date.`);
      };
      await (flags.watch ? keepWriting(project, folder, write) : write());
      return true;
    });
  },
};

async function keepWriting(project: Project, output: OutputFolder, write: () => Promise<void>): Promise<void> {
  const task = new Task(20, write, printError);
  project.watch(() => task.request());
  const app = watchScripts(project, output, () => task.request());
  task.request();
  print('Watching for changes.');
  await new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
  task.stop();
  app.close();
}

/** A script of the app may come to import another file of the output. */
function watchScripts({ config }: Project, output: OutputFolder, onChange: () => void): Watcher {
  const foldersOfApp = (): string[] => [...projectFolders([config.root], () => {})].map(({ folder }) => folder);
  const watcher = new Watcher((paths) => {
    const generated = new Set(output.inventory());
    const hasScript = paths.some((path) => SCRIPT.test(path) && !generated.has(relativePath(output.directory, path)));
    const hasNewFolder = paths.some((path) => statOf(path)?.isDirectory()) && watcher.add(foldersOfApp()).length > 0;
    if (hasScript || hasNewFolder) onChange();
  }, terminalLog());
  watcher.add(foldersOfApp());
  return watcher;
}
