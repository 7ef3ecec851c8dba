import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { GitSource } from '../model/entry.ts';
import { isInside, readIfPresent, realPath } from '../support/files.ts';
import { isCommit } from './source.ts';

export interface Checkout {
  /** The package's folder. */
  directory: string;
  /** Unknown only for a folder of the Sui CLI's that is no git repository. */
  commit: string | undefined;
}

/** Looks in the Sui CLI's cache, in both of its layouts, and never writes there. Without `commit`, any will do. */
export function findInSuiCache({ url, rev, subdir }: GitSource, commit: string | undefined): Checkout | undefined {
  const [home, slug] = [moveHome(), slugOf(url)];
  const packageIn = (clone: string): string | undefined => {
    // The new layout is sparse: a folder on the way to another package has its files, but not its sources.
    if (!['Move.toml', 'sources'].every((name) => existsSync(join(clone, subdir, name)))) return undefined;
    const directory = realPath(join(clone, subdir));
    return isInside(realPath(clone), directory) ? directory : undefined;
  };
  if (commit) {
    const directory = packageIn(join(home, 'git', `${slug}_${commit}`)) ?? packageIn(join(home, `${slug}_${commit}`));
    if (directory) return { directory, commit };
  }
  const clone = join(home, `${slug}_${rev.replaceAll('/', '__')}`);
  const directory = packageIn(clone);
  const head = directory && headOf(join(clone, '.git'));
  return directory && (!commit || head === commit) ? { directory, commit: head } : undefined;
}

/** Where the Sui CLI keeps this package, whether or not it has fetched it. `rev` is a commit. Pub files name it so. */
export function suiCacheFolder({ url, rev, subdir }: GitSource): string {
  return join(moveHome(), 'git', `${slugOf(url)}_${rev}`, subdir);
}

/** Whether `path` is that folder, in any Move home and under any spelling of the URL: the commit decides the content. */
export function isSuiCacheFolder(path: string, { rev, subdir }: GitSource): boolean {
  const [, commit, folder = ''] =
    /\/git\/[^/]+_([0-9a-f]{40,64})(?:\/(.*?))?\/*$/.exec(path.replaceAll('\\', '/')) ?? [];
  return commit === rev && folder === subdir;
}

/** Read from the files, so that no git runs inside a clone that someone else made. */
function headOf(gitDirectory: string): string | undefined {
  const textOf = (name: string): string => readIfPresent(join(gitDirectory, name))?.toString().trim() ?? '';
  const packed = (ref: string): string | undefined =>
    textOf('packed-refs')
      .split(/\r?\n/)
      .find((line) => line.endsWith(` ${ref}`))
      ?.split(' ')[0];
  const head = textOf('HEAD');
  const ref = /^ref: (refs\/(?!.*\.\.).+)$/.exec(head)?.[1];
  const commit = ref ? textOf(ref) || packed(ref) : head;
  return commit && isCommit(commit) ? commit : undefined;
}

function moveHome(): string {
  return resolve(process.env.MOVE_HOME || join(homedir(), '.move'));
}

function slugOf(url: string): string {
  return url.replace(/[/:.@\\]/g, '_');
}
