import { join } from 'node:path';
import { GitCache, type GitRequest } from '../git/cache.ts';
import { portableUrl, repositoryOf } from '../git/source.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { addressNameOf } from '../manifest/address-name.ts';
import type { FrameworkName } from '../manifest/dependency.ts';
import { Manifest } from '../manifest/manifest.ts';
import { MoveLock } from '../manifest/move-lock.ts';
import { type Publication, readPublications } from '../manifest/publications.ts';
import type { ChainSource, GitSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { type SystemPackageName, systemPackageAt } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { realPath, relativePath } from '../support/files.ts';
import { readToml } from '../support/toml.ts';

const MAX_PACKAGES = 1000;

/** The files of a package folder, other than sources, that bindings depend on. */
export const PACKAGE_FILES: readonly string[] = ['Move.toml', 'Move.lock', 'Published.toml'];

/** Where a package is. Two are the same place when their `id` is. */
export type Place = PackageFolder | FrameworkPlace | ChainPlace;

interface AnyPlace {
  id: string;
  /** How messages name it. It holds no absolute path, so it is the same in every checkout. */
  location: string;
}

/** A real folder of the user's, or a commit and subfolder of a repository. */
export interface PackageFolder extends AnyPlace {
  kind: 'folder';
  /** The package's own address name. */
  name: string;
  directory: string;
  /** Set inside a git cache, with the commit as `rev`. */
  git: GitSource | undefined;
  isEditable: boolean;
  /** Set when these are the sources of the framework itself. */
  system: SystemPackageName | undefined;
  manifest: Manifest;
  /** It is read when first asked for, as only a root package's counts. */
  moveLock(): MoveLock | undefined;
  publications: Publication[];
}

/** A package of the framework, in no particular revision. */
export interface FrameworkPlace extends AnyPlace {
  kind: 'framework';
  name: FrameworkName;
}

export interface ChainPlace extends AnyPlace {
  kind: 'chain';
  source: ChainSource;
}

export function frameworkPlace(name: FrameworkName): FrameworkPlace {
  return { kind: 'framework', id: `framework ${name}`, location: 'the framework', name };
}

export function chainPlace(source: ChainSource): ChainPlace {
  const ids = source.kind === 'id' ? Object.entries(source.ids).map(([network, id]) => `${id} on ${network}`) : [];
  const location = source.kind === 'mvr' ? source.name : ids.sort().join(', ');
  return { kind: 'chain', id: `chain ${location}`, location, source };
}

/** Reads package folders, each once. */
export class Folders {
  readonly git: GitCache;
  /** Every local folder that was asked for, also those that held no package or a broken one. */
  readonly directories: Set<string> = new Set();
  readonly #context: ProjectContext;
  readonly #byId = new Map<string, PackageFolder>();
  /** By the path as it was given, which spares the disk. */
  readonly #byPath = new Map<string, PackageFolder>();

  constructor(context: ProjectContext) {
    this.#context = context;
    this.git = new GitCache(context);
  }

  local(path: string): PackageFolder {
    const known = this.#byPath.get(path);
    if (known) return known;
    const directory = realPath(path);
    this.directories.add(directory);
    const location = relativePath(this.#context.root, directory) || '.';
    const folder = this.#read({ id: `folder ${directory}`, location, directory, git: undefined });
    this.#byPath.set(path, folder);
    return folder;
  }

  /** `undefined` when the package would have to be fetched. */
  inGit(request: GitRequest): PackageFolder | undefined {
    const { source } = request;
    const idAt = (rev: string): string => `git ${repositoryOf(source.url)}#${rev}:${source.subdir}`;
    const known = this.#byId.get(idAt(this.git.commitOf(request) ?? source.rev));
    const checkout = known ? undefined : this.git.find(request);
    if (!checkout) return known;
    const rev = checkout.commit ?? source.rev;
    const location = `${portableUrl(source.url, this.#context.root)}#${rev}${source.subdir && `:${source.subdir}`}`;
    return this.#read({ id: idAt(rev), location, directory: checkout.directory, git: { ...source, rev } });
  }

  #read(where: Pick<PackageFolder, 'id' | 'location' | 'directory' | 'git'>): PackageFolder {
    const { id, location, directory, git } = where;
    const known = this.#byId.get(id);
    if (known) return known;
    if (this.#byId.size >= MAX_PACKAGES) {
      throw new MoveError(
        `The project has more than the limit of ${MAX_PACKAGES} Move packages. List fewer in "packages".`,
      );
    }
    const [toml, lock, published] = PACKAGE_FILES.map((name) => readToml(join(directory, name)));
    if (!toml) throw new MoveError(`There is no Move.toml in ${location}. Correct the path.`);
    const manifest = new Manifest(toml);
    for (const doubt of git ? [] : manifest.doubts) this.#context.log.warn(doubt);
    const name = addressNameOf(manifest, directory);
    const publications = readPublications(published, lock);
    const system = systemPackageAt(manifest.addresses.get(name) ?? publications[0]?.ids?.originalId ?? '');
    let moveLock: MoveLock | undefined;
    const folder: PackageFolder = {
      ...where,
      kind: 'folder',
      name,
      isEditable: !git,
      system: system === name ? system : undefined,
      manifest,
      moveLock: () => (moveLock ??= lock && new MoveLock(lock)),
      publications,
    };
    debug('read the package "%s" from %s', name, directory);
    this.#byId.set(id, folder);
    return folder;
  }
}
