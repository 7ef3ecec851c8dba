import { randomBytes } from 'node:crypto';
import { deriveDynamicFieldID, toBase58 } from '@mysten/sui/utils';
import { id } from '../files.ts';
import { Chain } from './chain.ts';
import { Refusal } from './errors.ts';
import { totalOf } from './gas.ts';
import { coinContent, idBytes, idFrom, moveObject, packageObject, toOwner } from './objects.ts';
import { COIN, normalizeTag, parseTag, SUI } from './types.ts';
import { zeroObject } from './values.ts';

/** The digest of the transaction behind an event that a test adds. */
export const DIGEST = toBase58(new Uint8Array(32).fill(7));

/** Who owns an object, or sends a transaction, when a test does not say. Nobody has its key. */
export const ALICE = id('0xa11ce');

export const CHAIN_IDS = {
  mainnet: '4btiuiMPvEENsttpZC7CZ53DruC3MAgfznDbASZ7DR6S',
  testnet: '69WiPg3DAQiwdxfncX6wYQ2siKwAe6L9BZthQea3JNMD',
};

export const newChainId = () => toBase58(randomBytes(32));

/** Only the first two have been shared since version 1 on every network. */
const SYSTEM_OBJECTS = [
  { objectId: '0x5', type: '0x3::sui_system::SuiSystemState', version: 1 },
  { objectId: '0x6', type: '0x2::clock::Clock', version: 1 },
  { objectId: '0x8', type: '0x2::random::Random', version: 8 },
  { objectId: '0xa', type: '0x2::address_alias::AddressAliasState', version: 10 },
  { objectId: '0xc', type: '0x2::coin_registry::CoinRegistry', version: 12 },
  { objectId: '0xd', type: '0x2::display_registry::DisplayRegistry', version: 13 },
  { objectId: '0x403', type: '0x2::deny_list::DenyList', version: 4 },
  { objectId: '0xacc', type: '0x2::accumulator::AccumulatorRoot', version: 7 },
];

/** A filter is a package, a module, a type with any type arguments, or a whole type. */
export function isOfType(actual, filter) {
  if (!filter) return true;
  if (filter.split('::').length < 3) return actual.startsWith(`${filter.replace(/^\w+/, id)}::`);
  return actual === normalizeTag(filter) || actual.startsWith(`${normalizeTag(filter)}<`);
}

/** What a test node knows, whatever transport asks. README.md says how tests use it. */
export class Ledger {
  /** Move Registry names to ids. */
  names = {};
  onCall = (_call, _context) => ({});
  onInit = (_call, _context) => ({});
  /** How often a transaction must be asked for in vain before reads see it. */
  lag = 0;
  /** How many events one gRPC request looks at, whether they match or not. */
  scanLimit = 3;

  /** What reads and simulations see. */
  readable = new Chain((objectId) => this.objects.get(objectId));
  /** What validators see. */
  latest = new Chain((objectId) => {
    const changes = this.#unseen.flatMap(({ outcome }) => outcome.changes);
    const change = changes.findLast((change) => change.objectId === objectId);
    return change ? change.after : this.objects.get(objectId);
  });
  #unseen;
  #addressBalances;

  constructor(network, chainId = CHAIN_IDS[network] ?? DIGEST) {
    this.network = network;
    this.reset(chainId);
  }

  /** A new genesis. Scripts and settings stay. */
  reset(chainId) {
    this.chainId = chainId;
    this.objects = new Map();
    this.fields = [];
    /** `{ type, bytes }`, oldest first. */
    this.events = [];
    /** The Move calls of each transaction that was simulated or executed. */
    this.transactions = [];
    /** The outcome of each executed transaction. */
    this.executed = [];
    this.#unseen = [];
    this.#addressBalances = new Map();
    for (const { objectId, type, version } of SYSTEM_OBJECTS) this.#put({ objectId, type, version, owner: 'shared' });
  }

