import type { ClientWithCoreApi } from '@mysten/sui/client';
import { Transaction } from '@mysten/sui/transactions';
import { chainDecoderOf } from '../codec/decode.ts';
import { substitute } from '../codec/layout.ts';
import { parseTags } from '../codec/tags.ts';
import type { AnyCall, ReturnOf } from '../codec/typing.ts';
import { checkedAddress, refuse } from '../codec/write.ts';
import { type Explain, failureOf } from './aborts.ts';
import type { RawCall } from './call.ts';
import { originOf } from './results.ts';
import { bindTo } from './transaction-state.ts';

export interface ViewOptions {
  /** Who the Move code sees as the sender. The default is `0x0`. */
  sender?: string | undefined;
  signal?: AbortSignal | undefined;
}

/** Simulates a call and decodes what it returns: one value, or a tuple of several. */
export function view<Call extends AnyCall>(
  client: ClientWithCoreApi,
  call: Call,
  options?: ViewOptions,
): Promise<ReturnOf<Call>>;
/** Simulates the calls in one transaction, and gives what each returns. */
export function view<const Calls extends readonly AnyCall[]>(
  client: ClientWithCoreApi,
  calls: Calls,
  options?: ViewOptions,
): Promise<{ -readonly [Index in keyof Calls]: ReturnOf<Calls[Index]> }>;
export async function view(client: ClientWithCoreApi, calls: unknown, options: ViewOptions = {}): Promise<unknown> {
  return Array.isArray(calls)
    ? simulate(client, calls, options)
    : (await simulate(client, [calls as RawCall], options))[0];
}

export async function simulate(
  client: ClientWithCoreApi,
  calls: RawCall[],
  { sender = '0x0', signal }: ViewOptions,
  explain?: Explain,
): Promise<unknown[]> {
  if (calls.length === 0) return [];
  const tx = viewTransaction(client, calls);
  tx.setSender(checkedAddress(sender, 'view sender', 'an address'));
  const indexesOf = trackCommands(tx, calls);
  await tx.prepareForSerialization({ client });
  // The copy keeps this client's ids. The SDK would bind the original again, to `client.core`.
  const transaction = Transaction.from(tx);
  const result = await client.core.simulateTransaction({
    transaction,
    signal,
    checksEnabled: false,
    include: { commandResults: true },
  });
  if (result.FailedTransaction)
    throw failureOf({ executionError: result.FailedTransaction.status.error ?? undefined }, explain);
  return indexesOf().map((index, position) => {
    const { returns, typeArguments } = calls[position]!;
    const outputs = result.commandResults?.[index]?.returnValues;
    if (outputs?.length !== returns.length) {
      throw new Error(
        `view: expected ${returns.length} values, but the node returned ${outputs?.length ?? 'none'}. Are the bindings of the published version?`,
      );
    }
    const values = returns.map((type, at) =>
      chainDecoderOf(parseTags(substitute(type, typeArguments))).whole(outputs[at]!.bcs),
    );
    return values.length > 1 ? values : values[0];
  });
}

/** The calls as `view` would send them, with the client's ids. It makes no request. */
export function dataFor(client: ClientWithCoreApi, calls: RawCall[]): ReturnType<Transaction['getData']> {
  const tx = viewTransaction(client, calls);
  // Adding a call lets a missing id pass, and this does not.
  bindTo(tx, client);
  return tx.getData();
}

function viewTransaction(client: ClientWithCoreApi, calls: RawCall[]): Transaction {
  const tx = new Transaction();
  Object.assign(bindTo(tx, client), { isView: true, isPrivate: true });
  for (const call of calls) tx.add(call?.returns ? call : refuse('view', 'what a generated function returns', call));
  return tx;
}

/** Tells, after serializing, where each call ended up: async thunks and intents move commands about. */
function trackCommands(tx: Transaction, calls: RawCall[]): () => number[] {
  // The calls are in the transaction already, so `add` only gives their results.
  const payloads = calls.map((call) => originOf(tx.add(call))?.call);
  let indexes: number[] = [];
  tx.addSerializationPlugin(async (data, _options, next) => {
    await next();
    indexes = payloads.map((payload) => data.commands.findIndex(({ MoveCall }) => payload && MoveCall === payload));
  });
  return () => indexes;
}
