import { Transaction } from '@mysten/sui/transactions';
import { movePackage } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';

const FILES = movePackage('lab', 'lab', {
  m: `
    use sui::{clock::Clock, transfer::Receiving};
    public struct Thing has key, store { id: UID, size: u64 }
    public struct Bound has key { id: UID }
    public struct Late has drop {}
    public struct Potato {}
    public struct Token has copy {}
    public struct Made has copy, drop { size: u64 }
    public struct Holder<T: store> has drop { content: T }
    public fun none() {}
    public fun pair(): (u64, bool) { abort 0 }
    public fun make<T>(): T { abort 0 }
    public fun take<T>(value: T) { abort 0 }
    public fun read<T>(value: &T) { abort 0 }
    public fun write<T>(value: &mut T) { abort 0 }
    public fun read_write<T>(a: &T, b: &mut T) { abort 0 }
    public fun read_take<T>(a: &T, b: T) { abort 0 }
    public fun lend<T>(value: &T): &T { value }
    public fun copyable<T: copy>() {}
    public fun heat(thing: &Thing): Potato { abort 0 }
    public fun receive(thing: Receiving<Thing>) { abort 0 }
    public fun context_first(ctx: &mut TxContext, thing: &mut Thing) { abort 0 }
    public fun context_then_clock(ctx: &mut TxContext, clock: &Clock) { abort 0 }
    fun hidden() {}
    entry fun enter(thing: &Thing) { abort 0 }`,
});

const IDS = { testnet: { packageId: '0x1b', originalId: '0x1a', types: { 'm::Late': '0x1b' } } };

export const [THING, BOUND, POTATO, TOKEN] = ['Thing', 'Bound', 'Potato', 'Token'].map((name) => `0x1a::m::${name}`);
export const [OWNED, SHARED, FROZEN, FOREIGN, UNSTORABLE] = ['0x101', '0x102', '0x103', '0x104', '0x105'];

/** A node with a package, upgraded once, whose functions take values in every way, and with objects of every owner. */
export async function startLab() {
  const node = await startNode();
  await node.deploy(FILES, { lab: { ids: IDS } });
  const signer = node.account();
  const sender = signer.toSuiAddress();
  const owners = { [OWNED]: sender, [SHARED]: 'shared', [FROZEN]: 'immutable', [FOREIGN]: '0xb0b' };
  for (const [objectId, owner] of Object.entries(owners)) node.ledger.addObject(objectId, THING, undefined, owner);
  node.ledger.addObject(UNSTORABLE, BOUND, undefined, sender);
  return { node, ledger: node.ledger, signer, sender };
}

/** `write` gets the transaction and `call('take<u8>', …arguments)`, where a string is an object's id. */
export function labTransaction(sender, write) {
  const tx = new Transaction();
  tx.setSender(sender);
  const call = (text, ...values) => {
    const [, name, type] = /^(\w+)(?:<(.*)>)?$/.exec(text);
    const passed = values.map((value) => (typeof value === 'string' ? tx.object(value) : value));
    return tx.moveCall({ target: `0x1b::m::${name}`, typeArguments: type ? [type] : [], arguments: passed });
  };
  write({ tx, call, sender });
  return tx;
}
