import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import type { Readable } from '../codec/typing.ts';
import { layoutOfType, type RawType } from '../reads/generated.ts';
import { matcherOf } from '../reads/matching.ts';

/** What `execute` gives, or a transaction that was read with its effects and object types. */
interface WithObjects {
  effects?: Pick<SuiClientTypes.TransactionEffects, 'changedObjects'> | null | undefined;
  objectTypes?: Record<string, string> | undefined;
}

/** The ids of the objects of one type that an executed transaction created. */
export function createdOf(
  type: Readable<unknown> & { readonly $abilities: { key: true } },
  result: WithObjects,
): string[] {
  const layout = layoutOfType(type, 'createdOf');
  const { effects, objectTypes, $client: client } = Object(result) as WithObjects & { $client?: ClientWithCoreApi };
  if (!effects || !objectTypes) {
    throw new TypeError(
      'createdOf: the result has no effects or no object types. If `execute` did not wait for them or could not, read them with `client.core.waitForTransaction({ digest, include: { effects: true, objectTypes: true } })`.',
    );
  }
  const { $home: home } = type as unknown as RawType;
  const matches = matcherOf(layout, home?.client ? home : { client });
  // An object that was wrapped as soon as it was made has an id, but is not written.
  const created = effects.changedObjects.filter(
    ({ idOperation, outputState }) => idOperation === 'Created' && outputState === 'ObjectWrite',
  );
  return created
    .map(({ objectId }) => objectId)
    .filter((objectId) => {
      const tag = objectTypes[objectId];
      if (tag === undefined) throw new Error(`createdOf: the node did not give the type of ${objectId}.`);
      return matches(tag);
    });
}
