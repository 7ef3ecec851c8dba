import { normalizeSuiAddress } from '@mysten/sui/utils';
import { PREFIX, type Subject } from './keys.ts';

interface Filters {
  queryKey: readonly unknown[];
  predicate(query: { queryKey: readonly unknown[] }): boolean;
  type?: 'active';
}

/** What is used of TanStack's `QueryClient`. */
interface QueryCache {
  cancelQueries(filters: Filters): Promise<unknown>;
  invalidateQueries(filters: Filters): Promise<unknown>;
}

/** What `execute` gives, or a `MoveAbortError`. */
interface Executed {
  digest?: string | undefined;
  effects?: { changedObjects?: readonly { objectId: string }[] } | null | undefined;
}

/** What a signer or the SDK gives. */
interface Outcome {
  Transaction?: Executed | undefined;
  FailedTransaction?: Executed | undefined;
}

/**
 * Refreshes what a transaction may have changed: the objects that its effects name, or all of them if it has no effects,
 * and every list of owned objects and every view. It resolves when the queries on screen have their new data.
 */
export async function invalidate(queryClient: QueryCache, result: Executed & Outcome): Promise<void> {
  const { effects } = result.Transaction ?? result.FailedTransaction ?? result;
  const changed = effects?.changedObjects?.map(({ objectId }) => normalizeSuiAddress(objectId));
  const filters: Filters = {
    queryKey: [PREFIX],
    predicate({ queryKey }) {
      const { objectId } = Object(queryKey[1]) as Subject;
      return !objectId || !changed || changed.includes(objectId);
    },
  };
  // TanStack would let a query's first fetch run on, and keep what that read before the transaction.
  await Promise.all([
    queryClient.cancelQueries({ ...filters, type: 'active' }),
    queryClient.invalidateQueries(filters),
  ]);
}
