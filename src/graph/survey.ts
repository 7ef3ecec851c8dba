import type { ProjectContext } from '../lockfile/context.ts';
import type { PubFiles } from '../manifest/pub-files.ts';
import type { PackageEntry } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { Evidence } from './evidence.ts';
import { Identities, type Twins } from './identity.ts';
import { Networks, networksNamedBy } from './networks.ts';
import {
  type Broken,
  gapsBelow,
  type NetworkNode,
  type PackageNode,
  type Reached,
  type Route,
  type Unfetched,
  walk,
} from './node.ts';
import { Overrides } from './overrides.ts';
import { chainPlace, type Folders, type Place } from './places.ts';
import { Resolver } from './resolver.ts';
import { applyTerms } from './terms.ts';

export interface SurveyedPackage extends Reached<PackageNode> {
  route: Route;
}

/** The whole graph, as far as it can be seen without a fetch. After a fetch it is surveyed anew. */
export class Survey {
  readonly networks: Networks;
  readonly roots: Map<PackageEntry, PackageNode | Unfetched | Broken> = new Map();
  /** Entries first, then nearest first. The framework is not among them. */
  readonly packages: Map<PackageNode, SurveyedPackage> = new Map();
  readonly unfetched: Unfetched[];
  readonly errors: MoveError[];
  readonly #folders: Folders;
  readonly #evidence: Evidence;
  readonly #identities: Identities;
  readonly #resolvers = new Map<string, Resolver>();

  constructor(entries: readonly PackageEntry[], folders: Folders, pubFiles: PubFiles, context: ProjectContext) {
    this.#folders = folders;
    const located = entries.map((entry) => ({ entry, place: attempt(() => this.#locate(entry)) }));
    const placed = located.flatMap(({ entry, place }) => ('id' in place ? [{ entry, place }] : []));
    const entriesAt = Map.groupBy(placed, ({ place }) => place.id);
    this.networks = new Networks(
      context,
      pubFiles,
      entries,
      placed.map(({ place }) => place),
    );
    this.#evidence = new Evidence(
      context,
      this.networks,
      pubFiles,
      ({ id }) => entriesAt.get(id)?.map(({ entry }) => entry) ?? [],
    );
    this.#identities = new Identities(this.#evidence, this.networks, folders.git);

    const onDefault = placed.map(({ place }) => attempt(() => this.#resolverOn(context.network).root(place)));
    const reached = walk(...onDefault.filter((root) => root.kind === 'node'));
    const networks = [
      ...new Set([...this.networks.named, ...reached.flatMap(({ node }) => networksNamedBy(node.place))]),
    ].sort();
    const listed = new Set<PackageNode>();
    for (const { entry, place } of located) {
      const root = 'id' in place ? this.#packageOf(entry, place, networks) : place;
      // One place under two keys is two packages, as each can be given ids of its own at run time.
      this.roots.set(entry, root.kind === 'node' && listed.has(root) ? { ...root } : root);
      if (root.kind === 'node' && entry.key !== undefined) listed.add(root);
    }
    this.#findRoutes();
    const roots = [...this.roots.values()];
    const gaps = gapsBelow(...roots.filter((root) => root.kind === 'node'));
    this.unfetched = [...roots.filter((root) => root.kind === 'unfetched'), ...gaps.unfetched];
    this.errors = [...roots.flatMap((root) => (root.kind === 'broken' ? [root.error] : [])), ...gaps.errors];
  }

  /** The packages from the entry down. It ends early at one that is unfetched or broken. */
  along({ entry, keys }: Route): (PackageNode | Unfetched | Broken)[] {
    const steps = [this.roots.get(entry)];
    for (const key of keys) {
      const last = steps.at(-1);
      if (last?.kind === 'node') steps.push(last.edges.find(({ dependency }) => dependency.key === key)?.target);
    }
    return steps.filter((step) => step !== undefined);
  }

  /** The package as its own tests see it, with their dependencies. It is no part of the survey. */
  withTests(place: Place): PackageNode {
    const network = this.networks.default;
    const root = applyTerms(
      this.#resolverOn(network).root(place, { withTests: true }),
      new Overrides(this.#evidence, network),
    );
    return this.#identities.packageOf(root, new Map([[network, root]]));
  }

  #locate({ source }: PackageEntry): Place | Unfetched {
    if (source.kind === 'local') return this.#folders.local(source.directory);
    if (source.kind !== 'git') return chainPlace(source);
    return (
      this.#folders.inGit({ source }) ?? { kind: 'unfetched', request: { source }, dependency: undefined, terms: '' }
    );
  }

  #packageOf(entry: PackageEntry, place: Place, networks: string[]): PackageNode | Broken {
    const rootOn = (network: string): NetworkNode | Broken =>
      attempt(() => ({
        ...applyTerms(this.#resolverOn(network).root(place), new Overrides(this.#evidence, network)),
        entry,
      }));
    const twins: Twins = new Map(networks.map((network) => [network, rootOn(this.networks.deploymentFor(network))]));
    const main = twins.get(this.networks.default) as NetworkNode | Broken;
    return main.kind === 'node' ? attempt(() => this.#identities.packageOf(main, twins)) : main;
  }

  #resolverOn(network: string): Resolver {
    const resolver = this.#resolvers.get(network) ?? new Resolver(this.#folders, this.networks, network);
    this.#resolvers.set(network, resolver);
    return resolver;
  }

  #findRoutes(): void {
    const entryOf = new Map<PackageNode, PackageEntry>();
    for (const [entry, root] of this.roots) if (root.kind === 'node' && !entryOf.has(root)) entryOf.set(root, entry);
    for (const reached of walk(...entryOf.keys())) {
      const { node, by } = reached;
      const above = by && this.packages.get(by.parent.node)?.route;
      const entry = above?.entry ?? entryOf.get(node);
      const keys = above && by ? [...above.keys, by.dependency.key] : [];
      if (entry && node.place.kind !== 'framework') this.packages.set(node, { ...reached, route: { entry, keys } });
    }
  }
}

function attempt<Result>(work: () => Result): Result | Broken {
  try {
    return work();
  } catch (error) {
    if (error instanceof MoveError) return { kind: 'broken', error };
    throw error;
  }
}
