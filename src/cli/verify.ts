import type { SourcePackage } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { selectPackages } from '../project/selection.ts';
import { idsOn } from '../publish/source-interface.ts';
import type { Command } from './command.ts';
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
      for (const pkg of await sourcePackages(project, operands)) {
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
      return results.includes(true) && !results.includes(false);
    });
  },
};

/** The named packages, or else the local ones. */
export async function sourcePackages(project: Project, names: string[]): Promise<SourcePackage[]> {
  // A package of test code only has nothing to publish.
  const packages = (await selectPackages(project, names, { localOnly: true })).filter(
    (pkg) => names.length > 0 || (pkg.kind === 'source' && pkg.parsed.error) || pkg.moduleNames().length > 0,
  );
  if (packages.length === 0)
    throw new MoveError('No local Move package was found. Add one with `move-bindings add <path>`.');
  return packages.map((pkg) => {
    if (pkg.kind === 'source' && !pkg.folder.system) return pkg;
    throw new MoveError(`"${pkg.key}" has no sources of yours. Name a local or git package.`);
  });
}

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
