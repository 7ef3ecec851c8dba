import { runGit } from '../git/run.ts';
import { isCommit } from '../git/source.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';

const PAGE = /^https:\/\/github\.com\/([\w.-]+\/[\w.-]+)\/(?:tree|blob)\/([^?#]+)/;

/** The repository, revision and folder of a page on GitHub, or `undefined` for any other URL. */
export async function fromGitHubPage(
  url: string,
  context: ProjectContext,
): Promise<{ git: string; rev: string; subdir: string } | undefined> {
  const [, repository, rest] = PAGE.exec(url) ?? [];
  if (!repository || !rest) return undefined;
  const git = `https://github.com/${repository}.git`;
  const path = decoded(rest).replace(/\/(?:Move\.toml)?$/, '');
  const [first = ''] = path.split('/');
  // A branch such as framework/mainnet has slashes too, and only the repository knows where it ends.
  const refs = isCommit(first) || first === path ? [] : await refsOf(git, context);
  const rev = refs.filter((ref) => `${path}/`.startsWith(`${ref}/`)).sort((a, b) => b.length - a.length)[0] ?? first;
  return { git, rev, subdir: path.slice(rev.length + 1) };
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

async function refsOf(git: string, { root, signal, offline, log }: ProjectContext): Promise<string[]> {
  if (offline) throw new MoveError(`${git} cannot be asked for its branches, as "offline" is on.`);
  log.info(`Listing the branches of ${git}`);
  const listing = await runGit(['ls-remote', '--heads', '--tags', '--refs', '--', git], { cwd: root, signal }).catch(
    (error: Error) => {
      throw new MoveError(`Could not reach ${git}: ${error.message}`);
    },
  );
  return [...listing.matchAll(/\trefs\/(?:heads|tags)\/(.*)/g)].map(([, ref = '']) => ref);
}
