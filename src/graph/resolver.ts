import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { GitRequest } from '../git/cache.ts';
import { insideRepository, isCommit } from '../git/source.ts';
import type { Dependency } from '../manifest/dependency.ts';
import type { Pin } from '../manifest/move-lock.ts';
import type { GitSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { isLasting } from '../model/network.ts';
import { ZERO_ADDRESS } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import type { Networks } from './networks.ts';
import { type Broken, type Edge, type NetworkNode, nameOf, type Unfetched } from './node.ts';
import { PackagePins, termsOf } from './pins.ts';
import { chainPlace, type Folders, frameworkPlace, type PackageFolder, type Place } from './places.ts';

const MAX_DEPTH = 100;

/** How a package was come to. */
interface Arrival {
  environment: string;
  pins: Pin[];
  /** The packages above it, from the root down. */
  path: PackageFolder[];
  dependency?: Dependency;
  /** Only a root is resolved with its test-only dependencies. */
  withTests?: boolean;
}

/** Follows manifests and Move.lock pins on one network, as far as the packages are on this machine. It applies no override. */
export class Resolver {
  readonly #folders: Folders;
  readonly #networks: Networks;
  readonly #network: string;
  readonly #nodes = new Map<string, NetworkNode>();

  constructor(folders: Folders, networks: Networks, network: string) {
    this.#folders = folders;
    this.#networks = networks;
    this.#network = network;
  }

  root(place: Place, { withTests = false }: { withTests?: boolean } = {}): NetworkNode {
    const environment = this.#networks.borrowedEnvironment(this.#network) ?? this.#network;
    const pins =
      place.kind === 'folder'
        ? rootPinsOf(place, this.#networks.environmentOf(place, environment), this.#networks)
        : [];
    return this.#resolve(place, { environment, pins, path: [], withTests });
  }

  #resolve(place: Place, arrival: Arrival): NetworkNode {
    const { dependency, path, withTests } = arrival;
    const environment =
      place.kind === 'folder' ? this.#networks.environmentOf(place, arrival.environment) : this.#network;
    const pins = arrival.pins.filter((pin) => termsOf([pin]) !== '');
    const replacement = dependency?.originalIds?.length ? dependency : undefined;
    const key = JSON.stringify([
      place.id,
      environment,
      pins.map(({ id }) => id),
      replacement?.ids,
      replacement?.originalIds,
      !!withTests,
    ]);
    const known = this.#nodes.get(key);
    if (known) return known;

    const node: NetworkNode = {
      kind: 'node',
      place,
      environment,
      replacement,
      assigned: new Map(),
      edges: [],
      doubt: undefined,
      height: 1,
      setsTerms: false,
    };
    if (place.kind === 'folder') {
      const ownPins = new PackagePins(pins, place, environment);
      const dependencies = place.manifest
        .dependenciesIn(environment)
        .filter(({ modes }) => modes.length === 0 || (withTests && modes.includes('test')));
      const hasRegistry = isLasting(this.#networks.chainOf(this.#network));
      node.edges = dependencies.map((each) => ({
        dependency: each,
        target: this.#follow(place, each, {
          environment: each.useEnvironment ?? environment,
          pins: ownPins.follow(each, { hasRegistry }),
          path: [...path, place],
          dependency: each,
        }),
      }));
      const isOutdated = dependencies.some((each) => !each.system && ownPins.isOutdatedFor(each));
      if (isOutdated)
        debug('dropped the Move.lock pins of %s in %s: its manifest has changed', place.location, environment);
      node.doubt = isOutdated ? outdatedLock(path[0] ?? place) : undefined;
      const children = node.edges.flatMap(({ target }) => (target.kind === 'node' ? [target] : []));
      node.height += Math.max(0, ...children.map(({ height }) => height));
      node.setsTerms = children.some(({ setsTerms }) => setsTerms) || node.edges.some((edge) => setsTerms(place, edge));
    }
    this.#nodes.set(key, node);
    return node;
  }

  #follow(parent: PackageFolder, dependency: Dependency, arrival: Arrival): NetworkNode | Unfetched | Broken {
    try {
      const place = this.#locate(parent, dependency, arrival.pins[0]);
      if (!('kind' in place)) return { kind: 'unfetched', request: place, dependency, terms: termsOf(arrival.pins) };
      if (arrival.path.some(({ id }) => id === place.id)) throw cycleThrough([...arrival.path, place]);
      const node = this.#resolve(place, arrival);
      if (node.height > MAX_DEPTH)
        throw new MoveError(`Dependencies nest deeper than the limit of ${MAX_DEPTH} packages.`);
      return node;
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      return { kind: 'broken', error: atDependency(error, dependency) };
    }
  }

  /** The place that a dependency leads to, or what to fetch to get there. */
  #locate(parent: PackageFolder, dependency: Dependency, pin: Pin | undefined): Place | GitRequest {
    const { source, system } = dependency;
    if (source.kind === 'system') return frameworkPlace(source.name);
    if (system && !this.#isOwnPackage(parent, dependency)) return frameworkPlace(system);
    const inGit = (request: GitRequest): Place | GitRequest => {
      const folder = this.#folders.inGit(request);
      return folder ? seenAsDependency(folder) : request;
    };
    if (source.kind === 'git')
      return inGit({ source, pin: pin?.git && isCommit(pin.git.rev) ? pin.git.rev.toLowerCase() : undefined });
    // Sui resolves a registry name to sources, and the package was built against those.
    if (source.kind === 'mvr' && pin?.git) return inGit({ source: pin.git });
    if (source.kind !== 'local') return chainPlace(source);
    if (parent.git) return inGit({ source: siblingOf(parent.git, source.path) });
    return seenAsDependency(this.#folders.local(localPath(parent, source.path)));
  }

  /** Whether a dependency that only has the framework's label, such as `Sui`, is a package of the user's own. */
  #isOwnPackage(parent: PackageFolder, { source }: Dependency): boolean {
    if (source.kind !== 'local' || parent.git || source.path.includes('sui-framework/packages/')) return false;
    const directory = localPath(parent, source.path);
    return existsSync(join(directory, 'Move.toml')) && !this.#folders.local(directory).system;
  }
}

