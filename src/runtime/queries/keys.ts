import type { ClientWithCoreApi } from '@mysten/sui/client';
import { normalizeSuiAddress } from '@mysten/sui/utils';
import { idsOf, type Where } from '../codec/ids.ts';
import type { Layout } from '../codec/layout.ts';
import { checkedAddress } from '../codec/write.ts';
import { packagesIn, typeTagOf } from '../reads/matching.ts';

/** Begins each key of ours. */
export const PREFIX = 'sui-move';

/** What a query reads, as JSON. */
export interface Subject {
  network: string;
  kind: 'object' | 'owned' | 'view';
  /** Only an `object` has it. */
  objectId?: string;
  [detail: string]: unknown;
}

type QueryKey = readonly [prefix: typeof PREFIX, subject: Subject];

export interface Query<Data> {
  queryKey: QueryKey;
  queryFn(context?: { signal?: AbortSignal }): Promise<Data>;
}

interface Recipe<Data> {
  kind: Subject['kind'];
  client: ClientWithCoreApi;
  /** What tells this query from others of its kind on the network, as JSON. */
  details(): object;
  read(signal: AbortSignal | undefined): Promise<Data>;
}

/**
 * Options are made while a component renders, perhaps before the query is enabled, or on a network that lacks the
 * package. So where `details` fails, nothing is thrown here: the query gets a key of its own, and fails when it runs.
 */
export function queryOf<Data>({ kind, client: { network }, details, read }: Recipe<Data>): Query<Data> {
  try {
    return { queryKey: [PREFIX, { network, kind, ...details() }], queryFn: (context) => read(context?.signal) };
  } catch (error) {
    return { queryKey: [PREFIX, { network, kind, error: `${error}` }], queryFn: () => Promise.reject(error) };
  }
}

/** A type's tag changes when its package is published anew, and the package's id also when it is upgraded. */
export function typeDetails(layout: Layout, where: Where): { type: string; packages: string[] } {
  return { type: typeTagOf(layout, where), packages: packagesIn(layout).map((from) => idsOf(from, where).packageId) };
}

/** In the form that a node gives, so that two spellings share one query. */
export function addressInKey(value: unknown, path: string): string {
  return normalizeSuiAddress(checkedAddress(value, path, 'an address'));
}
