import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { PackageEntry } from '../model/entry.ts';
import { entriesOf, foldersUpToRepository, realPath, statOf } from '../support/files.ts';
import type { Log } from '../support/log.ts';

const MAX_FOLDERS = 50_000;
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

/** Every Move package in the app and its repository. Outside a repository, also those in `../move`. */
export function discoverPackages(root: string, log: Log): PackageEntry[] {
  const top = foldersUpToRepository(root).at(-1)!;
  const sibling = join(dirname(root), 'move');
  const starts = [root, top, ...(top === root && !existsSync(join(root, '.git')) ? [sibling] : [])];
  const onLimit = (): void =>
    log.warn(`The search for Move packages stopped at ${MAX_FOLDERS} folders. List them in "packages".`);
  return [...projectFolders(starts, onLimit)]
    .flatMap(({ folder, files }) => (files.includes('Move.toml') ? [folder] : []))
    .sort()
    .map((directory) => ({ source: { kind: 'local', directory }, ids: {} }));
}
