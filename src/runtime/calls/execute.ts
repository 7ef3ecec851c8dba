import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import { Transaction } from '@mysten/sui/transactions';
import { type Explain, failureOf } from './aborts.ts';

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
}

/** Signs and executes, and gives the executed transaction. A failure is thrown: an abort as a `MoveAbortError`. */
export function execute<Result extends Outcome>(
  options: ExecuteOptions<Result> & { client: ClientWithCoreApi },
): Promise<NonNullable<Result['Transaction']>> {
  return submit(options.client, options);
}

export async function submit<Result extends Outcome>(
  client: ClientWithCoreApi,
  { signer, transaction }: ExecuteOptions<Result>,
  explain?: Explain,
): Promise<NonNullable<Result['Transaction']>> {
  const tx = typeof transaction === 'function' ? transactionOf(transaction) : transaction;
  const result = await signer.signAndExecuteTransaction({ transaction: tx, client }).catch((cause: unknown) => {
    const { executionError } = Object(cause) as { executionError?: SuiClientTypes.ExecutionError };
    throw failureOf({ executionError, cause }, explain);
  });
  if (result.Transaction) return result.Transaction;
  const { digest, status } = result.FailedTransaction ?? {};
  throw failureOf({ executionError: status?.error ?? undefined, digest }, explain);
}

export function transactionOf(call: (tx: Transaction) => unknown): Transaction {
  const tx = new Transaction();
  tx.add(call as () => void);
  return tx;
}
