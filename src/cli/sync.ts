import { LOCK_FILE } from '../lockfile/lockfile.ts';
import { MoveError } from '../model/error.ts';
import { appImports } from '../project/app-imports.ts';
import type { Project } from '../project/project.ts';
import { generateAll } from '../project/selection.ts';
import { relativePath } from '../support/files.ts';
import type { Command } from './command.ts';
import { print, printError } from './terminal.ts';

export const sync: Command = {
  summary: 'Write the types of move: imports, for a type check that runs before Vite',
  operands: '',
  flags: { frozen: { help: `Fail if ${LOCK_FILE} would change` } },
  async run({ flags, setup }) {
    return (await setup()).withProject({ holdsLock: flags.frozen === true }, async (project) => {
      const succeeded = await syncTypes(project);
      const { changes } = project.workspace.context.lock;
      if (flags.frozen && changes.length > 0) {
        throw new MoveError(
          `${LOCK_FILE} would change, for: ${changes.join('; ')}. Run \`move-bindings sync\` and commit the lock.`,
        );
      }
      return succeeded;
    });
  },
};

/** Fetches what the listed packages and the app's imports need, and writes the types. */
async function syncTypes(project: Project): Promise<boolean> {
  const { graph, config, context } = project.workspace;
  const imported = appImports(config.root).map(({ target }) => target);
  const listed = graph.entries.flatMap(({ key }) => key ?? []);
  const errors = new Map<string, MoveError>();
  const attempt = (work: Promise<unknown>): Promise<unknown> =>
    work.catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      errors.set(error.message, error);
    });
  const loadModules = async (name: string): Promise<unknown> => {
    const modules = (await project.open(name)).moduleNames();
    return generateAll(
      project,
      modules.map((module) => ({ kind: 'module', package: name, module })),
    );
  };
  for (const name of listed) await attempt(loadModules(name));
  // Bytecode has the same types whatever it compiles to.
  for (const target of imported)
    await attempt(target.kind === 'bytecode' ? project.open(target.package) : generateAll(project, [target]));

  // A package that was merely found in the repository, and that the app does not use, must not stop its build.
  const used = new Set([...listed, ...imported.map((target) => target.package)]);
  for (const { pkg, error } of await project.writeTypes()) {
    if (used.size === 0 || (pkg && used.has(pkg.key))) errors.set(error.message, error);
    else if (!errors.has(error.message)) context.log.warn(error);
  }
  for (const error of errors.values()) printError(error);
  if (errors.size === 0)
    print(
      config.dts
        ? `The types are up to date in ${relativePath(process.cwd(), config.dts)}.`
        : 'No types were written: "dts" is false.',
    );
  return errors.size === 0;
}
