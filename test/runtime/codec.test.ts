import { BcsType } from '@mysten/bcs';
import { bcs } from '@mysten/sui/bcs';
import * as fc from 'fast-check';
import { fromJson, toJson } from 'vite-plugin-sui-move/runtime';
import { beforeAll, describe, expect, test } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { createFolder, id, movePackage } from '../support/files.ts';
import { importShop } from '../support/shop.ts';

const hex = (text) => Uint8Array.from(Buffer.from(text, 'hex'));
let [shop, store, gold, coin, option, string] = [];
beforeAll(async () => {
  ({ shop, store, gold, coin, option, string } = await importShop());
});

describe('decoding refuses', () => {
  const UID = '00'.repeat(32);
  test.for([
    ['short input', () => store.Receipt, '01', 'store::Receipt.paid: the input ends at byte 1'],
    [
      'trailing bytes',
      () => store.Voucher,
      `${UID}00`,
      "1 bytes are left over. Pass an object's `content`, not its `objectBcs`",
    ],
    ['a bad boolean', () => store.Box('bool'), `${UID}02`, '.content: 2 is not a boolean'],
    ['a bad variant', () => store.State, '02', '2 is not the tag of one of its 2 variants'],
    ['a bad option', () => option.Option('u8'), '020101', '2 is not the tag of an option'],
    ['invalid UTF-8', () => store.Item, `${UID}02c328`, 'store::Item.name: the string is not valid UTF-8'],
    ['a non-ASCII ascii::String', () => store.Box('0x1::ascii::String'), `${UID}02c3a9`, 'not ASCII'],
    [
      'a length beyond the input',
      () => store.Box('vector<vector<u64>>'),
      `${UID}01ffffffff0f`,
      '.content[0]: a length of 4294967295 is given, but only 0 bytes',
    ],
    ['a padded length', () => string.String, '8000', 'not in its shortest form'],
    ['an endless length', () => string.String, 'ffffffffffffff01', 'not in its shortest form'],
    ['a type argument with no layout', () => store.Box('0x9::a::B'), UID, 'The layout of 0x9::a::B is not known'],
  ])('%s', ([, type, bytes, message]) => expect(() => type().parse(hex(bytes))).toThrow(message));

  test('anything but bytes', () => {
    expect(() => store.Item.parse(undefined)).toThrow('expected a Uint8Array, got undefined');
  });
});

test('encoding names the path of a bad field, and wants exactly one variant', () => {
  expect(() => store.State.serialize({ Closed: { until: -1 } })).toThrow('store::State.Closed.until: expected');
  for (const value of [
    {},
    { Open: true, Closed: { until: 1 } },
    { $kind: 'Closed', Open: true },
    { Ajar: true },
    null,
  ]) {
    expect(() => store.State.serialize(value)).toThrow('exactly one of the variants Open, Closed');
  }
});

test('a missing field names the stray key beside it, and a stray key alone is passed over', () => {
  expect(() => store.Receipt.serialize({ Paid: 1 })).toThrow(
    'store::Receipt.paid: expected a value, got the unknown key "Paid"',
  );
  expect(() => store.State.serialize({ Closed: { till: 1 } })).toThrow('the unknown key "till"');
  expect(() => store.Receipt.serialize({})).toThrow('got undefined');
  expect(store.Receipt.serialize({ paid: 1, note: 'x' }).parse()).toEqual({ paid: 1n });
});

test('a generic type that also decodes still has the methods of a function', () => {
  const { Store } = store;
  const made = [Store.bind(null, gold.GOLD)(), Store.call(null, gold.GOLD), Store.apply(null, [gold.GOLD])];
  expect(made.map((type) => type.typeTag())).toEqual(Array(3).fill(Store(gold.GOLD).typeTag()));
});

test('a byte-order mark in a string is kept, and decoded bytes are a copy', () => {
  expect(string.String.parse(hex('04efbbbf61'))).toBe('\ufeffa');
  const input = Buffer.from('010105', 'hex');
  const value = option.Option('vector<u8>').parse(input);
  input.fill(0);
  expect(value).toStrictEqual(Uint8Array.of(5));
});

