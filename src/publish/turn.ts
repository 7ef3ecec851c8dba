import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, utimes, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { debug } from '../support/debug.ts';
import { cacheDirectory, entriesOf, isOlderThan } from '../support/files.ts';

/** In milliseconds. A claim that is not renewed lapses, as a dead process's id may have gone to another. */
const RENEWAL = 5000;
const LAPSE = 30_000;

/**
 * Does the work while no other process of this user does work on `subject`. Each puts a claim in a folder, and goes
 * ahead only if its own is alone there. Unlike one shared lock file, a killed process's claim can be removed safely.
 */
export async function inTurn<Result>(
  subject: string,
  signal: AbortSignal,
  work: () => Promise<Result>,
): Promise<Result> {
  const folder = join(cacheDirectory('publishing'), 'turns');
  const claim = join(folder, `${subject}.${process.pid}.${randomUUID()}`);
  const hasRival = (): boolean =>
    entriesOf(folder).some(
      ({ name }) => name.startsWith(`${subject}.`) && join(folder, name) !== claim && holds(folder, name),
    );
  mkdirSync(folder, { recursive: true });
  for (writeFileSync(claim, ''); hasRival(); writeFileSync(claim, '')) {
    rmSync(claim, { force: true });
    debug('waiting for another process that publishes (%s)', subject);
    await sleep(30 + Math.random() * 100, undefined, { signal });
  }
  const renewal = setInterval(() => utimes(claim, new Date(), new Date(), () => {}), RENEWAL).unref();
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    rmSync(claim, { force: true });
  }
}

/** A claim that no longer holds is removed. */
function holds(folder: string, name: string): boolean {
  if (isAlive(Number(name.split('.')[1])) && !isOlderThan(join(folder, name), LAPSE)) return true;
  rmSync(join(folder, name), { force: true });
  return false;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return Object(error).code === 'EPERM';
  }
}
