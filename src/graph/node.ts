import type { Dependency } from '../manifest/dependency.ts';
import type { Pin, Pins } from '../manifest/move-lock.ts';
import type { PackageEntry } from '../model/entry.ts';
import { isAddress, type PackageIds, ZERO_ADDRESS } from '../model/package.ts';
import { digestOf } from '../support/files.ts';
import type { Location, PackageFolder } from './places.ts';

/** What all packages below one entry share, on one network. */
export interface Tree {
  entry: PackageEntry;
  network: string;
  pins: Pins;
}

export interface Edge {
  parent: PackageNode;
  dependency: Dependency;
}

/**
 * A package as reached along one path from an entry. The path matters: pins, overrides and replacements above
 * a package decide what its ids and its own dependencies are.
 */
export class PackageNode {
  readonly location: Location;
  readonly tree: Tree;
  readonly edge: Edge | undefined;
  /** The Sui environment whose dependencies and ids it uses. */
  readonly environment: string;
  readonly pin: Pin | undefined;
  /** From the entry down to itself. */
  readonly path: readonly PackageNode[];
  /** What its importer and the importers above say of it. */
  readonly #terms: unknown[];
  #identity: string | undefined;
  #ordinaryDependencies: Dependency[] | undefined;

  constructor(location: Location, tree: Tree, environment: string, edge?: Edge) {
    this.location = location;
    this.tree = tree;
    this.edge = edge;
    this.environment = environment;
    this.path = edge ? [...edge.parent.path, this] : [this];
    this.pin = edge ? tree.pins.follow(edge.parent.pin, edge.dependency.key) : tree.pins.root;
    const replacements = edge?.parent.source?.manifest.replacementsOf(edge.dependency.key) ?? [];
    this.#terms = edge ? [...edge.parent.#terms, ...replacements] : [];
  }

  get source(): PackageFolder | undefined {
    return this.location.kind === 'source' ? this.location : undefined;
  }

  /** The name it can be imported by. */
  get name(): string {
    if (!this.edge) return this.tree.entry.key ?? this.location.name;
    const { key, renameFrom, substitutions } = this.edge.dependency;
    if (renameFrom !== undefined && this.location.kind !== 'system') return key;
    return Object.entries(substitutions).find(([, old]) => old === this.location.name)?.[0] ?? this.location.name;
  }

  /** Equal for two nodes that give the same bindings, whatever their paths. */
  get identity(): string {
    this.#identity ??= this.#findIdentity();
    return this.#identity;
  }

  describePath(): string {
    return `${this.path.map(({ name }) => name).join(' → ')} (${this.location.place})`;
  }

  dependencies({ tests = false }: { tests?: boolean } = {}): readonly Dependency[] {
    const all = this.source?.manifest.dependenciesIn(this.environment) ?? [];
    if (tests) return all.filter(({ modes }) => modes.length === 0 || modes.includes('test'));
    this.#ordinaryDependencies ??= all.filter(({ modes }) => modes.length === 0);
    return this.#ordinaryDependencies;
  }

  /** Its ids in its environment, by Sui's precedence. */
  get ids(): PackageIds | undefined {
    const { source } = this;
    if (this.edge?.dependency.ids) return this.edge.dependency.ids;
    const publication = source?.publications.get(this.environment);
    if (!source || publication) return publication?.ids;
    const originalId = source.manifest.addresses.get(source.name) ?? this.#assignedAddress();
    if (!originalId || originalId === ZERO_ADDRESS) return undefined;
    const { publishedAt } = source.manifest;
    return { packageId: publishedAt && publishedAt !== ZERO_ADDRESS ? publishedAt : originalId, originalId, types: {} };
  }

  #findIdentity(): string {
    const { location, edge } = this;
    if (!edge || location.kind === 'system') return location.place;
    const hasDependencies = this.dependencies().some(({ source, system }) => !system && source.kind !== 'system');
    const terms = [
      ...this.#terms,
      ...(this.name === location.name ? [] : [this.name]),
      ...(this.#assignedAddress() ? [this.#assignedAddress()] : []),
      ...(hasDependencies ? [...this.tree.pins.beyondFramework(), ...this.#overridesAbove()] : []),
    ];
    return terms.length === 0 ? location.place : `${location.place} ${digestOf(JSON.stringify(terms))}`;
  }

  /** The address that an importer gives to an old-style package that left its own as `_`. */
  #assignedAddress(): string | undefined {
    const { source } = this;
    if (!source?.manifest.isOldStyle || source.manifest.addresses.get(source.name)) return undefined;
    let { name } = source;
    for (let edge = this.edge; edge; edge = edge.parent.edge) {
      const substitutions = Object.entries(edge.dependency.substitutions);
      const assigned = substitutions.find(([key, value]) => key === name && isAddress(value))?.[1];
      name = substitutions.find(([, old]) => old === name)?.[0] ?? name;
      const value = assigned ?? edge.parent.source?.manifest.addresses.get(name);
      if (value) return value;
    }
    return undefined;
  }

  #overridesAbove(): string[] {
    return this.path.slice(0, -1).flatMap((ancestor) =>
      ancestor
        .dependencies()
        .filter(({ override, system }) => override && !system)
        .map(({ key }) => `${ancestor.location.place} ${key}`),
    );
  }
}
