import { bcs } from '@mysten/sui/bcs';
import { id } from '../files.ts';
import { Chain } from './chain.ts';
import { checkCompatibility } from './compatibility.ts';
import { Abort, Failure, mapCommands, upgradeError } from './errors.ts';
import { addAmount, amountOf, Cap, NATIVES, newCoin, parse, Receipt, Ticket, Withdrawal } from './natives.ts';
import { idBytes, idFrom, idIn } from './objects.ts';
import { buildPackage, packageDigest } from './packages.ts';
import { tagOf, withoutReference } from './types.ts';
import { zeroObject, zeroValue } from './values.ts';
import { frameworkName } from './verify.ts';

/**
 * Runs the commands of a transaction that passed the checks. No Move runs: a call does what its native or the test's
 * script says, and else returns zeros. Each command's method takes its arguments and gives the bytes of its results.
 */
export class Session {
  /** Objects by id, as `{ type, content, owner }`. `owner` is left out where it stays the same. */
  written = new Map();
  /** The bytes of each command's results. */
  outputs = [];
  packages = [];
  events = [];
  /** Changes to address balances. */
  deposits = [];
  /** What each slot holds now. One that was moved holds `undefined`. */
  #values = new Map();
  #idCount = 0;

  constructor({ ledger, chain, digest, sender, isSimulation }) {
    Object.assign(this, { ledger, digest, sender, isSimulation });
    this.chain = new Chain(
      (objectId) => this.packages.find((object) => object.objectId === objectId) ?? chain.objectAt(objectId),
    );
  }

  run({ gas, inputs, commands }, gasContent) {
    this.#values.set(gas, { type: gas.type, bytes: gasContent });
    this.outputs = mapCommands(commands, (command) => {
      const passed = command.uses.filter(({ slot }) => slot.kind !== 'context');
      const returns = this[command.kind](command, ...passed.map((use) => this.#take(use))) ?? [];
      for (const [index, slot] of command.results.entries()) {
        this.#values.set(slot, { type: withoutReference(slot.type), bytes: returns[index] });
      }
      return returns;
    });
    for (const slot of [gas, ...inputs.filter(({ isMutable }) => isMutable)]) {
      const value = this.#valueOf(slot);
      if (!value || this.written.has(idIn(value.bytes))) continue;
      this.written.set(idIn(value.bytes), { type: tagOf(value.type), content: value.bytes });
    }
  }

  get storedBytes() {
    const objects = [...this.written.values(), ...this.packages];
    return objects.reduce((sum, { content, objectBcs }) => sum + (content ?? objectBcs).length, 0);
  }

  #valueOf(slot) {
    if (!this.#values.has(slot)) this.#values.set(slot, { type: slot.type, bytes: inputBytes(slot) });
    return this.#values.get(slot);
  }

  #take({ slot, mode }) {
    const value = this.#valueOf(slot);
    if (mode === 'move') this.#values.set(slot, undefined);
    return mode === 'copy' ? { ...value } : value;
  }

  newId() {
    return idFrom(this.ledger.chainId, this.digest, `${this.#idCount++}`);
  }

  /** `owner` is as for `toOwner`. */
  transfer({ type, bytes }, owner) {
    const wasShared = this.chain.objectAt(idIn(bytes))?.owner.Shared;
    if (wasShared && owner !== 'shared') throw new Failure('SharedObjectOperationNotAllowed');
    this.written.set(idIn(bytes), { type: tagOf(type), content: bytes, owner: wasShared ? undefined : owner });
  }

  deposit(owner, coinType, amount) {
    this.deposits.push({ owner, coinType, amount });
  }

  MoveCall({ source, typeArguments, results }, ...values) {
    const place = { package: source.package, module: source.module, function: source.function };
    const call = {
      ...place,
      typeArguments: typeArguments.map(tagOf),
      arguments: values.map(({ type, bytes }) => ({ type: tagOf(type), bytes: Uint8Array.from(bytes) })),
    };
    const native = NATIVES[frameworkName(source)];
    if (native) return native(this, ...values);
    const { returns } = this.#play(this.ledger.onCall, call);
    return returns ?? results.map(({ type }) => zeroValue(this.chain, type, () => this.newId()));
  }

  /** Does what a script says of a call. */
  #play(script, call) {
    const { sender, isSimulation } = this;
    const { returns, abort, failure, events = [], objects = [] } = script(call, { sender, isSimulation }) ?? {};
    if (failure) throw new Failure(failure);
    if (abort) throw new Abort({ package: call.package, module: call.module, function: call.function, ...abort });
    for (const { type, bytes } of events) {
      const eventType = tagOf(this.chain.loadTag(type));
      this.events.push({ type: eventType, bytes, package: call.package, module: call.module, sender });
    }
    for (const object of objects) this.#write(object);
    return { returns };
  }

