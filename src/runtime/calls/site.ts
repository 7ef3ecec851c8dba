import type { Argument, Command, Transaction } from '@mysten/sui/transactions';
import { findIds, idsOf, type KnownIds, networkOf, tagWith, type Where } from '../codec/ids.ts';
import type { Layout } from '../codec/layout.ts';
import type { Package } from '../codec/package.ts';
import { stateOf, type TransactionState } from './transaction-state.ts';

export type MoveCall = NonNullable<Command['MoveCall']>;

export type IdsFor = (from: Package) => KnownIds;

/** One call in one transaction: what its arguments have at hand while they are added. */
export interface Site {
  tx: Transaction;
  state: TransactionState;
  /** Whose ids the call takes just now. */
  where(): Where;
  /** Adds a command. `fill` gives its fields that hold ids: now, and again for each client. */
  add(kind: string, payload: object, fill: (idsFor: IdsFor) => object): Argument;
  /** What is to be done once the call itself has been added. */
  afterCall: ((call: MoveCall) => void)[];
}

export type AddArgument = (site: Site) => Argument;

/** Checks a caller's value at once, so that an error's stack leads to the binding, and adds it later. */
export type Accept = (value: unknown, path: string, typeArguments: Layout[]) => AddArgument;

export interface SiteOptions {
  network?: string | undefined;
  /** The version to call. */
  package?: string | undefined;
  /** Set by the client extension, whose ids hold for every client on its network. */
  client?: Where['client'];
}

/** Stands for an id that the default network lacks, until a client brings one. No node takes it. */
export const NO_ID = '0x0';

export function createSite(tx: Transaction, callee: Package, options: SiteOptions): Site {
  const { network, package: target, client: home } = options;
  const state = stateOf(tx);
  const where = (): Where => {
    const { client = home } = state;
    return { network, client: client?.network === home?.network ? home : client };
  };
  const lookUp = (from: Package, find: typeof findIds): KnownIds => {
    const place = where();
    const version = from === callee ? target : undefined;
    if (!version && !place.network && !place.client) state.assumed.add(from);
    const fallback = version ?? NO_ID;
    return {
      packageId: fallback,
      originalId: fallback,
      types: {},
      originsUnknown: from.originsUnknown?.includes(networkOf(from, place)),
      ...(version ? { ...findIds(from, place), packageId: version } : find(from, place)),
    };
  };
  const required: IdsFor = (from) => lookUp(from, idsOf);
  const ifKnown: IdsFor = (from) => lookUp(from, findIds);
  return {
    tx,
    state,
    where,
    afterCall: [],
    add(kind, payload, fill) {
      Object.assign(payload, fill(network ? required : ifKnown));
      state.binds.push(() => {
        const fields = fill(required);
        // With no client they stay as they are: the SDK may have put ids in the places of registry names.
        if (state.serializer) Object.assign(payload, fields);
      });
      return tx.add({ $kind: kind, [kind]: payload } as unknown as Command);
    },
  };
}

/**
 * A type as a command names it. A node takes any version that has the type, so where we do not know which one
 * introduced it, the latest is sure to do and the first is not.
 */
export function commandTag(layout: Layout, idsFor: IdsFor, typeArguments?: Layout[]): string {
  const safeIdsFor: IdsFor = (from) => {
    const ids = idsFor(from);
    return ids.originsUnknown ? { ...ids, originalId: ids.packageId } : ids;
  };
  return tagWith(layout, safeIdsFor, typeArguments);
}
