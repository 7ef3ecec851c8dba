import { Unreachable } from '../chain/requests.ts';
import { planOf } from '../compiler/input.ts';
import { findHostConfigs, namedHostConfig } from '../hosts/host-configs.ts';
import { loadWithNode } from '../hosts/node-hooks.ts';
import { appConfigIn, loadWithVite } from '../hosts/vite-setup.ts';
import { isEditable, type SourcePackage } from '../link/package.ts';
import { MoveError, messageOf } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { selectPackages } from '../project/selection.ts';
import { readPubFile } from '../publish/pub-file.ts';
import { noNodeAdvice, OFFLINE_NOTICE, requireCompiler } from '../publish/readiness.ts';
import type { Command } from './command.ts';
import { print, printError } from './terminal.ts';
import { sourcePackages } from './verify.ts';

export const publish: Command = {
  summary: 'Publish or upgrade the local packages on a localnet or devnet',
  operands: '[package...]',
  flags: { network: { value: 'NAME', help: 'The network to publish to, in place of the default one' } },
  async run({ operands, flags: { network, config: configFile }, setup }) {
    const host =
      typeof configFile === 'string' ? namedHostConfig(process.cwd(), configFile) : findHostConfigs(process.cwd())[0];
    const app = (await setup()).with(typeof network === 'string' ? { network } : {});
    return app.withProject({ production: false }, async (project) => {
      const { config, context } = project.workspace;
      if (config.offline) throw new MoveError(`${OFFLINE_NOTICE} Run it without.`);
      requireCompiler(config);
      const [{ DevChain }, { Publishing }] = await Promise.all([
        import('../publish/dev-chain.ts'),
        import('../project/publishing.ts'),
      ]);
      const chain = await DevChain.connect(context).catch((error: unknown) => {
        throw error instanceof Unreachable ? new MoveError(noNodeAdvice(context, error)) : error;
      });
      await new Publishing(project, chain.id).run(chain, {
        packages: () => withDependents(project, operands),
        loadSetup:
          host?.host === 'vite'
            ? loadWithVite(project, () => appConfigIn(host.file))
            : loadWithNode({ root: app.root, options: app.options }),
        onSettled: ({ name, news, publication }) =>
          print(news.join('\n') || `"${name}" is up to date on ${context.network}: ${publication.ids.packageId}`),
        beforeSigning: async () => {},
        onFurtherFailure: (error) => printError(error instanceof MoveError ? error : new MoveError(messageOf(error))),
      });
      return true;
    });
  },
};

/** A package that is on the chain must follow its dependencies, or its bindings would mix two publications. */
async function withDependents(project: Project, names: string[]): Promise<SourcePackage[]> {
  const packages = await sourcePackages(project, names);
  if (names.length === 0) return packages;
  const placesOf = async (pkg: SourcePackage): Promise<string[]> =>
    (await planOf(pkg)).units.filter(({ folder }) => folder.isEditable).map(({ folder }) => folder.location);
  const places = new Set((await Promise.all(packages.map(placesOf))).flat());
  const recorded = new Set(readPubFile(project.config)?.records.map(({ source }) => source));
  for (const other of (await selectPackages(project, [], { localOnly: true })).filter(isEditable)) {
    if (packages.includes(other) || !recorded.has(other.folder.directory)) continue;
    if ((await placesOf(other)).some((place) => places.has(place))) packages.push(other);
  }
  return packages;
}
