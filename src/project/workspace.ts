import { basename, dirname, join } from 'node:path';
import type { Config } from '../config/config.ts';
import { PackageSearch } from '../config/discovery.ts';
import { PackageGraph } from '../graph/graph.ts';
import { PACKAGE_FILES } from '../graph/places.ts';
import { Catalog } from '../link/catalog.ts';
import { isEditable } from '../link/package.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { Lockfile } from '../lockfile/lockfile.ts';
import { networksOfPubFile, pubFileNames } from '../manifest/pub-files.ts';
import type { ParsedPackage } from '../parser/parsed-package.ts';
import { debug } from '../support/debug.ts';
import { isInside } from '../support/files.ts';
import { Bindings, type Linkage } from './bindings.ts';
import { KnownObjects } from './known-objects.ts';

export type Surroundings = Pick<ProjectContext, 'log' | 'signal' | 'production' | 'isOneOff'> & {
  linkage?: Linkage | undefined;
};

/** All that follows from one state of the configuration, the manifests and the locks. When one changes, it is replaced. */
export class Workspace {
  readonly config: Config;
  readonly context: ProjectContext;
  readonly graph: PackageGraph;
  readonly catalog: Catalog;
  readonly bindings: Bindings;
  /** Absent when the packages are listed. */
  readonly #search: PackageSearch | undefined;

  constructor(config: Config, { linkage, ...surroundings }: Surroundings) {
    const { root, network, networks, offline } = config;
    this.config = config;
    this.context = { ...surroundings, root, network, networks, offline, lock: new Lockfile(root) };
    this.#search = config.entries ? undefined : new PackageSearch(root, surroundings.log);
    this.graph = new PackageGraph(this.#search?.entries ?? config.entries ?? [], this.context);
    this.catalog = new Catalog(this.graph, this.context);
    this.bindings = new Bindings(this.catalog, this.context, new KnownObjects(config, this.catalog), linkage);
  }

  /** Whether a search would now find other packages. */
  missesPackages(): boolean {
    return this.#search?.isOutdated() ?? false;
  }

  /** Whether a change at `path` calls for a new workspace. */
  isOutdatedBy(path: string): boolean {
    const { directories } = this.graph.folders;
    if (path === this.context.lock.file) return this.context.lock.isStale();
    if (networksOfPubFile(path).length > 0) return this.graph.pubFiles.isStale(path);
    if (PACKAGE_FILES.includes(basename(path)) && directories.has(dirname(path))) return true;
    if (path === this.config.file || [...directories].some((directory) => isInside(path, directory))) return true;
    return this.#search?.takeIn(path) ?? false;
  }

  /** Re-reads the Move files at or below `path`, and tells whether any differs. */
  refreshSources(path: string): boolean {
    let hasChanged = false;
    for (const parsed of this.#localSources()) {
      if (!parsed.refresh(path)) continue;
      debug('read %s again', path);
      hasChanged = true;
    }
    return hasChanged;
  }

  /** The folders whose direct entries matter. Some may not exist. */
  watchedFolders(): string[] {
    const { directories } = this.graph.folders;
    const around = [...directories].flatMap((directory) => [directory, dirname(directory)]);
    return [
      dirname(this.config.file),
      this.config.root,
      ...this.graph.pubFiles.folders,
      ...around,
      ...(this.#search?.watchedFolders ?? []),
      ...this.sourceFolders(),
    ];
  }

  sourceFolders(): string[] {
    return this.#localSources().flatMap(({ folders }) => folders);
  }

  /** For watchers that take files. Some may not exist. */
  watchedFiles(): string[] {
    const { directories } = this.graph.folders;
    const networks = new Set([this.config.network, ...Object.keys(this.config.networks)]);
    return [
      this.config.file,
      this.context.lock.file,
      ...[...directories].flatMap((directory) => PACKAGE_FILES.map((name) => join(directory, name))),
      ...this.graph.pubFiles.folders.flatMap((folder) =>
        [...networks].flatMap(pubFileNames).map((name) => join(folder, name)),
      ),
      ...this.#localSources().flatMap(({ files }) => files),
    ];
  }

  #localSources(): ParsedPackage[] {
    return [...this.catalog.loaded.values()].filter(isEditable).map(({ parsed }) => parsed);
  }
}
