import { bcs } from '@mysten/sui/bcs';
import { coinWithBalance, Inputs, Transaction } from '@mysten/sui/transactions';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { createFolder, id, movePackage, publishedToml } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { importShop, startShopNode } from '../support/shop.ts';
import { checkedCommands, commandsOf, describeCommands, kept, transactionWith } from '../support/transactions.ts';

const SUI = '0x2::sui::SUI';
const PLAIN_FILES = {
  ...movePackage(
    'p',
    'p',
    {
      plain: `
          public fun small(n: u8) {} public fun wide(n: u64) {} public fun flag(b: bool) {} public fun place(a: address) {}
          public fun text(s: std::string::String) {} public fun ascii(s: std::ascii::String) {} public fun bytes(b: vector<u8>) {}
          public fun maybe(o: Option<u64>) {} public fun twice(o: Option<Option<u8>>) {} public fun places(v: vector<Option<address>>) {}
          public fun system(
              _a: &mut sui_system::sui_system::SuiSystemState, _b: &sui::clock::Clock, _c: &sui::random::Random,
              _d: &mut sui::address_alias::AddressAliasState, _e: &mut sui::coin_registry::CoinRegistry,
              _f: &sui::display_registry::DisplayRegistry, _g: &mut sui::deny_list::DenyList, _h: &sui::accumulator::AccumulatorRoot,
              _ctx: &TxContext,
          ) {}`,
    },
    '[dependencies]\nsui_system = { system = "sui_system" }\n',
  ),
  'p/Published.toml': publishedToml({ testnet: '0xa1' }),
};

async function startPlainNode() {
  const node = await startNode();
  await node.deploy(PLAIN_FILES);
  return node;
}

let [store, gold, sui, coin, option, string, plain] = [];
beforeAll(async () => {
  ({ store, gold, sui, coin, option, string } = await importShop());
  ({ plain } = await importBindings({ plain: 'move:p/plain' }, { root: createFolder(PLAIN_FILES) }));
});

describe('plain values', () => {
  const bytesOf = async (name, value) =>
    /#(\w*)/.exec(await checkedCommands(await startPlainNode(), plain[name]({ arguments: [value] })))[1];

  test.for([
    ['small', 0, '00'],
    ['wide', 0n, '0000000000000000'],
    ['wide', 258, '0201000000000000'],
    ['wide', '18446744073709551615', 'ffffffffffffffff'],
    ['flag', false, '00'],
    ['text', '', '00'],
    ['place', '0xAb', `${'0'.repeat(62)}ab`],
    ['bytes', [1, 2], '020102'],
    ['bytes', Buffer.alloc(128), `8001${'00'.repeat(128)}`],
    ['maybe', null, '00'],
    ['maybe', 0, '010000000000000000'],
    ['twice', { Some: null }, '0100'],
    ['twice', { $kind: 'Some', Some: 0 }, '010100'],
    ['places', [null, '0x1'], `020001${'0'.repeat(63)}1`],
    ['wide', bcs.u64().serialize(1), '0100000000000000'],
  ])('%s takes %o', async ([name, value, bytes]) => expect(await bytesOf(name, value)).toBe(bytes));

  test.for([
    ...[256, -1, 1.5, Number.NaN, '1', null, undefined, true].map((value) => ['small', value]),
    ...[2n ** 64n, -1n, 2 ** 53, 0.5, '', ' 1', '1.0', '0x10', '1e3', '-1', []].map((value) => ['wide', value]),
    ...['', '0x', '12', '0xg', `0x${'1'.repeat(65)}`, '0x1\n', 1].map((value) => ['place', value]),
    ...[[256], 'ab', new Uint16Array(1), new Array(2)].map((value) => ['bytes', value]),
    // Keys and curve points have such a method, and their bytes lack the length.
    ['bytes', { toBytes: () => new Uint8Array(32) }],
    ['flag', 0],
    ['text', '\ud800'],
    ['ascii', 'é'],
    ['maybe', undefined],
    ['twice', 1],
  ])('%s refuses %o', ([name, value]) => {
    expect(() => plain[name]({ arguments: [value] })).toThrow(
      new RegExp(`^p::plain::${name} argument \\w(\\[0\\])?: expected`),
    );
  });

  test('an array may hold serialized values', async () => {
    const serialized = bcs.option(bcs.Address).serialize(null);
    expect(await checkedCommands(await startPlainNode(), plain.places({ arguments: [[serialized, null]] }))).toEqual([
      'vector<0x1::option::Option<address>>[#00, #00]',
      '0xa1::plain::places(r0)',
    ]);
  });

  test('an error names the element', () => {
    expect(() => plain.places({ arguments: { v: [null, 'x'] } })).toThrow(
      'p::plain::places argument v[1]: expected an address, got "x"',
    );
  });

  test('an error names a bigint, and a key that no parameter has', () => {
    expect(() => plain.small({ arguments: [30n] })).toThrow('expected a number, as for any u8, got the bigint 30n');
    expect(() => plain.small({ arguments: { N: 1 } })).toThrow('argument n: expected a value, got the unknown key "N"');
    expect(commandsOf(plain.small({ arguments: { n: 1, spare: 2 } }))).toHaveLength(1);
  });

  test('the counts of arguments and type arguments are checked', () => {
    expect(() => plain.small({ arguments: [1, 2] })).toThrow(
      'p::plain::small arguments: expected an array of 1, got an array of 2',
    );
    expect(() => store.change({ arguments: ['0x1'] })).toThrow(
      'shop::store::change typeArguments: expected an array of 1',
    );
    expect(() => store.change({ typeArguments: [store.Store], arguments: ['0x1'] })).toThrow(
      'expected a tag or a whole type',
    );
  });
});

