import { join } from 'node:path';
import { MoveError } from '../model/error.ts';
import { type SystemPackageName, systemPackageAt } from '../model/package.ts';
import { addressNameOf } from './address-name.ts';
import type { ChainSource, GitSource } from './entry.ts';
import type { Environment } from './environment.ts';
import { realPath, relativePath } from './files.ts';
import { GitCache } from './git/cache.ts';
import { portableUrl } from './git/source.ts';
import { Manifest } from './manifest.ts';
import { type Publication, readPublications } from './publications.ts';
import { readToml, type TomlFile } from './toml.ts';

const MAX_PACKAGES = 1000;

/** The files of a package folder, other than sources, that bindings depend on. */
export const PACKAGE_FILES: readonly string[] = ['Move.toml', 'Move.lock', 'Published.toml'];

/** `identity` is the same in every checkout, as it holds no absolute path. Messages use it too. */
export interface SourceLocation {
  kind: 'source';
  identity: string;
  /** The package's own address name. */
  name: string;
  directory: string;
  /** Set inside a git cache, with the commit as `rev`. Such a package never changes. */
  git: GitSource | undefined;
  /** Set when these are the sources of an embedded package. */
  system: SystemPackageName | undefined;
  manifest: Manifest;
  lock: TomlFile | undefined;
  publications: Map<string, Publication>;
}

export type Location =
  | SourceLocation
  | { kind: 'system'; identity: string; name: SystemPackageName }
  | { kind: 'chain'; identity: string; name: string; source: ChainSource };

export function systemLocation(name: SystemPackageName): Location {
  return { kind: 'system', identity: name, name };
}

export function chainLocation(source: ChainSource, name: string): Location {
  const ids = source.kind === 'id' ? Object.entries(source.ids).map(([network, id]) => `${id} on ${network}`) : [];
  return { kind: 'chain', identity: source.kind === 'mvr' ? source.name : ids.sort().join(', '), name, source };
}

/** Reads package folders, each once. */
export class Locations {
  readonly git: GitCache;
  /** Every local folder that was asked for, also those that held no package or a broken one. */
  readonly directories: Set<string> = new Set();
  readonly #environment: Environment;
  readonly #byIdentity = new Map<string, SourceLocation>();
  readonly #byPath = new Map<string, SourceLocation>();

  constructor(environment: Environment) {
    this.#environment = environment;
    this.git = new GitCache(environment);
  }

  local(path: string): SourceLocation {
    const known = this.#byPath.get(path);
    if (known) return known;
    const directory = realPath(path);
    this.directories.add(directory);
    const location = this.#read(relativePath(this.#environment.root, directory) || '.', directory, undefined);
    this.#byPath.set(path, location);
    return location;
  }

  /** `undefined` when the package would have to be fetched and `fetch` is false. */
  async inGit(source: GitSource, pin: string | undefined, fetch: boolean): Promise<SourceLocation | undefined> {
    const checkout = await (fetch ? this.git.get(source, pin) : this.git.find(source, pin));
    if (!checkout) return undefined;
    const rev = checkout.commit ?? source.rev;
    const identity = `${portableUrl(source.url, this.#environment.root)}#${rev}${source.subdir && `:${source.subdir}`}`;
    return this.#read(identity, checkout.directory, { ...source, rev });
  }

  #read(identity: string, directory: string, git: GitSource | undefined): SourceLocation {
    const known = this.#byIdentity.get(identity);
    if (known) return known;
    if (this.#byIdentity.size >= MAX_PACKAGES) {
      throw new MoveError(
        `The project has more than the limit of ${MAX_PACKAGES} Move packages. List fewer in "packages".`,
      );
    }
    const [toml, lock, published] = PACKAGE_FILES.map((name) => readToml(join(directory, name)));
    if (!toml) throw new MoveError(`There is no Move.toml in ${identity}. Correct the path.`);
    const doubt = (error: MoveError): void => {
      if (!git) this.#environment.log.warn(error);
    };
    const manifest = new Manifest(toml);
    manifest.doubts.forEach(doubt);
    const name = addressNameOf(manifest, directory);
    const publications = readPublications({ published, lock }, doubt);
    const address = manifest.addresses.get(name) ?? [...publications.values()][0]?.ids?.originalId ?? '';
    const system = systemPackageAt(address) === name ? (name as SystemPackageName) : undefined;
    const location: SourceLocation = {
      kind: 'source',
      identity,
      name,
      directory,
      git,
      system,
      manifest,
      lock,
      publications,
    };
    this.#byIdentity.set(identity, location);
    return location;
  }
}