/** The pins of a root package in its own Move.lock. */
export function rootPinsOf(folder: PackageFolder, environment: string, networks: Networks): Pin[] {
  return folder.moveLock()?.rootsFor(environment, lendersOf(environment, networks)) ?? [];
}

/** The environments that one without pins may borrow them from, best first. */
export function lendersOf(environment: string, networks: Networks): string[] {
  return [networks.chainOf(environment) ?? environment, networks.default, 'testnet', 'mainnet'];
}

/** The addresses that a package assigns for the packages below it. */
export function assignedBy({ manifest, name }: PackageFolder): [name: string, address: string][] {
  return [...manifest.addresses].flatMap(([key, value]) =>
    value && value !== ZERO_ADDRESS && key !== name ? [[key, value]] : [],
  );
}

export function localPath({ directory }: PackageFolder, path: string): string {
  return resolve(directory, path.replaceAll('\\', '/'));
}

export function siblingOf(git: GitSource, path: string): GitSource {
  const subdir = insideRepository(git.subdir, path);
  if (subdir !== undefined) return { ...git, subdir };
  throw new MoveError(
    `The local path "${path}" leads out of its git repository. Use a revision that depends on it through git.`,
  );
}

export function cycleThrough(places: Place[]): MoveError {
  const names = places.map((place) => nameOf(place));
  return new MoveError(
    `The packages depend on each other in a cycle: ${names.join(' → ')}. Remove one of these dependencies.`,
  );
}

/** An error that has no place of its own gets that of the line which names the dependency. */
export function atDependency(error: MoveError, dependency: Dependency | undefined): MoveError {
  const position = error.position ? undefined : dependency?.setting?.position;
  return position ? new MoveError(error.message, { position, cause: error }) : error;
}

/** The embedded interface serves the framework, wherever a manifest keeps its sources. */
function seenAsDependency(folder: PackageFolder): Place {
  return folder.system ? frameworkPlace(folder.system) : folder;
}

function setsTerms(folder: PackageFolder, { dependency, target }: Edge<NetworkNode>): boolean {
  if (target.kind === 'node' && target.place.kind === 'framework') return false;
  return dependency.override || Object.keys(dependency.substitutions).length > 0 || assignedBy(folder).length > 0;
}

function outdatedLock({ location }: PackageFolder): MoveError {
  return new MoveError(
    `The Move.lock of ${location} is out of date: a manifest has changed since it was written, so the manifest is followed. Run \`sui move build\` there to pin anew.`,
  );
}