test("system objects are filled in with the signature's mutability, and only two with a version", async () => {
  await checkedCommands(await startPlainNode(), plain.system());
  const { inputs } = transactionWith(plain.system()).getData();
  const shared = (objectId, mutable) => ({
    Object: { SharedObject: { objectId: id(objectId), initialSharedVersion: 1, mutable } },
  });
  const unresolved = (objectId, mutable) => ({
    $kind: 'UnresolvedObject',
    UnresolvedObject: { objectId: id(objectId), mutable },
  });
  expect(inputs.slice(0, 2)).toMatchObject([shared('0x5', true), shared('0x6', false)]);
  expect(inputs.slice(2)).toEqual([
    ...[unresolved('0x8', false), unresolved('0xa', true), unresolved('0xc', true), unresolved('0xd')],
    ...[unresolved('0x403', true), unresolved('0xacc', false)],
  ]);
});

test('results chain, destructure, and go to the SDK', async () => {
  const tx = new Transaction();
  const [payment] = tx.splitCoins(tx.gas, [5]);
  const [item, receipt] = tx.add(store.buy({ typeArguments: [sui.SUI], arguments: { store: '0x51', payment } }));
  tx.add(store.settle({ arguments: { receipt } }));
  tx.transferObjects([item], '0x1');
  expect(describeCommands(await (await startShopNode()).check(tx))).toEqual([
    'SplitCoins',
    `0x7a::store::buy<${SUI}>(0x51, r0.0, 0x6)`,
    '0x7a::store::settle(r1.1)',
    'TransferObjects',
  ]);
});

