import { styleText } from 'node:util';
import type { Compilation } from '../compiler/compiler.ts';
import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { describeError, printable } from '../support/log.ts';
import type { Command } from './command.ts';
import { localPackages } from './local-packages.ts';
import { counted, hasColor, print, printError, printStyled } from './terminal.ts';

export const check: Command = {
  summary: 'Compile the local packages, and report errors and warnings',
  operands: '[package...]',
  flags: {},
  run: async ({ operands, setup }) =>
    (await setup()).withProject({}, (project) =>
      forEachPackage(project, operands, 'Compiling', async (pkg) => {
        const { errors, warnings } = await project.checks.compile(pkg).catch(asCompilation);
        // As text, since the log shows only the first of the warnings that differ in nothing but their line.
        for (const warning of warnings) project.workspace.context.log.warn(describeError(warning));
        for (const error of errors) printError(error);
        print(`${pkg.key}: ${errors.length === 0 ? 'no errors' : counted(errors.length, 'error')}`);
        return errors.length === 0;
      }),
    ),
};

export const test: Command = {
  summary: 'Run the Move unit tests of the local packages',
  operands: '[package...]',
  flags: {},
  run: async ({ operands, setup }) =>
    (await setup()).withProject({}, (project) =>
      forEachPackage(project, operands, 'Testing', async (pkg) => {
        const { passed, output } = await project.checks.test(pkg);
        printStyled(withColor(printable(output.trimEnd())));
        return passed;
      }),
    ),
};

/** Whatever keeps a package from being compiled counts as its error. */
function asCompilation(error: unknown): Compilation {
  if (error instanceof MoveError) return { compiled: undefined, errors: [error], warnings: [] };
  throw error;
}

/** The test runner is asked for no colours: its escapes could not be told from those in the text that it quotes. */
function withColor(output: string): string {
  if (!hasColor(process.stdout)) return output;
  return output.replace(/(?<=^\[ |^Test result: )[A-Z]+/gm, (verdict) =>
    styleText(verdict === 'PASS' || verdict === 'OK' ? 'green' : 'red', verdict),
  );
}

/** One package's failure does not keep the others from their turn. */
async function forEachPackage(
  project: Project,
  names: string[],
  verb: string,
  work: (pkg: Package) => Promise<boolean>,
): Promise<boolean> {
  const { context } = project.workspace;
  const { packages, isComplete } = await localPackages(project, names);
  let succeeded = isComplete;
  for (const pkg of packages) {
    context.log.info(`${verb} ${pkg.key}`);
    try {
      succeeded = (await work(pkg)) && succeeded;
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      printError(error);
      succeeded = false;
    }
  }
  context.lock.save();
  return succeeded;
}
