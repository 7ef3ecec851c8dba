import type { MoveError } from '../model/error.ts';
import type { Lock } from './lock.ts';

export interface Log {
  /** A progress line. */
  info(message: string): void;
  /** The same message is shown once. */
  warn(message: string | MoveError): void;
}

export interface Endpoint {
  url?: string | undefined;
  transport?: 'grpc' | 'graphql' | undefined;
  mvrUrl?: string | undefined;
}

/** What every stage may know of the project. */
export interface Environment {
  /** Absolute, with symbolic links resolved. */
  root: string;
  /** The default network. */
  network: string;
  /** As configured: the built-in endpoints are not filled in. */
  networks: Record<string, Endpoint>;
  offline: boolean;
  /** A branch with no pin is asked of its repository, never taken from the Sui CLI's cache. */
  updating: boolean;
  /** Ids from `Pub.<env>.toml` count only for the default network. */
  production: boolean;
  lock: Lock;
  log: Log;
  /** Aborts when the project closes. Child processes and requests end with it. */
  signal: AbortSignal;
}

/** A positive number from an environment variable. */
export function limitFrom(variable: string, fallback: number): number {
  const limit = Number(process.env[variable]);
  return limit > 0 ? limit : fallback;
}

/** A time limit in milliseconds, from an environment variable that gives seconds. */
export function timeLimit(variable: string, defaultSeconds: number): number {
  return Math.ceil(Math.min(limitFrom(variable, defaultSeconds), 86_400) * 1000);
}