test("any place takes the SDK's arguments and thunks", async () => {
  const node = await startShopNode();
  node.ledger.deposit('0xa11ce', 1n, SUI);
  const buy = (payment) => (tx) => {
    const [item, receipt] = tx.add(store.buy({ typeArguments: [SUI], arguments: ['0x51', payment] }));
    tx.add(store.settle({ arguments: [receipt] }));
    tx.transferObjects([item], '0xa11ce');
  };
  const change = () =>
    store.change({
      typeArguments: [SUI],
      arguments: [Inputs.SharedObjectRef({ objectId: '0x51', initialSharedVersion: 1, mutable: true })],
    });
  const tx = transactionWith(
    (tx) => tx.add(coin.value({ typeArguments: [SUI], arguments: [tx.gas] })),
    buy(coinWithBalance({ balance: 5 })),
    buy(async (tx) => {
      await Promise.resolve();
      return tx.add(change());
    }),
    (tx) => tx.add(store.fund({ typeArguments: [SUI], arguments: [tx.withdrawal({ amount: 1 })] })),
  );
  const commands = describeCommands(await node.check(tx));
  expect(commands.filter((command) => command.includes(`<${SUI}>`))).toEqual([
    `0x2::coin::value<${SUI}>(gas)`,
    `0x7a::store::buy<${SUI}>(0x51, r1.0, 0x6)`,
    `0x7a::store::change<${SUI}>(0x51)`,
    `0x7a::store::buy<${SUI}>(0x51, r5, 0x6)`,
    `0x7a::store::fund<${SUI}>(withdrawal)`,
  ]);
});

test('a struct without key takes no id, and an object takes nothing but one', () => {
  expect(() => store.settle({ arguments: ['0x1'] })).toThrow(
    'argument receipt: expected the result of a call, got "0x1"',
  );
  expect(() => store.settle({ arguments: [{ paid: 1 }] })).toThrow('got object. Get one from store.buy.');
  expect(() => store.change({ typeArguments: [SUI], arguments: ['pool'] })).toThrow(
    'argument store: expected an object id',
  );
});

describe('vectors and options of objects', () => {
  const [BAR, VOUCHER] = ['0x7d::gold::Bar', '0x7a::store::Voucher'];

  test('are made by commands that name the element type, also when empty', async () => {
    const node = await startShopNode();
    for (const [objectId, type] of Object.entries({ '0xb1': BAR, '0xb2': BAR, '0xcc': VOUCHER }))
      node.ledger.addObject(objectId, type);
    expect(await checkedCommands(node, store.melt({ arguments: [['0xb1', '0xb2'], '0xcc'] }))).toEqual([
      `vector<${BAR}>[0xb1, 0xb2]`,
      `0x1::option::some<${VOUCHER}>(0xcc)`,
      '0x7a::store::melt(r0, r1)',
    ]);
    expect(await checkedCommands(node, store.melt({ arguments: [[], null] }))).toEqual([
      `vector<${BAR}>[]`,
      `0x1::option::none<${VOUCHER}>()`,
      '0x7a::store::melt(r0, r1)',
    ]);
  });

  test('an element is wrapped, and an option is not', async () => {
    const wrapsIn = async (callIn) => {
      const node = await startShopNode();
      node.ledger.addObject('0xcc', VOUCHER);
      const commands = await checkedCommands(node, (tx) => tx.add(callIn(tx)));
      return commands.filter((command) => command.includes('option::some')).length;
    };
    const melting = (voucher) => wrapsIn((tx) => store.melt({ arguments: [[], voucher(tx)] }));
    const tipping = (coin) => wrapsIn((tx) => store.tip({ typeArguments: [SUI], arguments: [coin(tx)] }));
    expect(await melting((tx) => tx.add(store.print()))).toBe(1);
    expect(await melting((tx) => tx.add(store.print())[0])).toBe(1);
    expect(await melting(() => store.print())).toBe(1);
    expect(await melting((tx) => tx.object('0xcc'))).toBe(1);
    expect(await tipping((tx) => tx.splitCoins(tx.gas, [1])[0])).toBe(1);
    expect(await tipping(() => coinWithBalance({ balance: 1 }))).toBe(1);
    expect(await melting(() => store.find())).toBe(0);
    expect(await melting(() => option.none({ typeArguments: [store.Voucher] }))).toBe(0);
    expect(await melting((tx) => tx.object.option({ type: VOUCHER, value: null }))).toBe(0);
    expect(await melting((tx) => tx.object.option({ type: VOUCHER, value: '0xcc' }))).toBe(1);
  });

  test('a vector of plain values may hold results', async () => {
    const price = store.price({ typeArguments: [SUI], arguments: ['0x51', 'a'] });
    expect((await checkedCommands(await startShopNode(), store.sum({ arguments: [[price, 1]] }))).slice(1)).toEqual([
      'vector<u64>[r0, #0100000000000000]',
      '0x7a::store::sum(r1)',
    ]);
  });
});

