import { basename, dirname, join } from 'node:path';
import type { Environment } from '../packages/environment.ts';
import { isInside } from '../packages/files.ts';
import { PackageGraph } from '../packages/graph.ts';
import { PACKAGE_FILES } from '../packages/locations.ts';
import { Lock } from '../packages/lock.ts';
import { networkOfPubFile } from '../packages/pub-files.ts';
import type { SourcePackage } from '../source/source-package.ts';
import { Bindings, type Linkage } from './bindings.ts';
import type { Config } from './config.ts';
import { discoverPackages } from './discovery.ts';
import { isLocal } from './package.ts';
import { Registry } from './registry.ts';

export type Surroundings = Pick<Environment, 'log' | 'signal' | 'production' | 'updating'> & {
  linkage?: Linkage | undefined;
};

/** All that follows from one state of the configuration, the manifests and the locks. When one changes, it is replaced. */
export class Workspace {
  readonly config: Config;
  readonly environment: Environment;
  readonly graph: PackageGraph;
  readonly registry: Registry;
  readonly bindings: Bindings;

  constructor(config: Config, { linkage, ...surroundings }: Surroundings) {
    const { root, network, networks, offline } = config;
    this.config = config;
    this.environment = { ...surroundings, root, network, networks, offline, lock: new Lock(root) };
    this.graph = new PackageGraph(config.entries ?? discoverPackages(root, surroundings.log), this.environment);
    this.registry = new Registry(this.graph, this.environment);
    this.bindings = new Bindings(this.registry, this.environment, linkage);
  }

  /** Whether a search would now find other packages. */
  missesPackages(): boolean {
    const { entries, root } = this.config;
    return (
      !entries && JSON.stringify(discoverPackages(root, this.environment.log)) !== JSON.stringify(this.graph.entries)
    );
  }

  /** Whether a change at `path` calls for a new workspace. */
  isOutdatedBy(path: string): boolean {
    const { directories } = this.graph.resolver.locations;
    if (path === this.environment.lock.file) return this.environment.lock.isStale();
    if (networkOfPubFile(path) !== undefined) return this.graph.pubFolders.includes(dirname(path));
    if (PACKAGE_FILES.includes(basename(path)) && directories.has(dirname(path))) return true;
    if (basename(path) === 'Move.toml') return this.missesPackages();
    return path === this.config.file || [...directories].some((directory) => isInside(path, directory));
  }

  /** Re-reads the Move files at or below `path`, and tells whether any differs. */
  refreshSources(path: string): boolean {
    return this.#localSources().filter((sources) => sources.refresh(path)).length > 0;
  }

  /** The folders whose direct entries matter. Some may not exist. */
  watchedFolders(): string[] {
    const { directories } = this.graph.resolver.locations;
    const around = [...directories].flatMap((directory) => [directory, dirname(directory)]);
    return [dirname(this.config.file), this.config.root, ...this.graph.pubFolders, ...around, ...this.sourceFolders()];
  }

  sourceFolders(): string[] {
    return this.#localSources().flatMap(({ folders }) => folders);
  }

  /** For watchers that take files. Some may not exist. */
  watchedFiles(): string[] {
    const { directories } = this.graph.resolver.locations;
    const networks = new Set([this.config.network, ...Object.keys(this.config.networks)]);
    return [
      this.config.file,
      ...[...directories].flatMap((directory) => PACKAGE_FILES.map((name) => join(directory, name))),
      ...this.graph.pubFolders.flatMap((folder) => [...networks].map((network) => join(folder, `Pub.${network}.toml`))),
      ...this.#localSources().flatMap(({ files }) => files),
    ];
  }

  #localSources(): SourcePackage[] {
    return [...this.registry.loaded.values()].filter(isLocal).map(({ sources }) => sources!);
  }
}