test("a generated type is a BcsType that nests in the SDK's", () => {
  for (const type of [store.Sold(gold.GOLD), store.Sold]) {
    expect(type).toBeInstanceOf(BcsType);
    const list = bcs.struct('List', { sales: bcs.vector(type), last: bcs.u8() });
    const value = { sales: [{ price: 1n }, { price: 2n }], last: 9 };
    expect(list.parse(list.serialize(value).toBytes())).toEqual(value);
    expect(type.fromHex('0100000000000000')).toEqual({ price: 1n });
    expect(type.serialize({ price: 3 }).parse()).toEqual({ price: 3n });
    // The buffer goes on where the input ends.
    expect(() => bcs.vector(type).parse(hex('010100000000000000').subarray(0, 5))).toThrow();
  }
});

test('tags are normalised, and keep phantom arguments in place', () => {
  const tag = `${id('0x7a')}::store::Box<${id('0x2')}::coin::Coin<${id('0x7d')}::gold::GOLD>>`;
  expect(store.Box(coin.Coin(gold.GOLD)).typeTag()).toBe(tag);
  expect(store.Box('0x2::coin::Coin< 0x7D::gold::GOLD >').typeTag()).toBe(tag);
  expect(store.Store('0x2::sui::SUI').is(`0x7a::store::Store<${id('0x2')}::sui::SUI>`)).toBe(true);
  expect(store.Store('0x2::sui::SUI').is('0x7a::store::Store<0x7d::gold::GOLD>')).toBe(false);
  expect(store.Store.is('0x7a::store::Store<0x7d::gold::GOLD>')).toBe(true);
  for (const other of ['0x7a::store::StoreFront', '0x7b::store::Store<u8>', 'package'])
    expect(store.Store.is(other)).toBe(false);
  expect(() => store.Store()).toThrow('expected 1 type arguments');
  expect(store.Box.parse).toBeUndefined();
});

test('typeFromTag builds a type from a tag of any network', () => {
  const tag = `${id('0x3a')}::store::Box<vector<${id('0x3d')}::gold::Bar>>`;
  expect(shop.typeFromTag(tag).typeTag()).toBe(tag);
  expect(shop.typeFromTag(tag).parse(hex(`${'00'.repeat(32)}00`))).toEqual({ id: id('0x0'), content: [] });
  expect(shop.typeFromTag('0x7a::store::Sold<0x9::any::COIN>').parse(hex('0500000000000000'))).toEqual({ price: 5n });
  expect(shop.typeFromTag('0x2::balance::Balance<0x2::sui::SUI>').parse(hex('0500000000000000'))).toEqual({
    value: 5n,
  });
  expect(shop.typeFromTag('vector<0x1::option::Option<u8>>').parse(hex('0100'))).toEqual([null]);
  expect(() => shop.typeFromTag('0x7a::store::Box<0x9::a::B>')).toThrow('neither declares nor mentions 0x9::a::B');
  expect(() => shop.typeFromTag('0x3a::store::Voucher')).toThrow('0x3a::store::Voucher');
  expect(() => shop.typeFromTag(tag, { network: 'testnet' })).toThrow('neither declares');
});