  #put({ objectId, type, content, owner, version }) {
    const object = moveObject({
      objectId: id(objectId),
      version,
      owner: toOwner(owner, version),
      type: normalizeTag(type),
      content: content ?? zeroObject(this.latest, parseTag(type), objectId),
    });
    this.objects.set(object.objectId, object);
    return object.objectId;
  }

  /** `owner` is an address, `shared` or `immutable`. Without `content` its fields are zeros. Gives the whole id. */
  addObject(objectId, type, content, owner = ALICE) {
    return this.#put({ objectId, type, content, owner, version: 1 });
  }

  addCoin(owner, balance = 1_000_000_000_000n, coinType = SUI) {
    const objectId = idFrom(randomBytes(32));
    return this.addObject(objectId, `${COIN}<${coinType}>`, coinContent(objectId, balance), owner);
  }

  /** `modules` maps names to Base64. Nothing is checked. */
  addPackage(packageId, modules, { origins = {}, linkage = {}, version = 1 } = {}) {
    const links = Object.entries({ '0x1': '0x1', '0x2': '0x2', ...linkage }).map(([original, linked]) => [
      id(original),
      { upgradedId: id(linked), upgradedVersion: this.objects.get(id(linked))?.version ?? 1 },
    ]);
    const object = packageObject({
      packageId: id(packageId),
      version,
      bytecode: new Map(Object.entries(modules).map(([name, base64]) => [name, Buffer.from(base64, 'base64')])),
      origins: Object.fromEntries(Object.entries(origins).map(([type, origin]) => [type, id(origin)])),
      linkage: new Map(links),
    });
    this.objects.set(object.objectId, object);
  }

  /** With `childId`, an object field whose child is `value`. */
  addField(parentId, key, value, childId) {
    const keyType = childId ? `0x2::dynamic_object_field::Wrapper<${key.type}>` : key.type;
    const fieldId = deriveDynamicFieldID(id(parentId), keyType, key.bytes);
    const content = Buffer.concat([idBytes(fieldId), key.bytes, childId ? idBytes(childId) : value.bytes]);
    const type = `0x2::dynamic_field::Field<${keyType},${childId ? '0x2::object::ID' : value.type}>`;
    this.removeField(fieldId);
    this.addObject(fieldId, type, content, { parent: parentId });
    if (childId) this.addObject(childId, value.type, value.bytes, { parent: fieldId });
    this.fields.push({ parentId: id(parentId), fieldId, key, value, childId: childId && id(childId) });
    return fieldId;
  }

  removeField(fieldId) {
    this.objects.delete(fieldId);
    this.fields = this.fields.filter((field) => field.fieldId !== fieldId);
  }

  owned(owner, type) {
    const address = id(owner);
    return [...this.objects.values()].filter(
      (object) => object.owner.AddressOwner === address && isOfType(object.type, type),
    );
  }

  /** Funds that an address holds outside coins. They do not lag. */
  addressBalance(owner, coinType) {
    return this.#addressBalances.get(`${id(owner)} ${normalizeTag(coinType)}`) ?? 0n;
  }

  deposit(owner, amount, coinType = SUI) {
    this.#addressBalances.set(`${id(owner)} ${normalizeTag(coinType)}`, this.addressBalance(owner, coinType) + amount);
  }

  balance(owner, coinType) {
    const coinBalance = totalOf(this.owned(owner, `${COIN}<${coinType}>`));
    const addressBalance = this.addressBalance(owner, coinType);
    return { coinType: normalizeTag(coinType), balance: coinBalance + addressBalance, coinBalance, addressBalance };
  }

  /** The objects of one request, of which a transport takes at most `most`. */
  batch(objectIds, most) {
    if (objectIds.length > most) throw new Refusal(`number of batch requests exceed limit of ${most}`);
    return objectIds.map((objectId) => this.objects.get(id(objectId)));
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

  commit(outcome) {
    this.executed.push(outcome);
    for (const { owner, coinType, amount } of outcome.deposits) this.deposit(owner, amount, coinType);
    this.#unseen.push({ outcome, misses: 0 });
    if (this.lag === 0) this.catchUp();
  }

  /** Lets reads see the first `count` transactions that they lag behind. */
  catchUp(count = this.#unseen.length) {
    for (const { outcome } of this.#unseen.splice(0, count)) {
      for (const { objectId, after } of outcome.changes) {
        if (after) this.objects.set(objectId, after);
        else this.objects.delete(objectId);
      }
      this.events.push(...outcome.events);
    }
  }

  /** The outcome of an executed transaction, once reads see it. */
  lookUp(digest) {
    const index = this.#unseen.findIndex(({ outcome }) => outcome.digest === digest);
    if (index !== -1 && this.#unseen[index].misses++ < this.lag) return undefined;
    this.catchUp(index + 1);
    return this.executed.find((outcome) => outcome.digest === digest);
  }
}
