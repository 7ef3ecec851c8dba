import type { Position } from './types.ts';

/** A fault in the user's input or surroundings. The message gives the cause and the fix; hosts show it without a stack. */
export class MoveError extends Error {
  override readonly name = 'MoveError';
  readonly position: Position | undefined;
  /** An excerpt that says more than the lines around `position` would. */
  readonly excerpt: string | undefined;

  constructor(message: string, details: { position?: Position | undefined; excerpt?: string; cause?: unknown } = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.position = details.position;
    this.excerpt = details.excerpt;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
