import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { OtherChains } from '../manifest/other-chains.ts';
import type { PackageEntry } from '../model/entry.ts';
import { debug } from '../support/debug.ts';
import { entriesOf, foldersUpToRepository, isInside, realPath, statOf } from '../support/files.ts';
import type { Log } from '../support/log.ts';

const MAX_FOLDERS = 50_000;
const MAX_WATCHED = 200;
const NEVER_SEARCHED = new Set(['node_modules', 'build', 'dist', 'target', 'coverage']);
const PART_OF_A_PACKAGE = new Set(['sources', 'scripts', 'tests']);

/** The folders at and below `starts`, nearest first, without hidden folders, dependencies and build output. */
export function* projectFolders(starts: string[], onLimit: () => void): Generator<{ folder: string; files: string[] }> {
  const folders = new Set(starts.map(realPath));
  for (const folder of folders) {
    const entries = entriesOf(folder, { skipForbidden: true }).filter(({ name }) => !name.startsWith('.'));
    const isPackage = entries.some(({ name }) => name === 'Move.toml');
    const files: string[] = [];
    for (const entry of entries) {
      const path = join(folder, entry.name);
      const isFolder = entry.isSymbolicLink() ? statOf(path)?.isDirectory() : entry.isDirectory();
      if (!isFolder) files.push(entry.name);
      else if (NEVER_SEARCHED.has(entry.name) || (isPackage && PART_OF_A_PACKAGE.has(entry.name))) continue;
      else if (folders.size >= MAX_FOLDERS) onLimit();
      else folders.add(entry.isSymbolicLink() ? realPath(path) : path);
    }
    yield { folder, files };
  }
}

/** Every Sui package in the app and its repository. Outside a repository, also those in `../move`. */
export class PackageSearch {
  readonly entries: PackageEntry[];
  /** Where a new package is most likely to appear: the searched folders nearest the top, and any made since. */
  readonly watchedFolders: string[];
  readonly #starts: string[];
  /** Those for other chains too. */
  readonly #found: string[];

  constructor(root: string, log: Log) {
    const top = foldersUpToRepository(root).at(-1) ?? root;
    const hasSibling = top === root && !existsSync(join(root, '.git'));
    this.#starts = [root, top, ...(hasSibling ? [join(dirname(root), 'move')] : [])];
    const onLimit = (): void =>
      log.warn(`The search for Move packages stopped at ${MAX_FOLDERS} folders. List them in "packages".`);
    const searched = [...projectFolders(this.#starts, onLimit)];
    this.#found = packagesAmong(searched);
    this.watchedFolders = searched.slice(0, MAX_WATCHED).map(({ folder }) => folder);
    const otherChains = new OtherChains();
    this.entries = this.#found.flatMap((directory): PackageEntry[] => {
      if (!otherChains.has(directory)) return [{ source: { kind: 'local', directory }, ids: new Map() }];
      debug("passed over %s: it is for another chain's framework", directory);
      return [];
    });
    debug('searched %d folders, and found %d packages', searched.length, this.entries.length);
  }

  /** Whether a search would now find other packages. */
  isOutdated(): boolean {
    return packagesAmong([...projectFolders(this.#starts, () => {})]).join('\n') !== this.#found.join('\n');
  }

  /** Takes in a new file or folder, and tells whether it brings a package. A folder's Move.toml may come later. */
  takeIn(path: string): boolean {
    const name = basename(path);
    if (name === 'Move.toml') return this.#found.includes(dirname(path)) || this.isOutdated();
    if (name.startsWith('.') || NEVER_SEARCHED.has(name) || !statOf(path)?.isDirectory()) return false;
    if (!this.#starts.some((start) => isInside(start, path)) || this.#found.some((folder) => isPartOf(folder, path)))
      return false;
    const searched = [...projectFolders([path], () => {})];
    this.watchedFolders.push(...searched.slice(0, MAX_WATCHED).map(({ folder }) => folder));
    return packagesAmong(searched).some((folder) => !this.#found.includes(folder)) && this.isOutdated();
  }
}

function packagesAmong(searched: { folder: string; files: string[] }[]): string[] {
  return searched.flatMap(({ folder, files }) => (files.includes('Move.toml') ? [folder] : [])).sort();
}

function isPartOf(packageFolder: string, path: string): boolean {
  return [...PART_OF_A_PACKAGE].some((name) => isInside(join(packageFolder, name), path));
}
