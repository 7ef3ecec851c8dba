import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cacheDirectory } from '../src/support/files.ts';

const USERS_OWN = { git: cacheDirectory('git'), moveHome: process.env.MOVE_HOME || join(homedir(), '.move') };

/** Goes offline, with a scratch folder and empty caches. The function that it gives removes them. */
export function isolate(): () => void {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'move-bench-')));
  Object.assign(process.env, {
    MOVE_TEST_SCRATCH: scratch,
    MOVE_BINDINGS_CACHE: join(scratch, 'cache'),
    MOVE_HOME: join(scratch, 'move'),
    MOVE_OFFLINE: '1',
  });
  return () => rmSync(scratch, { recursive: true, force: true });
}

/** Lets the plugin read the sources that the user has fetched, until the function that it gives is called. */
export function lendFramework(): () => void {
  const { MOVE_HOME } = process.env;
  const git = cacheDirectory('git');
  process.env.MOVE_HOME = USERS_OWN.moveHome;
  rmSync(git, { recursive: true, force: true });
  mkdirSync(dirname(git), { recursive: true });
  if (existsSync(USERS_OWN.git)) symlinkSync(USERS_OWN.git, git, 'junction');
  return () => {
    process.env.MOVE_HOME = MOVE_HOME;
    rmSync(git, { force: true });
  };
}
