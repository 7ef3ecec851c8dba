import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { GitSource } from '../model/entry.ts';
import { isInside, realPath } from '../support/files.ts';
import { runGit } from './run.ts';

export interface Checkout {
  /** The package's folder. */
  directory: string;
  /** Unknown only for a folder of the Sui CLI's that is no git repository. */
  commit: string | undefined;
}

/** Looks in the Sui CLI's cache, in both of its layouts, and never writes there. */
export async function findInSuiCache(
  { url, rev, subdir }: GitSource,
  commit: string | undefined,
  signal: AbortSignal,
): Promise<Checkout | undefined> {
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
  if (!directory) return undefined;
  const head = await runGit([`--git-dir=${join(clone, '.git')}`, 'rev-parse', 'HEAD'], { cwd: clone, signal }).then(
    (output) => output.trim(),
    () => undefined,
  );
  return !commit || head === commit ? { directory, commit: head } : undefined;
}

/** Where the Sui CLI keeps this package, whether or not it has fetched it. `rev` is a commit. Pub files name it so. */
export function suiCacheFolder({ url, rev, subdir }: GitSource): string {
  return join(moveHome(), 'git', `${slugOf(url)}_${rev}`, subdir);
}

function moveHome(): string {
  return process.env.MOVE_HOME || join(homedir(), '.move');
}

function slugOf(url: string): string {
  return url.replace(/[/:.@\\]/g, '_');
}
