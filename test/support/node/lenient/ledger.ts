import { bcs } from '@mysten/sui/bcs';
import { GrpcTypes } from '@mysten/sui/grpc';
import { deriveDynamicFieldID, normalizeStructTag, toBase58 } from '@mysten/sui/utils';
import { id } from '../../files.ts';

export const DIGEST = toBase58(new Uint8Array(32).fill(7));

const CHAIN_IDS = {
  mainnet: '4btiuiMPvEENsttpZC7CZ53DruC3MAgfznDbASZ7DR6S',
  testnet: '69WiPg3DAQiwdxfncX6wYQ2siKwAe6L9BZthQea3JNMD',
};

const isOfType = (actual, filter) =>
  actual === normalizeStructTag(filter) || actual.startsWith(`${normalizeStructTag(filter)}<`);

/** What a test node knows, whatever transport asks. */
export class Ledger {
  objects = new Map();
  events = [];
  fields = [];
  /** Move Registry names to ids. */
  names = {};
  /** The Move calls of each transaction that was simulated or executed. */
  transactions = [];
  /** Takes a Move call and its transaction; gives `{ returns }`, `{ abort }` or `{ failure }`. */
  onCall = (_call, _transaction) => ({});

  constructor(network) {
    this.chainId = CHAIN_IDS[network] ?? DIGEST;
  }

  addObject(objectId, type, content, owner = '0xa11ce') {
    this.objects.set(id(objectId), {
      objectId: id(objectId),
      type: normalizeStructTag(type),
      content,
      owner: id(owner),
    });
  }

  /** `modules` maps names to Base64. */
  addPackage(packageId, modules, { origins = {}, linkage = {} } = {}) {
    const objectBcs = bcs.Object.serialize({
      data: {
        Package: {
          id: id(packageId),
          version: 1,
          moduleMap: new Map(Object.entries(modules).map(([name, base64]) => [name, Buffer.from(base64, 'base64')])),
          typeOriginTable: Object.entries(origins).map(([type, origin]) => {
            const [moduleName, datatypeName] = type.split('::');
            return { moduleName, datatypeName, package: id(origin) };
          }),
          linkageTable: new Map(
            Object.entries({ '0x1': '0x1', '0x2': '0x2', ...linkage }).map(([original, linked]) => [
              id(original),
              { upgradedId: id(linked), upgradedVersion: 1 },
            ]),
          ),
        },
      },
      owner: { Immutable: true },
      previousTransaction: DIGEST,
      storageRebate: 0,
    }).toBytes();
    this.objects.set(id(packageId), { objectId: id(packageId), type: 'package', objectBcs, owner: id('0x0') });
  }

  /** With `childId`, an object field whose child is `value`. */
  addField(parentId, key, value, childId) {
    const keyType = childId ? `0x2::dynamic_object_field::Wrapper<${key.type}>` : key.type;
    const fieldId = deriveDynamicFieldID(id(parentId), keyType, key.bytes);
    const stored = childId ? bcs.Address.serialize(childId).toBytes() : value.bytes;
    const content = Buffer.concat([bcs.Address.serialize(fieldId).toBytes(), key.bytes, stored]);
    this.addObject(
      fieldId,
      `0x2::dynamic_field::Field<${keyType},${childId ? '0x2::object::ID' : value.type}>`,
      content,
      parentId,
    );
    if (childId) this.addObject(childId, value.type, value.bytes, fieldId);
    this.fields.push({ parentId: id(parentId), fieldId, key, value, childId: childId && id(childId) });
    return fieldId;
  }

  owned(owner, type) {
    return [...this.objects.values()].filter(
      (object) => object.owner === id(owner) && object.content && isOfType(object.type, type),
    );
  }

  eventsOfType(type, descending) {
    const events = this.events.map((event, index) => ({ ...event, index, type: normalizeStructTag(event.type) }));
    return (descending ? events.reverse() : events).filter((event) => isOfType(event.type, type));
  }

  /** Pages of two, with an empty one after each, as a node that stops scanning early gives. */
  page(items, cursor) {
    const step = Number(cursor ?? 0);
    const isEmpty = step % 2 === 1;
    return {
      items: isEmpty ? [] : items.slice(step, step + 2),
      next: step + (isEmpty ? 1 : 2) < items.length ? `${step + 1}` : undefined,
    };
  }

  /** Runs a transaction in its gRPC form, or as BCS. */
  run(transaction) {
    const commands = transaction.bcs?.value
      ? bcs.TransactionData.parse(transaction.bcs.value).V1.kind.ProgrammableTransaction.commands.map(
          ({ MoveCall }) => MoveCall,
        )
      : transaction.kind.data.programmableTransaction.commands.map(({ command }) => command.moveCall);
    this.transactions.push(commands.filter(Boolean));
    const outputs = [];
    for (const [command, call] of commands.entries()) {
      const { returns = [], abort, failure } = call ? this.onCall(call, transaction) : {};
      if (abort || failure)
        return {
          outputs: [],
          command,
          failure,
          abort: abort && { package: call.package, module: call.module, function: call.function, ...abort },
        };
      outputs.push(returns);
    }
    return { outputs };
  }

  /** Fills in object versions and gas, as a node does on simulation. */
  resolved(transaction) {
    const copy = GrpcTypes.Transaction.clone(transaction);
    for (const input of copy.kind?.data.programmableTransaction.inputs ?? []) {
      if (input.kind === undefined)
        Object.assign(input, { kind: GrpcTypes.Input_InputKind.SHARED, version: 3n, mutable: input.mutable ?? true });
    }
    copy.gasPayment = {
      objects: [{ objectId: id('0x9a5'), version: 1n, digest: DIGEST }],
      owner: copy.sender,
      price: 1000n,
      budget: 5_000_000n,
    };
    return copy;
  }
}
