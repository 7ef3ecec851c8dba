import { dirname, join, posix, resolve } from 'node:path';
import { insideRepository } from '../git/source.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import {
  type Dependency,
  FRAMEWORK_FOLDER,
  FRAMEWORK_PACKAGES,
  type FrameworkName,
  implicitDependency,
} from '../manifest/dependency.ts';
import { Pins } from '../manifest/move-lock.ts';
import type { PubFiles } from '../manifest/pub-files.ts';
import type { GitSource, PackageEntry } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { PackageNode } from './node.ts';
import { chainLocation, type Location, Locations, type PackageFolder, systemLocation } from './places.ts';

const MAX_DEPTH = 100;

/** For a package that pins no framework: the revision that the bundled compiler was built from. */
const DEFAULT_FRAMEWORK = {
  url: 'https://github.com/MystenLabs/sui.git',
  rev: '73dd2c2ba6f9fdb21d7ffde2b50a3f2f0ac39bc1',
};

/** Takes single steps through the graph. A step that needs a fetch gives `undefined` unless `fetch` is true. */
export class Resolver {
  readonly locations: Locations;
  readonly #network: string;
  readonly #pubFiles: () => PubFiles;
  readonly #roots = new Map<PackageEntry, Map<string, PackageNode>>();
  readonly #children = new WeakMap<PackageNode, Map<string, PackageNode>>();

  constructor(context: ProjectContext, pubFiles: () => PubFiles) {
    this.locations = new Locations(context);
    this.#network = context.network;
    this.#pubFiles = pubFiles;
  }

  async root(entry: PackageEntry, network: string, fetch: boolean): Promise<PackageNode | undefined> {
    const roots = this.#roots.get(entry) ?? new Map<string, PackageNode>();
    this.#roots.set(entry, roots);
    if (roots.has(network)) return roots.get(network);
    const { source } = entry;
    const location =
      source.kind === 'local'
        ? this.locations.local(source.directory)
        : source.kind === 'git'
          ? await this.locations.inGit(source, undefined, fetch)
          : chainLocation(source, entry.key ?? '');
    if (!location) return undefined;
    const environment = this.#pubFiles().buildEnvironment(network) ?? network;
    const lock = location.kind === 'source' ? location.lock : undefined;
    const pins = new Pins(lock, environment, [this.#network, 'testnet', 'mainnet']);
    if (!roots.has(network)) roots.set(network, new PackageNode(location, { entry, network, pins }, environment));
    return roots.get(network);
  }

  async child(parent: PackageNode, dependency: Dependency, fetch: boolean): Promise<PackageNode | undefined> {
    const children = this.#children.get(parent) ?? new Map<string, PackageNode>();
    this.#children.set(parent, children);
    if (children.has(dependency.key)) return children.get(dependency.key);
    try {
      const child = await this.#overridden(parent, dependency, fetch);
      if (child) requireNoCycle(parent, child);
      if (child && !children.has(dependency.key)) children.set(dependency.key, child);
      return children.get(dependency.key);
    } catch (error) {
      if (!(error instanceof MoveError) || error.position) throw error;
      throw new MoveError(error.message, { position: dependency.setting?.position, cause: error });
    }
  }

  /** The sources of a framework package, in the revision that `node` is built with. */
  async framework(node: PackageNode, name: FrameworkName, fetch: boolean): Promise<PackageFolder | undefined> {
    const usesFramework = ({ system, source }: Dependency): boolean => system !== undefined || source.kind === 'system';
    const owner = node.path.find((ancestor) => ancestor.dependencies({ tests: true }).some(usesFramework)) ?? node;
    const explicit = owner
      .dependencies({ tests: true })
      .filter(({ system, source }) => system && source.kind !== 'system');
    const exact = explicit.find(({ system }) => system === name);
    const named = exact ?? explicit[0];
    const { folder } = FRAMEWORK_PACKAGES[name];
    if (!named) {
      const { url, rev } = node.tree.pins.framework() ?? DEFAULT_FRAMEWORK;
      return this.locations.inGit({ kind: 'git', url, rev, subdir: `${FRAMEWORK_FOLDER}/${folder}` }, undefined, fetch);
    }
    const found = (await this.#locate(owner, named, fetch)) as PackageFolder | undefined;
    if (!found || exact) return found;
    if (!found.git) return this.locations.local(join(dirname(found.directory), folder));
    return this.locations.inGit({ ...found.git, subdir: posix.join(found.git.subdir, '..', folder) }, undefined, fetch);
  }

  /** The same as a package of the graph, below the package that is built with it. */
  async frameworkNode(parent: PackageNode, name: FrameworkName, fetch: boolean): Promise<PackageNode | undefined> {
    const location = await this.framework(parent, name, fetch);
    return (
      location &&
      new PackageNode(location, parent.tree, parent.environment, { parent, dependency: implicitDependency(name) })
    );
  }

  /** An `override = true` above wins: by key in the old style, by original id in the new. */
  async #overridden(parent: PackageNode, dependency: Dependency, fetch: boolean): Promise<PackageNode | undefined> {
    const overrides = (dependency.system ? [] : parent.path.slice(0, -1)).flatMap((ancestor) =>
      ancestor.dependencies().flatMap((edge) => (edge.override && !edge.system ? [{ ancestor, edge }] : [])),
    );
    const byKey = overrides.find(
      ({ ancestor, edge }) => ancestor.source?.manifest.isOldStyle && edge.key === dependency.key,
    );
    if (byKey) return this.child(byKey.ancestor, byKey.edge, fetch);
    const declared = await this.#declared(parent, dependency, fetch);
    if (!declared) return undefined;
    for (const { ancestor, edge } of overrides) {
      const winner = await this.child(ancestor, edge, fetch);
      if (!winner) return undefined;
      if (!isSamePackage(winner, declared)) continue;
      requireNoDowngrade(winner, declared);
      return winner;
    }
    return declared;
  }

  async #declared(parent: PackageNode, dependency: Dependency, fetch: boolean): Promise<PackageNode | undefined> {
    let location = dependency.system
      ? systemLocation(dependency.system)
      : await this.#locate(parent, dependency, fetch);
    if (!location) return undefined;
    if (location.kind === 'source' && location.system) location = systemLocation(location.system);
    if (location.kind === 'source') requireRightName(parent, dependency, location);
    return new PackageNode(location, parent.tree, dependency.useEnvironment ?? parent.environment, {
      parent,
      dependency,
    });
  }

  async #locate(parent: PackageNode, { key, source }: Dependency, fetch: boolean): Promise<Location | undefined> {
    const { pins } = parent.tree;
    const pin = pins.follow(parent.pin, key);
    if (source.kind === 'system') return this.framework(parent, source.name, fetch);
    if (source.kind === 'git') return this.locations.inGit(source, pins.commitFor(source, pin), fetch);
    // Sui resolves a registry name to sources, and the package was built against those.
    if (source.kind === 'mvr' && pin?.git) return this.locations.inGit(pin.git, undefined, fetch);
    if (source.kind !== 'local') return chainLocation(source, key);
    const { directory, git } = parent.source!;
    if (!git) return this.locations.local(resolve(directory, source.path.replaceAll('\\', '/')));
    return this.locations.inGit(siblingOf(git, source.path), undefined, fetch);
  }
}

