import { Inputs, type Transaction } from '@mysten/sui/transactions';
import { normalizeSuiAddress } from '@mysten/sui/utils';
import { object } from './parameters.ts';
import type { Accept } from './site.ts';
import { stateOf } from './transaction-state.ts';

/**
 * A `Receiving<T>` in a vector or an option, or as a `T`. The SDK and the node make a receiving reference of an id only
 * where a signature says `Receiving` outright, and here they would make an owned one.
 */
export const receiving: Accept = (value, path, typeArguments) => {
  const add = object(value, path, typeArguments);
  return (site) => {
    const argument = add(site);
    const input = 'Input' in argument ? site.tx.getData().inputs[argument.Input] : undefined;
    // `add` runs the function once for a transaction, and gives the same set after that.
    const ids = site.tx.add(resolveReceiving as (tx: Transaction) => void) as unknown as Set<string>;
    if (input?.UnresolvedObject) ids.add(input.UnresolvedObject.objectId);
    return argument;
  };
};

/** The ids that are put in the returned set become receiving references when the transaction is serialized. */
function resolveReceiving(tx: Transaction): Set<string> {
  const ids = new Set<string>();
  const state = stateOf(tx);
  tx.addSerializationPlugin(async ({ inputs }, _options, next) => {
    const pending = inputs.flatMap(({ UnresolvedObject }, index) => {
      const objectId = UnresolvedObject && normalizeSuiAddress(UnresolvedObject.objectId);
      return objectId && ids.has(objectId) ? [{ objectId, index }] : [];
    });
    if (pending[0]) {
      if (!state.client) {
        throw new Error(
          `Receiving ${pending[0].objectId} takes a client here. Serialize with one, or pass Inputs.ReceivingRef(…) in place of the id.`,
        );
      }
      const { objects } = await state.client.core.getObjects({ objectIds: pending.map(({ objectId }) => objectId) });
      pending.forEach(({ index }, position) => {
        const found = objects[position]!;
        if (found instanceof Error) throw found;
        inputs[index] = Inputs.ReceivingRef(found);
      });
    }
    await next();
  });
  return ids;
}
