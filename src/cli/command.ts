import { MoveError } from '../model/error.ts';
import type { Setup } from './setup.ts';

export interface Flag {
  /** The placeholder of its value. Without one it is a switch. */
  value?: string;
  help: string;
}

export interface Invocation {
  operands: string[];
  flags: Record<string, string | boolean | undefined>;
  /** Reads the Vite config, if there is one. */
  setup(): Promise<Setup>;
}

export interface Command {
  summary: string;
  /** As in the usage line, such as `<name>` or `[package...]`. */
  operands: string;
  flags: Record<string, Flag>;
  /** Resolves to whether it succeeded. A `MoveError` is a failure too. */
  run(invocation: Invocation): Promise<boolean>;
}

/** The command line itself is wrong. */
export class UsageError extends MoveError {}