function siblingOf(git: GitSource, path: string): GitSource {
  const subdir = insideRepository(git.subdir, path);
  if (subdir !== undefined) return { ...git, subdir };
  throw new MoveError(
    `The local path "${path}" leads out of its git repository. Use a revision that depends on it through git.`,
  );
}

/** Unpublished packages have only their names to go by. */
function isSamePackage(a: PackageNode, b: PackageNode): boolean {
  return a.ids && b.ids ? a.ids.originalId === b.ids.originalId : a.location.name === b.location.name;
}

function requireNoDowngrade(winner: PackageNode, loser: PackageNode): void {
  const [kept, dropped] = [winner, loser].map((node) => node.source?.publications.get(node.environment)?.version);
  if (!kept || !dropped || kept >= dropped) return;
  throw new MoveError(
    `An override cannot go back from version ${dropped} to ${kept}. Override with the newer one.\n  ${winner.describePath()}\n  ${loser.describePath()}`,
  );
}

function requireNoCycle(parent: PackageNode, child: PackageNode): void {
  const { path } = parent;
  if (path.length > MAX_DEPTH) throw new MoveError(`Dependencies nest deeper than the limit of ${MAX_DEPTH} packages.`);
  if (!path.some(({ location }) => location.place === child.location.place)) return;
  const names = [...path, child].map(({ name }) => name);
  throw new MoveError(
    `The packages depend on each other in a cycle: ${names.join(' → ')}. Remove one of these dependencies.`,
  );
}

/** Like Sui, this checks only the keys of the package being built. */
function requireRightName(
  parent: PackageNode,
  { key, renameFrom, setting }: Dependency,
  { name }: PackageFolder,
): void {
  if (parent.edge || parent.source?.manifest.isOldStyle || !setting || (renameFrom ?? key) === name) return;
  throw setting.error(`is a package named "${name}". Use that name as the key, or set rename-from = "${name}".`);
}
