import { isAbsolute, posix, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { GitSource } from '../model/entry.ts';
import { relativePath } from '../support/files.ts';
import type { Setting } from '../support/settings.ts';

/** Reads `git`, `rev` and `subdir`, refusing whatever git could take for an option, a command or a way out. */
export function readGitSource(table: Setting, baseDirectory: string): GitSource {
  const [url, rev, subdir] = [table.get('git'), table.get('rev'), table.get('subdir')];
  if (!isPlainUrl(url.text())) {
    throw url.error('must be an https, ssh, git or file URL, user@host:path, or the path of a repository.');
  }
  if (rev.isSet && !isPlainRevision(rev.text())) throw rev.mismatch('a branch, a tag or a commit hash');
  const folder = insideRepository('', subdir.optional?.text() ?? '');
  if (folder === undefined) throw subdir.mismatch('a folder inside the repository');
  const isPath = isAbsolute(url.text()) || !url.text().includes(':');
  return {
    kind: 'git',
    url: isPath ? pathToFileURL(resolve(baseDirectory, url.text())).href : url.text(),
    rev: rev.optional?.text() ?? 'HEAD',
    subdir: folder,
  };
}

function isPlainUrl(url: string): boolean {
  if (!url || /^-|\p{Cc}/u.test(url) || /^[^/[]*::/.test(url)) return false;
  if (!url.includes('://')) return !/@-|:-/.test(url);
  if (!/^(?:https?|ssh|git|file):\/\//.test(url)) return false;
  if (url.startsWith('file:')) return /^file:\/\/(?:localhost)?\//.test(url) && !/%2f/i.test(url);
  return !/^\w+:\/\/(?:[^/]*@)?(?:-|%2d)/i.test(url);
}

function isPlainRevision(rev: string): boolean {
  return rev !== '' && !/^[-+/]|[\p{Cc}\s:~^?*[\\]|\.\.|@\{/u.test(rev);
}

/** `path` seen from the folder `from` of a repository, or `undefined` if it leaves the repository. */
export function insideRepository(from: string, path: string): string | undefined {
  const slashed = path.replaceAll('\\', '/');
  if (/^\/|^[a-z]:|\p{Cc}/iu.test(slashed)) return undefined;
  const parts = posix
    .join(from, slashed)
    .split('/')
    .filter((part) => part !== '' && part !== '.');
  return parts.some((part) => part === '..' || part.toLowerCase() === '.git') ? undefined : parts.join('/');
}

export function isCommit(rev: string): boolean {
  return /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/i.test(rev);
}

/** Removes passwords and tokens from every URL in the text. The user name of an SSH URL is no secret. */
export function withoutCredentials(text: string): string {
  return text
    .replace(/\b(https?:\/\/)[^/\s]*@/g, '$1')
    .replace(/\b(https?:\/\/[^\s?]*)\?[^\s']*/g, '$1')
    .replace(/(:\/\/[^/\s:@]*):[^/\s]*@/g, '$1@');
}

/** How a repository is named in the lock and in messages: no credentials, and no absolute path. */
export function portableUrl(url: string, root: string): string {
  return url.startsWith('file:') ? `file:${relativePath(root, fileURLToPath(url))}` : withoutCredentials(url);
}

/** The same for every spelling of a repository's URL: over https or ssh, in any case, with or without `.git`. */
export function repositoryOf(url: string): string {
  const bare = withoutCredentials(url).replace(/(?:\.git)?\/*$/, '');
  if (bare.startsWith('file:')) return bare;
  return bare.replace(/^(?:\w+:\/\/)?(?:[^/@]*@)?([^/:]*):?\/?/, '$1/').toLowerCase();
}

export function isSameRepository(a: string, b: string): boolean {
  return repositoryOf(a) === repositoryOf(b);
}
