import assert from 'node:assert/strict';
import { bcs } from '@mysten/sui/bcs';
import { Transaction } from '@mysten/sui/transactions';
import { describeCommands } from '../test/support/transactions.ts';
import { load, madeApp, PACKAGE_ID } from './apps.ts';
import { generateBoth } from './commands.ts';
import { inTurn, millisecondsOf, type Row } from './measure.ts';

const { Address } = bcs;
const [u64, u128] = [bcs.u64(), bcs.u128()];

const Traded = bcs.struct('Traded', {
  ...{ pool: Address, maker: Address, taker: Address, order: u128, price: u128 },
  ...{ base: u64, quote: u64, fee: u64, rebate: u64, time: u64, epoch: u64, is_bid: bcs.bool() },
});
const Order = bcs.struct('Order', {
  owner: Address,
  price: u64,
  size: u64,
  note: bcs.string(),
  proof: bcs.byteVector(),
  side: bcs.enum('Side', { Bid: null, Ask: null }),
});
const Balance = bcs.struct('Balance', { value: u64 });
const Pool = bcs.struct('Pool', {
  ...{ id: Address, a: Balance, b: Balance, fee: u64, name: bcs.string(), admin: bcs.option(Address) },
  ...{
    orders: bcs.vector(Order),
    index: bcs.struct('Table', { id: Address, size: u64 }),
    tags: bcs.vector(bcs.string()),
  },
});

const big = (seed: number): bigint => 1_700_000_000_000n + BigInt(seed) * 987_654_321n;
const EVENT = Traded.serialize({
  ...{ pool: PACKAGE_ID, maker: PACKAGE_ID, taker: PACKAGE_ID, order: big(1) << 70n, price: big(2) << 30n },
  ...{ base: big(3), quote: big(4), fee: 2500n, rebate: 0n, time: big(5), epoch: 812n, is_bid: true },
}).toBytes();
const OBJECT = Pool.serialize({
  ...{
    id: PACKAGE_ID,
    a: { value: big(1) },
    b: { value: big(2) },
    fee: 30n,
    name: 'SUI–USDC, the deep one',
    admin: PACKAGE_ID,
  },
  orders: Array.from({ length: 10 }, (_, n) => ({
    owner: PACKAGE_ID,
    price: big(n),
    size: big(n + 1),
    note: `order ${n}`,
    proof: new Uint8Array(32).fill(n),
    side: { Bid: true },
  })),
  index: { id: PACKAGE_ID, size: 10n },
  tags: ['stable', 'incentivised', 'v3'],
}).toBytes();

/** Holds each result, so that no decoding can be optimised away. */
export const sink: unknown[] = [];

export async function* decoding(): AsyncGenerator<Row> {
  const root = madeApp(2);
  await generateBoth(root);
  const made = await load(root, 'ours/made/m1.js');
  const cases = [
    ['Decode a 12-field event', made.Traded, Traded, EVENT],
    ['Decode a nested object', made.Pool, Pool, OBJECT],
  ] as const;
  // The SDK gives wide integers as strings.
  const asText = (value: unknown): string =>
    JSON.stringify(value, (key, inner) =>
      key === '$kind' ? undefined : typeof inner === 'bigint' ? `${inner}` : inner,
    );
  // Both are used before either is timed: an app decodes more than one type, which costs shared code its shortcuts.
  for (const [, ours, theirs, bytes] of cases) {
    for (let round = 0; round < 2000; round++) assert.equal(asText(ours.parse(bytes)), asText(theirs.parse(bytes)));
  }
  for (const [work, ours, theirs, bytes] of cases) {
    const times = Math.round(2e6 / bytes.length);
    const sample = (type: { parse(bytes: Uint8Array): unknown }): number =>
      (1000 / times) *
      millisecondsOf(() => {
        for (let round = 0; round < times; round++) sink[round & 15] = type.parse(bytes);
      });
    yield {
      work,
      unit: 'µs',
      beside: '@mysten/bcs',
      ...(await inTurn(
        21,
        () => sample(ours),
        () => sample(theirs),
        3,
      )),
    };
  }
}

export async function* calls(): AsyncGenerator<Row> {
  const root = madeApp(1);
  await generateBoth(root);
  const [ours, theirs] = [await load(root, 'ours/made/m0.js'), await load(root, 'theirs/made/m0.ts')];
  const build = (module: typeof ours, more: object): Transaction[] =>
    Array.from({ length: 100 }, () => {
      const tx = new Transaction();
      for (let index = 0; index < 10; index++) {
        const values = { pool: PACKAGE_ID, input: tx.gas, amount: 1000n + BigInt(index), to: PACKAGE_ID };
        tx.add(module.trade_0({ ...more, typeArguments: ['0x2::sui::SUI', '0x9::usd::USD'], arguments: values }));
      }
      return tx;
    });
  const [buildOurs, buildTheirs] = [
    (): Transaction[] => build(ours, {}),
    (): Transaction[] => build(theirs, { package: PACKAGE_ID }),
  ];
  assert.deepEqual(describeCommands(buildOurs()[0]!.getData()), describeCommands(buildTheirs()[0]!.getData()));
  const samples = await inTurn(
    21,
    () => millisecondsOf(buildOurs),
    () => millisecondsOf(buildTheirs),
    3,
  );
  yield {
    work: 'Add 1,000 calls, 10 to a transaction',
    unit: 'ms',
    beside: '@mysten/codegen',
    ...samples,
  };
}
