import { MoveError, messageOf } from '../model/error.ts';
import { frameOf, headline } from '../support/log.ts';
import { PLUGIN_NAME } from './virtual-modules.ts';

/** The shape that Rollup, Rolldown and Vite's overlay all read. */
export interface HostError extends Error {
  stack: string;
  plugin: string;
  id?: string;
  loc?: { file: string; line: number; column: number };
  frame?: string | undefined;
}

/**
 * The user's fault needs no stack. `placeInMessage` is for hosts that print the message alone.
 * The column counts from 1, as the overlay hands it to an editor.
 */
export function hostError(error: unknown, placeInMessage = ''): HostError {
  if (!(error instanceof MoveError)) {
    return Object.assign(new Error(messageOf(error), { cause: error }), {
      stack: `${Object(error).stack}`,
      plugin: PLUGIN_NAME,
    });
  }
  const { position } = error;
  const place = position && {
    id: position.file,
    loc: { ...position, column: position.column + 1 },
    frame: frameOf(error),
  };
  return Object.assign(new Error(placeInMessage || error.message), { stack: '', plugin: PLUGIN_NAME }, place);
}

/** What to throw from a build or a config, where the host prints the message alone. */
export function buildError(error: unknown): unknown {
  return error instanceof MoveError ? hostError(error, headline(error)) : error;
}