describe('against @mysten/bcs, on random layouts', () => {
  const same = (value) => value;
  const leaf = (move, reference, values, toReference = same) => ({ move, reference, values, toReference });
  const wide = (bits) => leaf(`u${bits}`, bcs[`u${bits}`](), fc.bigInt(0n, 2n ** BigInt(bits) - 1n));
  const LEAVES = [
    leaf('bool', bcs.bool(), fc.boolean()),
    ...[16, 32].map((bits) => leaf(`u${bits}`, bcs[`u${bits}`](), fc.nat(2 ** bits - 1))),
    ...[64, 128, 256].map(wide),
    leaf(
      'address',
      bcs.Address,
      fc.bigInt(0n, 2n ** 256n - 1n).map((value) => id(value.toString(16))),
    ),
    leaf(
      'std::string::String',
      bcs.string(),
      fc.oneof(fc.string({ unit: 'binary' }), fc.string({ maxLength: 200, size: 'max' })),
    ),
    leaf('vector<u8>', bcs.byteVector(), fc.uint8Array({ maxLength: 200, size: 'max' })),
  ];
  const { shape } = fc.letrec((tie) => ({
    shape: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...LEAVES),
      fc.record({
        kind: fc.constantFrom('vector', 'option', 'struct', 'tuple', 'enum'),
        parts: fc.array(tie('shape'), { minLength: 1, maxLength: 4 }),
      }),
    ),
  }));

  /** The Move type, the SDK's type, a generator of our values, and their translation into the SDK's. */
  function realise(node, declarations) {
    if (node.move) return node;
    const parts = node.parts.map((part) => realise(part, declarations));
    const [first] = parts;
    const name = `T${declarations.length}`;
    const byField = (pick) => Object.fromEntries(parts.map((part, index) => [`F${index}`, pick(part, `F${index}`)]));
    if (node.kind === 'vector') {
      return leaf(
        `vector<${first.move}>`,
        bcs.vector(first.reference),
        fc.array(first.values, { maxLength: 3 }),
        (list) => list.map(first.toReference),
      );
    }
    if (node.kind === 'option') {
      const isNested = first.move.startsWith('Option');
      const some = isNested ? first.values.map((Some) => ({ $kind: 'Some', Some })) : first.values;
      const toReference = (value) => (value === null ? [] : [first.toReference(isNested ? value.Some : value)]);
      return leaf(`Option<${first.move}>`, bcs.vector(first.reference), fc.option(some), toReference);
    }
    if (node.kind === 'tuple') {
      declarations.push(`public struct ${name}(${parts.map(({ move }) => move)});`);
      const toReference = (values) => values.map((value, index) => parts[index].toReference(value));
      return leaf(
        name,
        bcs.tuple(parts.map(({ reference }) => reference)),
        fc.tuple(...parts.map(({ values }) => values)),
        toReference,
      );
    }
    if (node.kind === 'struct') {
      declarations.push(`public struct ${name} { ${parts.map(({ move }, index) => `F${index}: ${move}`)} }`);
      const values = fc.record(
        byField((part) => part.values),
        { noNullPrototype: true },
      );
      return leaf(
        name,
        bcs.struct(
          name,
          byField((part) => part.reference),
        ),
        values,
        (value) => byField((part, field) => part.toReference(value[field])),
      );
    }
    declarations.push(`public enum ${name} { None, ${parts.map(({ move }, index) => `F${index}(${move})`)} }`);
    const variants = Object.values(
      byField((part, field) => part.values.map((value) => ({ $kind: field, [field]: value }))),
    );
    const toReference = ({ $kind, ...rest }) =>
      $kind === 'None' ? rest : { [$kind]: byField(same)[$kind].toReference(rest[$kind]) };
    const values = fc.oneof(fc.constant({ $kind: 'None', None: true }), ...variants);
    return leaf(name, bcs.enum(name, { None: null, ...byField((part) => part.reference) }), values, toReference);
  }

  test('both give the same bytes, ours decodes them back, also by way of JSON, and refuses every prefix', async () => {
    const declarations = [];
    const types = (await fc.sample(shape, { seed: 1, numRuns: 150 })).map((node) =>
      realise({ kind: 'struct', parts: [node] }, declarations),
    );
    const root = createFolder(movePackage('p', 'p', { random: declarations.join('\n') }));
    const { random } = await importBindings({ random: 'move:p/random' }, { root });
    for (const { move, reference, values, toReference } of types) {
      const property = fc.property(values, fc.nat(), (value, cut) => {
        const bytes = reference.serialize(toReference(value), { maxSize: 1 << 20 }).toBytes();
        expect(random[move].serialize(value).toBytes()).toEqual(Uint8Array.from(bytes));
        expect(random[move].parse(bytes)).toEqual(value);
        expect(fromJson(random[move], JSON.parse(JSON.stringify(toJson(value))))).toEqual(value);
        expect(() => random[move].parse(bytes.subarray(0, cut % bytes.length))).toThrow('Cannot decode');
      });
      await fc.assert(property, { seed: 2, numRuns: 10 });
    }
  });
});
