import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { createFolder, writeFiles } from './files.ts';

/** A real repository on branch `main`, reached through a file:// URL. `commit` returns the new hash. */
export function createRepository(files) {
  const directory = createFolder();
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  const git = (...args) => execFileSync('git', [...identity, ...args], { cwd: directory, encoding: 'utf8' }).trim();
  const commit = (changes) => {
    writeFiles(directory, changes);
    git('add', '--all');
    git('commit', '--quiet', '--allow-empty', '--message', 'Change');
    return git('rev-parse', 'HEAD');
  };
  git('init', '--quiet', '--initial-branch', 'main');
  return { directory, url: pathToFileURL(directory).href, git, commit, head: commit(files) };
}
