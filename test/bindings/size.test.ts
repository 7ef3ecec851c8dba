import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axelarPackages } from '../support/axelar.ts';
import { createApp, movePackage, publishedToml, REPOSITORY, writeFiles } from '../support/files.ts';
import { bundleOfOneCall } from '../support/size.ts';

const LIMIT = 3000;
const APP_LIMIT = 8000;
/** A real id does not compress. */
const PUBLISHED = publishedToml({ testnet: '0x6f5ae8d3c2b1a09f8e7d6c5b4a39281706f5e4d3c2b1a09f8e7d6c5b4a392817' });

test("one call of the playground's AMM, or of Axelar's gateway, is within the limit", async () => {
  const root = createApp();
  cpSync(join(REPOSITORY, 'playground/move/amm'), join(root, 'amm'), { recursive: true });
  cpSync(axelarPackages(), join(root, 'axelar'), { recursive: true });
  writeFiles(root, { 'amm/Published.toml': PUBLISHED });
  expect((await bundleOfOneCall(root, 'swapA', 'move:amm/pool')).gzipped).toBeLessThanOrEqual(LIMIT);
  expect((await bundleOfOneCall(root, 'approveMessages', 'move:axelar_gateway/gateway')).gzipped).toBeLessThanOrEqual(
    LIMIT,
  );
});

const USUAL_KINDS = [
  'u64',
  'address',
  'String',
  'vector<String>',
  'Option<u128>',
  'Coin<A>',
  'vector<Coin<A>>',
  'Balance<A>',
  'vector<u8>',
  'bool',
];

/** An app of 20 calls, whose parameters are of these kinds in turn, and 6 types. `sizeOf` bundles some of it, or all. */
function appOf(kinds) {
  const kind = (n) => kinds[n % kinds.length];
  const calls = Array.from(
    { length: 20 },
    (_, n) =>
      `public fun call${n}<A>(pool: &mut S${n % 6}<A>, first: ${kind(n)}, second_${n}: ${kind(n * 3)}, clock: &Clock): Coin<A> { abort 0 }`,
  );
  const types = Array.from(
    { length: 6 },
    (_, n) =>
      `public struct S${n}<phantom A> has key { id: UID, reserve_${n}: Balance<A>, name: String, fees: Table<address, u64>, cap: Option<u128> }`,
  );
  const m = `use std::string::String; use sui::{balance::Balance, clock::Clock, coin::Coin, table::Table};
    public fun rename<A>(pool: &mut S0<A>, name: String, tags: vector<String>, cap: Option<u64>) {}
    public fun tag<A, T>(pool: &mut S0<A>, value: T) { abort 0 }
    ${[...types, ...calls].join('\n')}`;
  const root = createApp({ ...movePackage('p', 'p', { m }), 'p/Published.toml': PUBLISHED });
  const all = [...calls.map((_, n) => `call${n}`), ...types.map((_, n) => `S${n}`)];
  return { sizeOf: async (names = all.join()) => (await bundleOfOneCall(root, names, 'move:p/m')).gzipped };
}

test('so is one with strings, vectors and options, and 20 calls with 6 types are within theirs', async () => {
  const { sizeOf } = appOf(USUAL_KINDS);
  expect(await sizeOf('rename')).toBeLessThanOrEqual(LIMIT);
  expect(await sizeOf()).toBeLessThanOrEqual(APP_LIMIT);
});

test('a parameter of type T, and an option of an object, go past those limits, but not past 4.6 and 8.7 kB', async () => {
  const { sizeOf } = appOf([...USUAL_KINDS, 'Option<Coin<A>>', 'A']);
  expect(await sizeOf('tag')).toBeLessThanOrEqual(4600);
  expect(await sizeOf()).toBeLessThanOrEqual(8700);
});

test("the module's size makes no difference", async () => {
  const price =
    'public struct Pool<phantom A> has key { id: UID } public fun mid_price<A>(pool: &Pool<A>, clock: &sui::clock::Clock): u64 { 0 }';
  const others = Array.from(
    { length: 200 },
    (_, n) =>
      `const C${n}: vector<u8> = b"c"; public struct S${n} has key { id: UID } public fun f${n}(s: vector<S${n}>) {}`,
  );
  const sizes = [];
  for (const body of [price, `${price} ${others.join('\n')}`]) {
    const root = createApp({ ...movePackage('p', 'p', { m: body }), 'p/Published.toml': PUBLISHED });
    sizes.push((await bundleOfOneCall(root, 'midPrice', 'move:p/m')).gzipped);
  }
  expect(sizes[1]).toBe(sizes[0]);
  expect(sizes[0]).toBeLessThanOrEqual(LIMIT);
});
