import { type Abort, MoveAbortError } from '../calls/aborts.ts';

/** What the VM fails with, other than an abort. `at` is the Move function, as `module::name`, here and everywhere. */
export function fail(at: string, reason: string): never {
  throw new RangeError(`${at} failed: ${reason}.`);
}

/** The error for a plain abort code. It is named only when exactly one of the module's error constants has that code. */
export function aborted(place: Abort, code: bigint, errors: Abort[] = []): MoveAbortError {
  const [known, rival] = errors.filter((error) => error.code === code);
  return new MoveAbortError({ ...place, ...(!rival && known), code });
}

/** Says in an error from deep in Move code which function the app called. An abort keeps its usual words. */
export function reachedFrom(entry: string, error: unknown): unknown {
  if (error instanceof Error && !('abort' in error) && !error.message.startsWith(`${entry} `))
    error.message += ` It was reached from ${entry}.`;
  return error;
}

export function unsupported(native: string): never {
  throw new Error(`${native} is a native function that cannot run without a node. Call the function with \`view\`.`);
}

/** Stands in for a system object that only a node has. Move code may pass it on, but not look inside. */
export function unavailable(type: string): unknown {
  return new Proxy([], {
    get() {
      throw new Error(`${type} cannot be read without a node. Call the function with \`view\`.`);
    },
  });
}

/** The VM holds the running frame and 1,024 below it. */
export function checkDepth(depth: number, at: string): void {
  if (depth > 1025) fail(at, 'calls nest deeper than the limit of 1024');
}
