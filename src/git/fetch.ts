import { existsSync, mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GitSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { isInside } from '../support/files.ts';
import { runGit } from './run.ts';

/** Checks the package's manifests and `folders` out into `<staging>/tree`, shallow and sparse. Returns the commit. */
export async function fetchPackage(
  { url, rev, subdir }: GitSource,
  folders: readonly string[],
  staging: string,
  signal: AbortSignal,
): Promise<string> {
  const [repository, tree] = [join(staging, 'repository'), join(staging, 'tree')];
  const git = (...args: string[]): Promise<string> =>
    runGit([`--git-dir=${repository}`, `--work-tree=${tree}`, ...args], { cwd: staging, signal });
  mkdirSync(tree);
  await git('init', '--quiet', '--template=');
  await git('remote', 'add', '--', 'origin', url);

  let fetched = 'FETCH_HEAD';
  try {
    await git('fetch', '--quiet', '--no-tags', '--depth=1', '--filter=blob:none', '--', 'origin', rev);
  } catch (error) {
    // A short hash cannot be asked for by name, and some servers refuse full ones too.
    if (!/^[0-9a-f]{7,}$/i.test(rev) || !/remote ref|not our ref|unadvertised/.test(String(error))) throw error;
    await git('fetch', '--quiet', '--tags', '--filter=blob:none', '--', 'origin');
    fetched = rev;
  }
  const commit = await git('rev-parse', '--verify', '--quiet', `${fetched}^{commit}`).then(
    (output) => output.trim(),
    () => Promise.reject(new MoveError(`the repository has no commit ${rev}`)),
  );

  const entries = (await git('ls-tree', '--full-tree', '-r', '-z', commit)).split('\0');
  const links = entries
    .filter((entry) => entry.startsWith('120000'))
    .map((entry) => entry.slice(entry.indexOf('\t') + 1));
  mkdirSync(join(repository, 'info'), { recursive: true });
  writeFileSync(join(repository, 'info/sparse-checkout'), sparsePatterns(subdir, folders, links).join('\n'));
  const sparse = ['-c', 'core.sparseCheckout=true', '-c', 'core.sparseCheckoutCone=false'];
  await git(...sparse, 'checkout', '--quiet', '--detach', commit);
  removeEscapingLinks(tree, links);
  if (!existsSync(join(tree, subdir, 'Move.toml'))) {
    throw new MoveError(`there is no Move.toml in ${subdir ? `"${subdir}"` : 'its top folder'}`);
  }
  return commit;
}

function sparsePatterns(subdir: string, folders: readonly string[], links: string[]): string[] {
  const literal = (path: string): string => `/${path.replace(/[\\*?[\] ]/g, '\\$&')}`;
  const prefix = subdir && `${subdir}/`;
  const folder = literal(prefix);
  const patterns = [`${folder}*.toml`, `${folder}Move.lock`, ...folders.map((name) => `${folder}${name}/`)];
  if (!links.some((link) => link.startsWith(prefix) || prefix.startsWith(`${link}/`))) return patterns;
  // A link may lead anywhere in the repository, so take every file that could be its target.
  return ['*.move', '*.toml', 'Move.lock', ...links.filter((link) => !link.includes('\n')).map(literal)];
}

function removeEscapingLinks(tree: string, links: string[]): void {
  const top = realpathSync.native(tree);
  const staysInside = (link: string): boolean => existsSync(link) && isInside(top, realpathSync.native(link));
  const escaping = links.map((link) => join(top, link)).filter((link) => isInside(top, link) && !staysInside(link));
  for (const link of escaping) rmSync(link, { force: true });
}