  #write({ type: tag, objectId: given, fields, owner }) {
    const objectId = given ? id(given) : this.newId();
    const existing = this.chain.objectAt(objectId);
    const type = this.chain.loadTag(tag ?? existing.type);
    const content = fields
      ? Buffer.concat([idBytes(objectId), fields])
      : (existing?.content ?? zeroObject(this.chain, type, objectId));
    if (existing && !owner) this.written.set(objectId, { type: tagOf(type), content });
    else this.transfer({ type, bytes: content }, owner ?? this.sender);
  }

  TransferObjects(_, ...values) {
    for (const object of values.slice(0, -1)) this.transfer(object, idIn(values.at(-1).bytes));
  }

  SplitCoins(_, coin, ...amounts) {
    return amounts.map(amountOf).map((amount) => {
      addAmount(coin, -amount);
      return newCoin(this, amount);
    });
  }

  MergeCoins(_, coin, ...others) {
    for (const other of others) addAmount(coin, amountOf(other));
  }

  MakeMoveVec(_, ...elements) {
    const length = bcs.uleb128().serialize(elements.length).toBytes();
    return [Buffer.concat([length, ...elements.map(({ bytes }) => bytes)])];
  }

  Publish({ source }) {
    const object = buildPackage(this.chain, source, { packageId: this.newId() });
    this.#install(object, new Map());
    return [Cap.serialize({ id: this.newId(), package: object.objectId, version: 1, policy: 0 }).toBytes()];
  }

  Upgrade({ source }, given) {
    const ticket = parse(Ticket, given);
    if (ticket.package !== source.package) {
      throw upgradeError('PackageIDDoesNotMatch', { payload: { packageId: source.package, ticketId: ticket.package } });
    }
    const digest = packageDigest(source);
    if (Buffer.compare(digest, ticket.digest) !== 0) throw upgradeError('DigestDoesNotMatch', { payload: { digest } });
    const previous = this.chain.packageAt(source.package);
    const object = buildPackage(this.chain, source, { packageId: this.newId(), previous });
    checkCompatibility(previous.modules, object.package.modules, ticket.policy);
    this.#install(object, previous.modules);
    return [Receipt.serialize({ cap: ticket.cap, package: object.objectId }).toBytes()];
  }

  /** Only a module that is new has its `init` run. */
  #install(object, oldModules) {
    this.packages.push(object);
    for (const { name, functions } of object.package.modules.values()) {
      if (!functions.has('init') || oldModules.has(name)) continue;
      this.#play(this.ledger.onInit, { package: object.objectId, module: name, function: 'init' });
    }
  }
}

function inputBytes({ kind, bytes, object, withdrawal }) {
  if (kind === 'withdrawal')
    return Withdrawal.serialize({ owner: withdrawal.owner, limit: withdrawal.amount }).toBytes();
  if (kind !== 'receiving') return bytes ?? object.content;
  return Buffer.concat([idBytes(object.objectId), bcs.u64().serialize(object.version).toBytes()]);
}
