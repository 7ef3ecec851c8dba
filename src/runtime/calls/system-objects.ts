import type { Transaction, TransactionDataBuilder } from '@mysten/sui/transactions';
import type { AddArgument } from './site.ts';

/** The clock, randomness and the accumulator root: no transaction may write them. */
const READ_ONLY = /^0x0*(6|8|acc)$/;

/** The most common system object has a helper of its own, which keeps a call's bundle small. */
export const clock: AddArgument = ({ tx }) => tx.object.clock();

/**
 * A system object that this call only reads. The SDK keeps the first input for an id, and another call may write the
 * object, so its mutability is left to the signatures. `initialSharedVersion` is given where all networks agree on it.
 */
export function system(objectId: string, initialSharedVersion?: number): AddArgument {
  return ({ tx }) => {
    if (initialSharedVersion) allowOfflineBuild(tx, objectId, initialSharedVersion);
    const reference = READ_ONLY.test(objectId) ? { objectId, mutable: false } : { objectId };
    return tx.object({ $kind: 'UnresolvedObject', UnresolvedObject: reference });
  };
}

/** With no client to read the signatures, mutable is the choice that cannot fail. */
function allowOfflineBuild(tx: Transaction, objectId: string, initialSharedVersion: number): void {
  tx.addBuildPlugin(async ({ inputs }, { client }, next) => {
    const index = inputs.findIndex(({ UnresolvedObject }) => UnresolvedObject?.objectId === objectId);
    if (!client && index >= 0) inputs[index] = mutableReference(objectId, initialSharedVersion);
    await next();
  });
}

export function mutableSystem(objectId: string, initialSharedVersion?: number): AddArgument {
  return ({ tx, state }) => {
    // A hand-written call may have added the object as read-only.
    state.binds.push((data) => {
      for (const input of data?.inputs ?? []) {
        const reference = input.UnresolvedObject ?? input.Object?.SharedObject;
        if (reference && BigInt(reference.objectId) === BigInt(objectId)) reference.mutable = true;
      }
    });
    return tx.object(
      initialSharedVersion
        ? mutableReference(objectId, initialSharedVersion)
        : { $kind: 'UnresolvedObject', UnresolvedObject: { objectId, mutable: true } },
    );
  };
}

function mutableReference(objectId: string, initialSharedVersion: number): TransactionDataBuilder['inputs'][number] {
  const SharedObject = { objectId, initialSharedVersion, mutable: true };
  return { $kind: 'Object', Object: { $kind: 'SharedObject', SharedObject } };
}
