import { basename, dirname, join } from 'node:path';
import type { Config } from '../config/config.ts';
import { discoverPackages } from '../config/discovery.ts';
import { PackageGraph } from '../graph/graph.ts';
import { PACKAGE_FILES } from '../graph/places.ts';
import { Catalog } from '../link/catalog.ts';
import { isEditable } from '../link/package.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { Lockfile } from '../lockfile/lockfile.ts';
import { networkOfPubFile } from '../manifest/pub-files.ts';
import type { ParsedPackage } from '../parser/parsed-package.ts';
import { isInside } from '../support/files.ts';
import { Bindings, type Linkage } from './bindings.ts';

export type Surroundings = Pick<ProjectContext, 'log' | 'signal' | 'production' | 'updating'> & {
  linkage?: Linkage | undefined;
};

/** All that follows from one state of the configuration, the manifests and the locks. When one changes, it is replaced. */
export class Workspace {
  readonly config: Config;
  readonly context: ProjectContext;
  readonly graph: PackageGraph;
  readonly catalog: Catalog;
  readonly bindings: Bindings;

  constructor(config: Config, { linkage, ...surroundings }: Surroundings) {
    const { root, network, networks, offline } = config;
    this.config = config;
    this.context = { ...surroundings, root, network, networks, offline, lock: new Lockfile(root) };
    this.graph = new PackageGraph(config.entries ?? discoverPackages(root, surroundings.log), this.context);
    this.catalog = new Catalog(this.graph, this.context);
    this.bindings = new Bindings(this.catalog, this.context, linkage);
  }

  /** Whether a search would now find other packages. */
  missesPackages(): boolean {
    const { entries, root } = this.config;
    return !entries && JSON.stringify(discoverPackages(root, this.context.log)) !== JSON.stringify(this.graph.entries);
  }

  /** Whether a change at `path` calls for a new workspace. */
  isOutdatedBy(path: string): boolean {
    const { directories } = this.graph.resolver.locations;
    if (path === this.context.lock.file) return this.context.lock.isStale();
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
      this.context.lock.file,
      ...[...directories].flatMap((directory) => PACKAGE_FILES.map((name) => join(directory, name))),
      ...this.graph.pubFolders.flatMap((folder) => [...networks].map((network) => join(folder, `Pub.${network}.toml`))),
      ...this.#localSources().flatMap(({ files }) => files),
    ];
  }

  #localSources(): ParsedPackage[] {
    return [...this.catalog.loaded.values()].filter(isEditable).map(({ parsed }) => parsed);
  }
}
