import type { ClientWithCoreApi } from '@mysten/sui/client';
import type { Transaction, TransactionDataBuilder } from '@mysten/sui/transactions';
import type { Package } from '../codec/package.ts';

/**
 * Writes the current client's ids into a part of the transaction, and throws if one is missing.
 * `data` is there only while the transaction is being serialized.
 */
export type Bind = (data?: TransactionDataBuilder) => void;

/**
 * What the calls in one transaction share. Every copy of the runtime finds the same state, of other versions too,
 * so its properties may grow but never change.
 */
export interface TransactionState {
  /** Whose ids the transaction holds. With none, they are the default network's. */
  client?: ClientWithCoreApi | undefined;
  /** Set by `execute`, to choose the client that counts in place of the one that serializes. */
  chooseClient?: ((serializing: ClientWithCoreApi | undefined) => ClientWithCoreApi) | undefined;
  /** It is only simulated, so values may be left over. */
  isView?: boolean;
  /** Only bindings have had the transaction in hand so far, so a caller can hold no input or result of it. */
  isPrivate?: boolean | undefined;
  /** The client of the serialization under way, if it has one. */
  serializer?: ClientWithCoreApi | undefined;
  binds: Bind[];
  /** Where the calls of bindings stand among the commands. */
  callIndexes: Set<number>;
  /** The packages that got the default network's ids, for want of a client. */
  assumed: Set<Package>;
}

const warnedOf = /* @__PURE__ */ new WeakSet<Package>();

export function stateOf(tx: Transaction): TransactionState {
  // A thunk gets a fork of its transaction, so `tx` is no key. But `add` runs a function once for all forks, and
  // remembers the result. `Object` returns what it is given, and is the same function to every copy of the runtime.
  const shared = tx.add(Object as (tx: Transaction) => void) as unknown as { $moveState?: TransactionState };
  shared.$moveState ??= createState(tx);
  return shared.$moveState;
}

function createState(tx: Transaction): TransactionState {
  const state: TransactionState = { binds: [], callIndexes: new Set(), assumed: new Set() };
  const undisturbed = async (next: () => Promise<void>): Promise<void> => {
    const { client } = state;
    await next();
    if (state.client?.core !== client?.core) throw new Error('Two clients are serializing one transaction at once.');
  };
  tx.addSerializationPlugin(async (data, { client }, next) => {
    state.client = state.chooseClient?.(client) ?? client ?? state.client;
    state.serializer = client;
    for (const bind of state.binds) bind(data);
    if (!state.client) warnOfDefaultIds([...state.assumed]);
    await undisturbed(next);
  });
  tx.addBuildPlugin((_data, _options, next) => undisturbed(next));
  return state;
}

/** Wallets serialize with no client, and then sign for whichever chain they are on. */
function warnOfDefaultIds(packages: Package[]): void {
  const varies = ({ ids }: Package): boolean => new Set(Object.values(ids).map(({ packageId }) => packageId)).size > 1;
  const first = packages.find((from) => varies(from) && !warnedOf.has(from));
  if (!first) return;
  for (const from of packages) warnedOf.add(from);
  console.warn(
    `Move package "${first.name}" got its ids on ${first.network}, as no client serialized the transaction. Call tx.prepareForSerialization({ client }) first, or give the call a "network".`,
  );
}

/** Gives the transaction a client's ids at once, with no request. */
export function bindTo(tx: Transaction, client: ClientWithCoreApi): TransactionState {
  const state = stateOf(tx);
  state.client = client;
  state.serializer = client;
  for (const bind of state.binds) bind();
  return state;
}
