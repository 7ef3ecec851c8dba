import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import { Transaction } from '@mysten/sui/transactions';
import { type Explain, failureOf } from './aborts.ts';
import { bindTo } from './transaction-state.ts';

/** What a signer reports. A keypair's `Transaction` has the digest, the status and the effects. */
export interface Outcome {
  Transaction?: unknown;
  FailedTransaction?: { digest: string; status: SuiClientTypes.ExecutionStatus } | undefined;
}

export interface ExecuteOptions<Result extends Outcome> {
  /** A keypair, or dApp Kit's `CurrentAccountSigner`. */
  signer: {
    signAndExecuteTransaction(input: { transaction: Transaction; client: ClientWithCoreApi }): Promise<Result>;
  };
  /** A transaction, or one call. */
  transaction: Transaction | ((tx: Transaction) => unknown);
  /** Whether to wait until the client's node can read the transaction. The default is `true`. */
  wait?: boolean | undefined;
}

/** What the node adds to the signer's report. Both are `undefined` with `wait: false`, and when the wait failed. */
interface Readings {
  events: SuiClientTypes.Event[] | undefined;
  /** The type of each object that the transaction changed, by id. */
  objectTypes: Record<string, string> | undefined;
}

export type Executed<Result extends Outcome> = Omit<NonNullable<Result['Transaction']>, keyof Readings> & Readings;

/** A node shows a transaction within a second or two. The caller learns nothing from a long wait for one that is down. */
const WAIT_LIMIT_MS = 15_000;

/** Signs and executes, and gives the executed transaction. A failure is thrown: an abort as a `MoveAbortError`. */
export function execute<Result extends Outcome>(
  options: ExecuteOptions<Result> & { client: ClientWithCoreApi },
): Promise<Executed<Result>> {
  return submit(options.client, options);
}

export async function submit<Result extends Outcome>(
  client: ClientWithCoreApi,
  { signer, transaction, wait = true }: ExecuteOptions<Result>,
  explain?: Explain,
): Promise<Executed<Result>> {
  const tx = typeof transaction === 'function' ? transactionOf(client, transaction) : transaction;
  const result = await signFor(client, tx, signer).catch((cause: unknown) => {
    const { executionError } = Object(cause) as { executionError?: SuiClientTypes.ExecutionError };
    throw failureOf({ executionError, cause }, explain);
  });
  const reported = (result.Transaction ?? result.FailedTransaction) as SuiClientTypes.Transaction | undefined;
  // A failed transaction is waited for too: it spent gas, and the next one needs the gas coin's new version.
  const read = wait && reported ? await readBack(client, reported.digest) : undefined;
  if (!result.Transaction) {
    const { digest, status } = result.FailedTransaction ?? {};
    throw failureOf({ executionError: status?.error ?? undefined, digest }, explain);
  }
  const readings = read && {
    effects: reported?.effects ?? read.effects,
    events: read.events,
    objectTypes: read.objectTypes,
  };
  // `createdOf` needs the client's ids. It is not enumerable, so the result stays plain data.
  return Object.defineProperty({ ...reported, ...readings }, '$client', { value: client }) as Executed<Result>;
}

/** A signer may ignore `client`: dApp Kit's serializes with its own, for the network that the user has chosen. */
async function signFor<Result extends Outcome>(
  client: ClientWithCoreApi,
  tx: Transaction,
  signer: ExecuteOptions<Result>['signer'],
): Promise<Result> {
  const state = bindTo(tx, client);
  let refusal: Error | undefined;
  state.chooseClient = (other = client) => {
    if (other.network === client.network) return client;
    refusal = new Error(
      `execute: the client is on ${client.network}, but the signer is on ${other.network}. Switch one of them. Nothing was signed.`,
    );
    throw refusal;
  };
  try {
    return await signer.signAndExecuteTransaction({ transaction: tx, client });
  } catch (error) {
    // A wallet may put an error of its own in the place of ours.
    throw refusal ?? error;
  } finally {
    state.chooseClient = undefined;
  }
}

/** It never throws: the transaction ran, and an error would lead the caller to send it again. */
async function readBack(
  client: ClientWithCoreApi,
  digest: string,
): Promise<SuiClientTypes.Transaction<typeof INCLUDE> | undefined> {
  try {
    const read = await client.core.waitForTransaction({ digest, include: INCLUDE, timeout: WAIT_LIMIT_MS });
    return read.Transaction;
  } catch {
    return undefined;
  }
}

const INCLUDE = { effects: true, events: true, objectTypes: true } as const;

/** A new transaction that holds one call, with the client's ids from the start. */
export function transactionOf(client: ClientWithCoreApi, call: (tx: Transaction) => unknown): Transaction {
  const tx = new Transaction();
  const state = bindTo(tx, client);
  state.isPrivate = 'returns' in call;
  tx.add(call as () => void);
  state.isPrivate = false;
  return tx;
}
