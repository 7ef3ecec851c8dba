import type { SourcePackage } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { idsOn } from '../publish/source-interface.ts';
import type { Command } from './command.ts';
import { publishablePackages } from './local-packages.ts';
import { print, printError } from './terminal.ts';

export const verify: Command = {
  summary: 'Compare the sources of the local packages with what is published',
  operands: '[package...]',
  flags: { network: { value: 'NAME', help: 'The network to ask, in place of the default one' } },
  async run({ operands, flags: { network }, setup }) {
    return (await setup()).with(typeof network === 'string' ? { network } : {}).withProject({}, async (project) => {
      if (project.config.offline)
        throw new MoveError('verify must ask the chain, and "offline" is on. Run it without.');
      const results: (boolean | undefined)[] = [];
      const { packages, isComplete } = await publishablePackages(project, operands);
      for (const pkg of packages) {
        results.push(
          await verifyOne(project, pkg).catch((error: unknown) => {
            if (!(error instanceof MoveError)) throw error;
            printError(error);
            return false;
          }),
        );
      }
      // A repository may hold examples that nobody published, but something must have been compared.
      if (operands.length > 0) return results.every((result) => result === true);
      return isComplete && results.includes(true) && !results.includes(false);
    });
  },
};

/** Whether its bindings fit the chain. There is no answer for a package that is not published. */
async function verifyOne(project: Project, pkg: SourcePackage): Promise<boolean | undefined> {
  const { context, config, catalog } = project.workspace;
  const id = (await idsOn(catalog, pkg, context.network))?.packageId;
  if (id === undefined) {
    print(`${pkg.key}: not published on ${context.network}`);
    return undefined;
  }
  const compiler = config.compile === false ? undefined : project.checks.compiler;
  const { verdict, details } = await (await import('../publish/verify.ts')).verify(
    project.workspace,
    pkg,
    id,
    compiler,
  );
  print([`${pkg.key}: ${verdict} (${id} on ${context.network})`, ...details].join('\n  '));
  return verdict === 'same bytecode' || verdict === 'same interface';
}
