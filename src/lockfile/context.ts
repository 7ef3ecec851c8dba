import type { Endpoint } from '../model/network.ts';
import type { Log } from '../support/log.ts';
import type { Lockfile } from './lockfile.ts';

/** What every stage that fetches or pins may know of the project. */
export interface ProjectContext {
  /** Absolute, with symbolic links resolved. */
  root: string;
  /** The default network. */
  network: string;
  /** As configured: the built-in endpoints are not filled in. */
  networks: Record<string, Endpoint>;
  offline: boolean;
  /** Ids from `Pub.<env>.toml` count only for the default network. */
  production: boolean;
  /** It does one job and ends, so a remote that has failed is not asked again. */
  isOneOff?: boolean | undefined;
  lock: Lockfile;
  log: Log;
  /** Aborts when the project closes. Child processes and requests end with it. */
  signal: AbortSignal;
}

/** How far a question may go for its answer: to git and chains, or only to what is on this machine. */
export type Reach = 'fetch' | 'cache';
