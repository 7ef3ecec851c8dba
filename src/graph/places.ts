import { join } from 'node:path';
import { GitCache } from '../git/cache.ts';
import { portableUrl } from '../git/source.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { addressNameOf } from '../manifest/address-name.ts';
import { Manifest } from '../manifest/manifest.ts';
import { type Publication, readPublications } from '../manifest/publications.ts';
import type { ChainSource, GitSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { type SystemPackageName, systemPackageAt } from '../model/package.ts';
import { realPath, relativePath } from '../support/files.ts';
import { readToml, type TomlFile } from '../support/toml.ts';

const MAX_PACKAGES = 1000;

/** The files of a package folder, other than sources, that bindings depend on. */
export const PACKAGE_FILES: readonly string[] = ['Move.toml', 'Move.lock', 'Published.toml'];

/** `place` is the same in every checkout, as it holds no absolute path. Messages use it too. */
export interface PackageFolder {
  kind: 'source';
  place: string;
  /** The package's own address name. */
  name: string;
  directory: string;
  /** Set inside a git cache, with the commit as `rev`. Such a package never changes. */
  git: GitSource | undefined;
  isEditable: boolean;
  /** Set when these are the sources of an embedded package. */
  system: SystemPackageName | undefined;
  manifest: Manifest;
  lock: TomlFile | undefined;
  publications: Map<string, Publication>;
}

export type Location =
  | PackageFolder
  | { kind: 'system'; place: string; name: SystemPackageName }
  | { kind: 'chain'; place: string; name: string; source: ChainSource };

export function systemLocation(name: SystemPackageName): Location {
  return { kind: 'system', place: name, name };
}

export function chainLocation(source: ChainSource, name: string): Location {
  const ids = source.kind === 'id' ? Object.entries(source.ids).map(([network, id]) => `${id} on ${network}`) : [];
  return { kind: 'chain', place: source.kind === 'mvr' ? source.name : ids.sort().join(', '), name, source };
}

/** Reads package folders, each once. */
export class Locations {
  readonly git: GitCache;
  /** Every local folder that was asked for, also those that held no package or a broken one. */
  readonly directories: Set<string> = new Set();
  readonly #context: ProjectContext;
  readonly #byIdentity = new Map<string, PackageFolder>();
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
    const location = this.#read(relativePath(this.#context.root, directory) || '.', directory, undefined);
    this.#byPath.set(path, location);
    return location;
  }

  /** `undefined` when the package would have to be fetched and `fetch` is false. */
  async inGit(source: GitSource, pin: string | undefined, fetch: boolean): Promise<PackageFolder | undefined> {
    const checkout = await (fetch ? this.git.get(source, pin) : this.git.find(source, pin));
    if (!checkout) return undefined;
    const rev = checkout.commit ?? source.rev;
    const place = `${portableUrl(source.url, this.#context.root)}#${rev}${source.subdir && `:${source.subdir}`}`;
    return this.#read(place, checkout.directory, { ...source, rev });
  }

  #read(place: string, directory: string, git: GitSource | undefined): PackageFolder {
    const known = this.#byIdentity.get(place);
    if (known) return known;
    if (this.#byIdentity.size >= MAX_PACKAGES) {
      throw new MoveError(
        `The project has more than the limit of ${MAX_PACKAGES} Move packages. List fewer in "packages".`,
      );
    }
    const [toml, lock, published] = PACKAGE_FILES.map((name) => readToml(join(directory, name)));
    if (!toml) throw new MoveError(`There is no Move.toml in ${place}. Correct the path.`);
    const doubt = (error: MoveError): void => {
      if (!git) this.#context.log.warn(error);
    };
    const manifest = new Manifest(toml);
    manifest.doubts.forEach(doubt);
    const name = addressNameOf(manifest, directory);
    const publications = readPublications({ published, lock }, doubt);
    const address = manifest.addresses.get(name) ?? [...publications.values()][0]?.ids?.originalId ?? '';
    const system = systemPackageAt(address) === name ? (name as SystemPackageName) : undefined;
    const location: PackageFolder = {
      kind: 'source',
      place,
      name,
      directory,
      git,
      isEditable: !git,
      system,
      manifest,
      lock,
      publications,
    };
    this.#byIdentity.set(place, location);
    return location;
  }
}
