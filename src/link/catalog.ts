import type { ChainDeployment } from '../chain/chain-package.ts';
import { hasSources } from '../graph/addresses.ts';
import { requireBuildable, requireRightKeys } from '../graph/conflicts.ts';
import type { PackageGraph } from '../graph/graph.ts';
import { type PackageNode, type Route, walk } from '../graph/node.ts';
import type { ProjectContext, Reach } from '../lockfile/context.ts';
import type { ChainSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { type IdsByNetwork, isSystemPackageName, type SystemPackageName, systemPackageAt } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { digestOf } from '../support/files.ts';
import { SharedWork } from '../support/shared-work.ts';
import { ChainLoader } from './chain-loader.ts';
import { chainPackage, embeddedPackage } from './compiled-packages.ts';
import { Families } from './families.ts';
import { Keys, type Naming } from './keys.ts';
import type { Package, PackageLookup, SourcePackage } from './package.ts';
import { completeIds } from './package-ids.ts';
import { sourcePackage } from './source-package.ts';

/** The project's packages by key. Each is loaded when it is first needed. */
export class Catalog implements PackageLookup {
  readonly graph: PackageGraph;
  readonly keys: Keys;
  readonly loaded: Map<string, Package> = new Map();
  readonly #context: ProjectContext;
  readonly #families = new Families();
  readonly #chain: ChainLoader;
  readonly #opened = new SharedWork<Package>();
  readonly #ids = new SharedWork<IdsByNetwork>();
  readonly #verified = new WeakSet<PackageNode>();

  constructor(graph: PackageGraph, context: ProjectContext) {
    this.graph = graph;
    this.keys = new Keys(graph, this.#families);
    this.#context = context;
    this.#chain = new ChainLoader(context);
  }

  /** The package that `move:<name>` means. Its key is another where the name is an alias. */
  open(name: string): Promise<Package> {
    return this.#opened.once(name, async () => {
      if (isSystemPackageName(name)) return this.system(name);
      const known = this.loaded.get(name);
      if (known) return known;
      const naming = this.keys.named(name);
      const route = naming?.route ?? (await this.graph.find(name));
      return (await this.load(route, 'fetch')) as Package;
    });
  }

  system(name: SystemPackageName): Package {
    return this.loaded.get(name) ?? this.#add(embeddedPackage(name, this));
  }

  async load(route: Route, reach: Reach): Promise<Package | undefined> {
    if (reach === 'fetch' && !this.loaded.has(this.#namingAt(route).key)) await this.graph.settle(route);
    const { place } = this.graph.nodeAt(route);
    const deployment =
      place.kind === 'chain' ? await this.chain(place.source, this.#namingAt(route).key, reach) : undefined;
    const { key, family, route: ownRoute } = this.#namingAt(route);
    const node = this.graph.nodeAt(ownRoute);
    const known = this.loaded.get(key);
    if (known) return known;
    if (hasSources(node)) return this.#add(sourcePackage({ key, family: family ?? key }, ownRoute, node, this));
    if (!deployment) return undefined;
    const names = { key, family: this.#familyOnChain(key, deployment), location: place.location };
    return this.#add(chainPackage(names, deployment, () => this.idsOf(key, ownRoute), this));
  }

  /** The package whose pinned framework stands for the project's. */
  async firstSourcePackage(reach: Reach): Promise<SourcePackage | undefined> {
    const first = [...this.graph.survey.packages.values()].find(({ node }) => hasSources(node));
    const pkg = first && (await this.load(first.route, reach));
    return pkg?.kind === 'source' ? pkg : undefined;
  }

  /** A package that another on chain links against. It has no name, so it goes by its ids. */
  linked(deployment: ChainDeployment): Package {
    const digest = digestOf(JSON.stringify([deployment.ids, [...deployment.linked.values()].map(({ ids }) => ids)]));
    const originalId = deployment.ids[deployment.network]?.originalId ?? '0x0';
    const key = `0x${BigInt(originalId).toString(16).slice(0, 8)}~${digest.slice(0, 6)}`;
    const known = this.loaded.get(key);
    if (known) return known;
    const names = {
      key,
      family: this.#familyOnChain(key, deployment),
      location: `${originalId} on ${deployment.network}`,
    };
    return this.#add(chainPackage(names, deployment, async () => deployment.ids, this));
  }

  chain(source: ChainSource, label: string, reach: Reach): Promise<ChainDeployment | undefined> {
    return this.#chain.load(source, label, reach);
  }

  idsOf(key: string, route: Route): Promise<IdsByNetwork> {
    return this.#ids.once(key, async () => {
      const deployments = await this.graph.deploymentsOf(route);
      for (const doubt of this.graph.nodeAt(route).doubts) this.#context.log.warn(doubt);
      const ids = await completeIds(this.#context, key, deployments, (source) => this.chain(source, key, 'fetch'));
      // Asking for the origins of types may just have shown which chain a manifest's id is on.
      const isRuledOut = (network: string): boolean => {
        const deployment = deployments.get(network);
        return (
          deployment?.kind === 'ids' &&
          deployment.isUntied === true &&
          this.graph.survey.networks.isElsewhere(deployment.ids.packageId, network)
        );
      };
      return Object.fromEntries(Object.entries(ids).filter(([network]) => !isRuledOut(network)));
    });
  }

  /** Where the package stands in the graph. The embedded ones, and what a package on chain links against, stand outside. */
  routeOf({ key }: Package): Route | undefined {
    return isSystemPackageName(key) ? undefined : this.keys.named(key)?.route;
  }

  /** Those that can be had without a fetch, but the framework. A package on chain names all that it links against, and those none. */
  async directDependencies(pkg: Package): Promise<Package[]> {
    const route = this.routeOf(pkg);
    if (!route) return [];
    if (pkg.kind === 'chain') return pkg.dependencies('cache', []);
    const { packages } = this.graph.survey;
    const found: Package[] = [];
    for (const { target } of this.graph.nodeAt(route).edges) {
      const below = target.kind === 'node' && packages.get(target)?.route;
      try {
        const dependency = below && (await this.load(below, 'cache'));
        if (dependency) found.push(dependency);
      } catch (error) {
        if (!(error instanceof MoveError)) throw error;
      }
    }
    return found;
  }

  /** Refuses a package that Sui would, and warns of pins that were passed over. A fetch adds packages, so ask again after one. */
  verify(pkg: Package): void {
    const route = this.routeOf(pkg);
    const node = route && this.graph.nodeAt(route);
    if (!node || this.#verified.has(node)) return;
    if (route.keys.length === 0) requireRightKeys(node);
    requireBuildable(node, this.#context.network);
    for (const reached of walk(node)) for (const doubt of reached.node.doubts) this.#context.log.warn(doubt);
    this.#verified.add(node);
  }

  #namingAt(route: Route): Naming {
    const naming = this.keys.namings().get(this.graph.nodeAt(route));
    if (!naming) throw new MoveError('The framework is no package of the graph.');
    return naming;
  }

  #familyOnChain(key: string, { ids }: ChainDeployment): string {
    const lineage = Object.entries(ids).map(([network, { originalId }]) => ({ network, originalId }));
    // Source packages join their families first, so that a family's name does not depend on the order of imports.
    this.keys.namings();
    return systemPackageAt(lineage[0]?.originalId ?? '') ?? this.#families.join(key, { folder: undefined, lineage });
  }

  #add(pkg: Package): Package {
    debug('loaded "%s" (%s) from %s', pkg.key, pkg.kind, pkg.location);
    this.loaded.set(pkg.key, pkg);
    return pkg;
  }
}
