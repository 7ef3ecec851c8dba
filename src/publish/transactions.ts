import { Transaction } from '@mysten/sui/transactions';
import { normalizeStructTag } from '@mysten/sui/utils';
import { blake2b } from '@noble/hashes/blake2.js';
import type { CreatedObject } from '../chain/publishing-notes.ts';
import type { Executed } from './dev-chain.ts';
import type { UpgradeCap } from './publication.ts';

/** The modules in Base64, and the id of every package that they are linked with. */
export interface Payload {
  modules: string[];
  dependencies: string[];
}

export function publishTransaction(payload: Payload, capOwner: string): Transaction {
  const tx = new Transaction();
  tx.transferObjects([tx.publish(payload)], capOwner);
  return tx;
}

export function upgradeTransaction(payload: Payload, { id, packageId, policy }: UpgradeCap): Transaction {
  const tx = new Transaction();
  const cap = tx.object(id);
  const ticket = tx.moveCall({
    target: '0x2::package::authorize_upgrade',
    arguments: [cap, tx.pure.u8(policy), tx.pure.vector('u8', packageDigest(payload))],
  });
  const receipt = tx.upgrade({ ...payload, package: packageId, ticket });
  tx.moveCall({ target: '0x2::package::commit_upgrade', arguments: [cap, receipt] });
  return tx;
}

/** The compiler gives a digest too, but only for the dependencies that it chose itself. */
function packageDigest({ modules, dependencies }: Payload): Uint8Array {
  const hash = (bytes: Uint8Array): Uint8Array => blake2b(bytes, { dkLen: 32 });
  const parts = [
    ...modules.map((base64) => hash(Buffer.from(base64, 'base64'))),
    ...dependencies.map((id) => Buffer.from(id.slice(2), 'hex')),
  ];
  return hash(Buffer.concat(parts.sort(Buffer.compare)));
}

export function packageWrittenBy({ effects }: Executed): string | undefined {
  return effects.changedObjects.find(({ outputState }) => outputState === 'PackageWrite')?.objectId;
}

export function objectsCreatedBy({ effects, objectTypes }: Executed): Omit<CreatedObject, 'creator'>[] {
  return effects.changedObjects.flatMap(({ objectId: id, idOperation, outputState }) => {
    const type = objectTypes[id];
    const isCreated = idOperation === 'Created' && outputState === 'ObjectWrite';
    return isCreated && type ? [{ id, type: normalizeStructTag(type) }] : [];
  });
}

/** The ids of the objects that were deleted or wrapped. */
export function objectsRemovedBy({ effects }: Executed): string[] {
  return effects.changedObjects
    .filter(({ outputState }) => outputState === 'DoesNotExist')
    .map(({ objectId }) => objectId);
}
