import type { GitRequest } from '../git/cache.ts';
import type { Dependency } from '../manifest/dependency.ts';
import type { ChainSource, PackageEntry } from '../model/entry.ts';
import type { MoveError } from '../model/error.ts';
import type { PackageIds } from '../model/package.ts';
import type { Place } from './places.ts';

/** A git package that is not on this machine yet. */
export interface Unfetched {
  kind: 'unfetched';
  request: GitRequest;
  /** Absent for a listed package. */
  dependency: Dependency | undefined;
  /** What pins, overrides and addresses from above may change in it. With equal terms, equal requests lead to one package. */
  terms: string;
}

/** A package that cannot be read, or a dependency that Sui would refuse. */
export interface Broken {
  kind: 'broken';
  error: MoveError;
}

export interface Edge<Node> {
  dependency: Dependency;
  target: Node | Unfetched | Broken;
}

interface AnyNode<Node> {
  kind: 'node';
  place: Place;
  /** The values that importers give to the addresses that it left as `_`. */
  assigned: ReadonlyMap<string, string>;
  edges: Edge<Node>[];
}

/** A package as Sui resolves it on one network. */
export interface NetworkNode extends AnyNode<NetworkNode> {
  /** The Sui environment whose dependencies and publication it uses. */
  environment: string;
  /** The importer's line for it, when that gives it ids. */
  replacement: Dependency | undefined;
  /** Set when it is, or is to be taken for, this entry. */
  entry?: PackageEntry;
  /** Set when a Move.lock's pins for its dependencies were passed over. */
  doubt: MoveError | undefined;
  /** The number of packages on the longest way down, itself included. */
  height: number;
  /** Whether it or a package below overrides a dependency or assigns an address. */
  setsTerms: boolean;
}

/** What is known of a package on one network, short of asking a chain. */
export type Deployment = KnownIds | OnChain | Unpublished | Unfetched | Broken;

export interface KnownIds {
  kind: 'ids';
  ids: PackageIds;
  /** The file or option that gave them. */
  origin: string;
  /** They are gone after the chain's next reset. */
  isEphemeral: boolean;
  /** Whether `ids.types` is known to be whole. */
  hasTypes: boolean;
  /** Set when only a manifest gives them, which names no chain. */
  isUntied?: boolean;
  doubt?: MoveError | string;
}

export interface OnChain {
  kind: 'chain';
  source: ChainSource;
  /** The networks to look it up on, best first. */
  networks: string[];
  /** The file or option that names it. */
  origin: string;
}

export interface Unpublished {
  kind: 'unpublished';
  /** Why an id that a file holds is not used. */
  doubt?: MoveError | string;
}

/** The way to a package: an entry, and the keys of dependencies from there. It outlasts a fetch, as nodes do not. */
export interface Route {
  entry: PackageEntry;
  keys: readonly string[];
}

/** One package: a place, with its dependencies on the default network and its ids on all. */
export interface PackageNode extends AnyNode<PackageNode> {
  environment: string;
  deployments: Map<string, Deployment>;
  doubts: Set<MoveError>;
}

export interface Reached<Node> {
  node: Node;
  /** Absent for the start. */
  by?: { parent: Reached<Node>; dependency: Dependency };
}

/** The kind of node is told from its edges, so that a start may be a narrower one. */
type Start<Node> = AnyNode<Node> & NoInfer<Node>;

/** The starts and all below them, nearest first, each once. */
export function walk<Node extends AnyNode<Node>>(...starts: Start<Node>[]): Reached<Node>[] {
  const reached = new Map<Node, Reached<Node>>(starts.map((node) => [node, { node }]));
  for (const parent of reached.values()) {
    for (const { dependency, target } of parent.node.edges) {
      if (target.kind === 'node' && !reached.has(target))
        reached.set(target, { node: target, by: { parent, dependency } });
    }
  }
  return [...reached.values()];
}

/** The dependencies at and below `starts` that lead to no package. */
export function gapsBelow<Node extends AnyNode<Node>>(
  ...starts: Start<Node>[]
): { unfetched: Unfetched[]; errors: MoveError[] } {
  const targets = walk(...starts).flatMap(({ node }) => node.edges.map(({ target }) => target));
  return {
    unfetched: targets.filter((target) => target.kind === 'unfetched'),
    errors: targets.flatMap((target) => (target.kind === 'broken' ? [target.error] : [])),
  };
}

/** The name that an importer knows a dependency by. */
export function nameOf(place: Place, dependency?: Dependency): string {
  if (place.kind === 'chain') return dependency?.key ?? place.location;
  if (!dependency || place.kind === 'framework') return place.name;
  if (dependency.renameFrom !== undefined) return dependency.key;
  return Object.entries(dependency.substitutions).find(([, old]) => old === place.name)?.[0] ?? place.name;
}

/** As in `app → left → lib (move/lib)`. */
export function describePath(reached: Reached<{ place: Place }>): string {
  const names: string[] = [];
  for (let step: typeof reached | undefined = reached; step; step = step.by?.parent)
    names.unshift(nameOf(step.node.place, step.by?.dependency));
  return `${names.join(' → ')} (${reached.node.place.location})`;
}
