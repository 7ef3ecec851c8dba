import { basename, dirname, join, resolve } from 'node:path';
import { isSameRepository, readGitSource } from '../git/source.ts';
import { isSuiCacheFolder } from '../git/sui-cache.ts';
import type { GitSource } from '../model/entry.ts';
import type { PackageIds } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { entriesOf, foldersUpToRepository, readIfPresent, realPath, statOf } from '../support/files.ts';
import { Setting } from '../support/settings.ts';
import { readToml } from '../support/toml.ts';
import { readIds } from './dependency.ts';
import { readChain } from './publications.ts';

/** The networks that the file at `path` speaks for, if it is a Pub file. A new Sui CLI calls its localnet `local`. */
export function networksOfPubFile(path: string): string[] {
  const name = /^Pub\.(.+)\.toml$/.exec(basename(path))?.[1];
  return name === undefined ? [] : name === 'local' ? [name, 'localnet'] : [name];
}

/** The names that a network's Pub file may have. */
export function pubFileNames(network: string): string[] {
  return [`Pub.${network}.toml`, ...(network === 'localnet' ? ['Pub.local.toml'] : [])];
}

/** `sui client test-publish` writes into the working directory: the package, the app, or a folder above either. */
export function pubFileFolders(root: string, packageDirectories: string[]): string[] {
  const around = [root, ...packageDirectories].flatMap((folder) => [...foldersUpToRepository(folder), folder]);
  return [...new Set([...around, ...packageDirectories.map((folder) => dirname(folder))])];
}

interface PubFile {
  path: string;
  top: Setting;
  chain: string | undefined;
  modified: number;
  /** Last first, as a later record replaces an earlier one. `directory` is the real path of a `local` source. */
  records: { table: Setting; directory: string | undefined }[];
}

export interface PubRecord {
  ids: PackageIds;
  path: string;
  chain: string | undefined;
  chainId: Setting;
}

/** The `Pub.<env>.toml` files, which record throw-away publications. Where two name a package, the newer file counts. */
export class PubFiles {
  /** Where one may appear. */
  readonly folders: string[];
  readonly #counts: (network: string) => boolean;
  /** What each file was when it was read. They are read when first asked for. */
  #stamps: Map<string, string> | undefined;
  #files: Map<string, PubFile[]> | undefined;

  constructor(folders: string[], counts: (network: string) => boolean) {
    this.folders = folders;
    this.#counts = counts;
  }

  get networks(): string[] {
    return [...this.#byNetwork.keys()];
  }

  /** Whether the file at `path` is one of them, and was written, touched or removed since they were read. */
  isStale(path: string): boolean {
    if (!this.#stamps || !this.folders.includes(dirname(path)) || !networksOfPubFile(path).some(this.#counts))
      return false;
    return (this.#stamps.get(path) ?? '') !== stampOf(path);
  }

  /** Newest first. */
  get #byNetwork(): Map<string, PubFile[]> {
    if (this.#files) return this.#files;
    const paths = this.folders
      .flatMap((folder) => entriesOf(folder, { skipForbidden: true }).map(({ name }) => join(folder, name)))
      .filter((path) => networksOfPubFile(path).some(this.#counts));
    this.#stamps = new Map(paths.map((path) => [path, stampOf(path)]));
    const byNetwork = new Map<string, PubFile[]>();
    for (const file of paths.flatMap((path) => readPubFile(path) ?? []).sort((a, b) => b.modified - a.modified)) {
      debug('read %s', file.path);
      for (const network of networksOfPubFile(file.path).filter(this.#counts)) {
        const newer = byNetwork.get(network) ?? [];
        const chain = newer[0]?.chain;
        if (chain && file.chain && file.chain !== chain)
          debug('passed over %s: a newer file names another chain', file.path);
        else byNetwork.set(network, [...newer, file]);
      }
    }
    this.#files = byNetwork;
    return byNetwork;
  }

  /** The environment whose dependencies the network's packages were built with. */
  buildEnvironment(network: string): string | undefined {
    return this.#byNetwork.get(network)?.[0]?.top.get('build-env').optional?.text();
  }

  /** The `rev` of `git` is a commit. */
  recordOf(
    { directory, git }: { directory: string; git: GitSource | undefined },
    network: string,
  ): PubRecord | undefined {
    for (const { path, top, chain, records } of this.#byNetwork.get(network) ?? []) {
      const table = records.find(
        (record) => record.directory === directory || (git && namesGitPackage(record.table.get('source'), git, path)),
      )?.table;
      const ids = table && readIds(table.get('published-at'), table.get('original-id'));
      if (table) return ids && { ids, path, chain, chainId: top.get('chain-id') };
    }
    return undefined;
  }
}

function stampOf(path: string): string {
  const stats = statOf(path);
  return stats?.isFile() ? `${stats.mtimeMs} ${readIfPresent(path)}` : '';
}

function readPubFile(path: string): PubFile | undefined {
  const toml = readToml(path);
  if (!toml) return undefined;
  const top = Setting.of(toml);
  const records = top
    .get('published')
    .items()
    .map((table) => {
      const local = table.get('source').get('local').optional?.text();
      return { table, directory: local === undefined ? undefined : realPath(resolve(dirname(path), local)) };
    });
  return {
    path,
    top,
    chain: readChain(top.get('chain-id')),
    modified: statOf(path)?.mtimeMs ?? 0,
    records: records.reverse(),
  };
}

function namesGitPackage(source: Setting, git: GitSource, pubFile: string): boolean {
  if (source.get('local').isSet) return isSuiCacheFolder(source.get('local').text(), git);
  if (!source.get('git').isSet) return false;
  const { url, rev, subdir } = readGitSource(source, dirname(pubFile));
  return isSameRepository(url, git.url) && rev === git.rev && subdir === git.subdir;
}
