import { Unreachable } from '../chain/requests.ts';
import { planOf } from '../compiler/input.ts';
import { findHostConfigs, namedHostConfig } from '../hosts/host-configs.ts';
import { loadWithNode } from '../hosts/node-hooks.ts';
import { appConfigIn, loadWithVite } from '../hosts/vite-setup.ts';
import { isEditable, type SourcePackage } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { selectLocalPackages } from '../project/selection.ts';
import { readPubFile } from '../publish/pub-file.ts';
import { noNodeAdvice, OFFLINE_NOTICE, requireCompiler } from '../publish/readiness.ts';
import type { Command } from './command.ts';
import { publishablePackages } from './local-packages.ts';
import { print, printError } from './terminal.ts';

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
      let isComplete = true;
      await new Publishing(project, chain.id).run(chain, {
        async packages() {
          const published = await publishedPackages(project);
          const chosen = await publishablePackages(project, operands);
          isComplete = chosen.isComplete;
          return operands.length > 0 ? withDependents(chosen.packages, published) : chosen.packages;
        },
        loadSetup:
          host?.host === 'vite'
            ? loadWithVite(project, () => appConfigIn(host.file))
            : loadWithNode({ root: app.root, options: app.options }),
        onSettled: ({ name, news, publication }) =>
          print(news.join('\n') || `"${name}" is up to date on ${context.network}: ${publication.ids.packageId}`),
        beforeSigning: async () => {},
        onFurtherFailure: printError,
      });
      return isComplete;
    });
  },
};

/** The local packages that the Pub file has. One that cannot be read might be left behind by a dependency, so it throws. */
async function publishedPackages(project: Project): Promise<SourcePackage[]> {
  const recorded = new Set(readPubFile(project.config)?.records.map(({ source }) => source));
  const { packages, unreadable } = await selectLocalPackages(project, []);
  for (const { directory, error } of unreadable) if (recorded.has(directory)) throw error;
  return packages.filter(isEditable).filter(({ folder }) => recorded.has(folder.directory));
}

/** A package that is on the chain must follow its dependencies, or its bindings would mix two publications. */
async function withDependents(named: SourcePackage[], published: SourcePackage[]): Promise<SourcePackage[]> {
  const placesOf = async (pkg: SourcePackage): Promise<string[]> =>
    (await planOf(pkg)).units.filter(({ folder }) => folder.isEditable).map(({ folder }) => folder.location);
  const places = new Set((await Promise.all(named.map(placesOf))).flat());
  const packages = [...named];
  for (const other of published) {
    if (!named.includes(other) && (await placesOf(other)).some((place) => places.has(place))) packages.push(other);
  }
  return packages;
}
