import type { Lock } from './lock.ts';

export interface Log {
  /** A progress line. */
  info(message: string): void;
  /** The same message is shown once. */
  warn(message: string): void;
}

export interface Endpoint {
  url?: string;
  transport?: 'grpc' | 'graphql';
  mvrUrl?: string;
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
  lock: Lock;
  log: Log;
  /** Aborts when the project closes. Child processes and requests end with it. */
  signal: AbortSignal;
}
