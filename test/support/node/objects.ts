import { bcs } from '@mysten/sui/bcs';
import { toBase58 } from '@mysten/sui/utils';
import { blake2b } from '@noble/hashes/blake2.js';
import { id } from '../files.ts';
import { byName, readModule } from './bytecode.ts';

// An object is `{ objectId, version, digest, owner, type, content }`, with `owner` as in BCS.
// A package has the type `package`, and `package` and `objectBcs` in place of `content`.

export const hash = (...parts) => blake2b(Buffer.concat(parts.map((part) => Buffer.from(part))), { dkLen: 32 });
export const idFrom = (...parts) => `0x${Buffer.from(hash(...parts)).toString('hex')}`;
export const idBytes = (objectId) => Buffer.from(id(objectId).slice(2), 'hex');

/** The id that the bytes of an object, an `ID` or an address start with. */
export const idIn = (bytes) => `0x${Buffer.from(bytes.subarray(0, 32)).toString('hex')}`;

const CoinBytes = bcs.struct('Coin', { id: bcs.Address, balance: bcs.u64() });
export const coinContent = (objectId, balance) => CoinBytes.serialize({ id: objectId, balance }).toBytes();
export const balanceOf = ({ content }) => BigInt(CoinBytes.parse(content).balance);

/** `owner` is an address, `shared`, `immutable` or `{ parent }`. `version` is where sharing starts. */
export function toOwner(owner, version) {
  if (owner === 'shared') return { Shared: { initialSharedVersion: version } };
  if (owner === 'immutable') return { Immutable: true };
  return owner.parent ? { ObjectOwner: id(owner.parent) } : { AddressOwner: id(owner) };
}

export function moveObject({ objectId, version, owner, type, content }) {
  return { objectId, version, owner, type, content, digest: toBase58(hash(objectId, `${version}`, content)) };
}

export const referenceTo = ({ objectId, version, digest }) => ({ objectId, version: `${version}`, digest });

/**
 * `bytecode` maps module names to bytes, `origins` maps `module::Type` to a defining id,
 * and `linkage` maps original ids to `{ upgradedId, upgradedVersion }`.
 */
export function packageObject({ packageId, version, bytecode, origins, linkage }) {
  const Package = {
    id: packageId,
    version,
    moduleMap: bytecode,
    typeOriginTable: Object.entries(origins).map(([type, origin]) => {
      const [moduleName, datatypeName] = type.split('::');
      return { moduleName, datatypeName, package: origin };
    }),
    linkageTable: linkage,
  };
  const owner = toOwner('immutable');
  const previousTransaction = toBase58(new Uint8Array(32));
  const objectBcs = bcs.Object.serialize({ data: { Package }, owner, previousTransaction, storageRebate: 0 }).toBytes();
  let modules;
  return {
    objectId: packageId,
    version,
    digest: toBase58(hash(objectBcs)),
    owner,
    type: 'package',
    objectBcs,
    package: {
      id: packageId,
      version,
      origins,
      linkage: Object.fromEntries([...linkage].map(([original, { upgradedId }]) => [original, upgradedId])),
      // Read late, because tests of fetching serve bytecode that is broken on purpose.
      get modules() {
        modules ??= byName([...bytecode.values()].map(readModule));
        return modules;
      },
      get originalId() {
        return [...this.modules.values()][0].address;
      },
    },
  };
}
