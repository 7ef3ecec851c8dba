import { isSerializedBcs } from '@mysten/bcs';
import type { TransactionObjectInput } from '@mysten/sui/transactions';
import { checkedAddress, encode, type Write } from '../codec/write.ts';
import { isArgument, result } from './results.ts';
import type { Accept } from './site.ts';

export function pure(write: Write): Accept {
  return (value, path) => {
    if (isArgument(value)) return result(value, path);
    const bytes = isSerializedBcs(value) ? value.toBytes() : encode(write, value, path);
    return ({ tx }) => tx.pure(bytes);
  };
}

export const object: Accept = (value, path) => {
  if (isArgument(value)) return result(value, path);
  // The SDK's `Inputs` make references of the form `{ $kind: 'Object' }`.
  if (!/Object$/.test(Object(value).$kind)) checkedAddress(value, path, 'an object id');
  return ({ tx }) => tx.object(value as TransactionObjectInput);
};
