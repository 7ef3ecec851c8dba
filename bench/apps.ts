import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createApp, movePackage, publishedToml } from '../test/support/files.ts';

export const PACKAGE_ID = '0x6f5ae8d3c2b1a09f8e7d6c5b4a39281706f5e4d3c2b1a09f8e7d6c5b4a392817';

/** A module of middling size: 4 types, 3 constants and 13 functions with bodies, in chains of ten that use each other's types. */
export function madeModule(index: number, revision = 0): string {
  const body = Array.from(
    { length: 8 },
    (_, line) => `    assert!(amount + ${line} > pool.fee, EZero); // step ${line}`,
  ).join('\n');
  const functions = Array.from(
    { length: 10 },
    (_, number) => `
/// Trades at most \`amount\`, variant ${number}.
public fun trade_${number}<A, B>(pool: &mut Pool<A, B>, input: Coin<A>, amount: u64, to: address, clock: &Clock, ctx: &mut TxContext): Coin<B> {
${body}
    abort 0
}`,
  );
  return `use std::string::String;
use sui::{balance::Balance, clock::Clock, coin::Coin, table::Table};

/// The amount is zero.
const EZero: u64 = 1;
#[error] const ELate: vector<u8> = b"Too late";
const REVISION: u32 = ${revision};

public struct Pool<phantom A, phantom B> has key {
    id: UID, a: Balance<A>, b: Balance<B>, fee: u64, name: String, admin: Option<address>,
    orders: vector<Order>, index: Table<address, made::m${index % 10 === 0 ? index : index - 1}::Order>, tags: vector<String>,
}
public struct Order has copy, drop, store { owner: address, price: u64, size: u64, note: String, proof: vector<u8>, side: Side }
public enum Side has copy, drop, store { Bid, Ask }
public struct Traded has copy, drop {
    pool: address, maker: address, taker: address, order: u128, price: u128,
    base: u64, quote: u64, fee: u64, rebate: u64, time: u64, epoch: u64, is_bid: bool,
}
${functions.join('\n')}

public fun mid_price<A, B>(pool: &Pool<A, B>, clock: &Clock): u64 { abort 0 }
public fun tag<A, B, T: store>(pool: &mut Pool<A, B>, value: T) { abort 0 }
public fun rename<A, B>(pool: &mut Pool<A, B>, name: String, tags: vector<String>, admin: Option<address>) { abort 0 }`;
}

/** An app with the package `made`, of so many modules, in its folder `made`. */
export function madeApp(count: number, files: Record<string, string> = {}): string {
  const modules = Object.fromEntries(Array.from({ length: count }, (_, index) => [`m${index}`, madeModule(index)]));
  return createApp(
    {
      ...movePackage('made', 'made', modules),
      'made/Published.toml': publishedToml({ testnet: PACKAGE_ID }),
      ...files,
    },
    ['vite'],
  );
}

// biome-ignore lint/suspicious/noExplicitAny: the modules are generated while the benchmark runs.
export function load(root: string, path: string): Promise<any> {
  return import(pathToFileURL(join(root, path)).href);
}
