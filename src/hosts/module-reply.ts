import { writeSync } from 'node:fs';
import { MoveError } from '../model/error.ts';
import type { RawSourceMap } from '../project/source-maps.ts';
import { createLog, describeError, type Log } from '../support/log.ts';

/** A generated module, or the reason that there is none, as it goes from one thread or process to another. */
export type ModuleReply = { code: string; map: RawSourceMap | { mappings: '' } } | { error: string };

/** The user's fault needs no stack. */
export function textOfError(error: unknown): string {
  return error instanceof MoveError ? describeError(error) : `${Object(error).stack ?? error}`;
}

/** It writes at once: what a worker prints waits for the main thread, which may be blocked or about to exit. */
export function writeLine(line: string): void {
  try {
    writeSync(2, `[move] ${line}\n`);
  } catch {
    // The pipe is full or closed.
    console.error(`[move] ${line}`);
  }
}

export function standardErrorLog(): Log {
  return createLog({ info: writeLine, warn: writeLine });
}
