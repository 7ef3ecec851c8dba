// Coins and balances by amount, through the SDK's own coin selection.
import type { Command, Transaction } from '@mysten/sui/transactions';
import { tagWith } from '../codec/ids.ts';
import type { Layout } from '../codec/layout.ts';
import { encode, own, refuse, unsigned } from '../codec/write.ts';
import { object } from './parameters.ts';
import { isArgument, result } from './results.ts';
import type { Accept } from './site.ts';

/** A `Coin<type>` taken by value. */
export function coin(type: Layout): Accept {
  return byAmount('coin', type, object);
}

/** A `Balance<type>` taken by value. */
export function balance(type: Layout): Accept {
  return byAmount('balance', type, (value, path) =>
    isArgument(value) ? result(value, path) : refuse(path, '{ balance } or the result of a call', value),
  );
}

function byAmount(method: 'coin' | 'balance', type: Layout, otherwise: Accept): Accept {
  return (value, path, typeArguments) => {
    const amount = own(Object(value), 'balance');
    if (amount === undefined) return otherwise(value, path, typeArguments);
    // Such as a coin that was listed, whose id was meant, or a `type` that would be ignored.
    if (Object.keys(value as object).length > 1) refuse(path, '{ balance } with no other key', value);
    encode(unsigned(64), amount, `${path}.balance`);
    return ({ tx, add }) =>
      // The sender's coins are looked up by this tag, so it must be the origin's.
      add('$Intent', {}, (idsFor) =>
        intentOf(tx, method, { type: tagWith(type, idsFor, typeArguments), balance: amount as bigint }),
      );
  };
}

/** The intent that `tx.coin` or `tx.balance` would add. The SDK keeps its own out of reach, so its type could not follow the client. */
function intentOf(tx: Transaction, method: 'coin' | 'balance', options: { type: string; balance: bigint }): object {
  const recorder: object = {
    add: (added: Command | ((tx: object) => unknown)) =>
      typeof added === 'function' ? added(recorder) : added.$Intent,
    addIntentResolver: tx.addIntentResolver.bind(tx),
  };
  return tx[method].call(recorder, options);
}