describe('a parameter of type T', () => {
  let node;
  beforeEach(async () => {
    node = await startShopNode();
    node.ledger.addObject('0xb1', '0x7d::gold::Bar');
  });
  const wrapAll = (type, contents, extra) => store.wrapAll({ typeArguments: [type], arguments: [contents, extra] });
  const wrap = (type, content) => store.wrap({ typeArguments: [type], arguments: { content } });
  const wrapped = async (type, content) => {
    // A box lacks `store`, so only a view may leave one behind.
    node.ledger.onCall = ({ arguments: [{ bytes }] }) => ({
      returns: [Uint8Array.of(...new Uint8Array(32), ...bytes)],
    });
    const tx = transactionWith(wrap(type, content));
    await node.client().core.simulateTransaction({ transaction: tx, checksEnabled: false });
    return describeCommands(tx.getData()).at(-1).replace(/.*\(/, '(');
  };

  test('takes a plain value when its type argument is pure', async () => {
    expect(await wrapped('u8', 7)).toBe('(#07)');
    expect(await wrapped('address', '0x1')).toBe(`(#${'0'.repeat(63)}1)`);
    expect(await wrapped(`vector<${id('0x1')}::string::String>`, ['a'])).toBe('(#010161)');
    expect(await wrapped(string.String, 'a')).toBe('(#0161)');
    expect(await wrapped(option.Option('u8'), null)).toBe('(#00)');
  });

  test('takes an id when it is an object', async () => {
    expect(await wrapped(gold.Bar, '0xb1')).toBe('(0xb1)');
    expect(await wrapped('0x7d::gold::Bar', '0xb1')).toBe('(0xb1)');
    expect(() => wrap(store.Key, '0xb1')).toThrow('the result of a call');
    expect(() => wrap('vector<u8', [1])).toThrow('type tag: expected');
  });

  test('decides how vectors and options of it are passed', async () => {
    expect(await checkedCommands(node, wrapAll('u8', Uint8Array.of(1), 2))).toEqual([
      '0x7a::store::wrap_all<u8>(#0101, #0102)',
    ]);
    node.ledger.addObject('0xcc', '0x2::coin::Coin<0x7d::gold::GOLD>');
    expect((await checkedCommands(node, wrapAll(coin.Coin(gold.GOLD), ['0xcc'], null))).slice(0, 2)).toEqual([
      'vector<0x2::coin::Coin<0x7d::gold::GOLD>>[0xcc]',
      '0x1::option::none<0x2::coin::Coin<0x7d::gold::GOLD>>()',
    ]);
  });
});

test('the framework is callable, by position', async () => {
  const node = await startShopNode();
  const split = (tx) => tx.add(kept(coin.split({ typeArguments: [SUI], arguments: [tx.gas, 1n] })));
  expect(await checkedCommands(node, split)).toContain(`0x2::coin::split<${SUI}>(gas, #0100000000000000)`);
});

test('a type whose arguments double at each level is refused at once', async () => {
  const levels = Array.from({ length: 22 }, (_, n) => `public struct S${n + 1}<T> { x: S${n}<P<T, T>> }`);
  const body = `public struct P<A, B> { a: A, b: B } public struct S0<T> { x: T } ${levels.join(' ')}`;
  const { m } = await importBindings({ m: 'move:p/m' }, { root: createFolder(movePackage('p', 'p', { m: body })) });
  expect(m.S1('u8').parse(Uint8Array.of(1, 2))).toEqual({ x: { x: { a: 1, b: 2 } } });
  expect(() => m.S22('u8').parse(new Uint8Array(8))).toThrow('is nested more than Sui allows');
  expect(() => m.S22('u8').serialize({})).toThrow('is nested more than Sui allows');
});

test('a transaction of the greatest allowed size builds', async () => {
  const pings = Array.from({ length: 1023 }, () => store.ping());
  expect(await checkedCommands(await startShopNode(), ...pings)).toHaveLength(1023);
});
