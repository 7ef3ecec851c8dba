import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from './files.ts';

/** The folder of Axelar's Move packages (MIT, by Axelar), fetched from npm once into an ignored cache. */
export function axelarPackages() {
  const cache = join(REPOSITORY, '.cache');
  const folder = join(cache, 'axelar-0.8.0');
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const staging = mkdtempSync(join(cache, 'staging-'));
  try {
    const tarball = execSync('npm pack --silent @axelar-network/axelar-cgp-sui@0.8.0', { cwd: staging });
    execFileSync('tar', ['xzf', tarball.toString().trim(), 'package/move'], { cwd: staging });
    renameSync(join(staging, 'package/move'), folder);
  } catch (error) {
    // Another test file may have won the race.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return folder;
}
