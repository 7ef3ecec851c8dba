import { fromJson, toJson } from 'vite-plugin-sui-move/runtime';
import { beforeAll, expect, test } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { createFolder, id, movePackage } from '../support/files.ts';

// The property test over random layouts is in codec.test.ts.
const FILES = movePackage('p', 'p', {
  m: `
    public struct Order<phantom T> has key {
      id: UID, amount: u128, count: u8, note: std::string::String, seal: vector<u8>, limit: Option<Option<u64>>, steps: vector<Step>,
    }
    public enum Step has store { Wait, Pay(u64, vector<u8>), Split { parts: vector<u256> } }
    public struct Odd<T> { __proto__: T, toJSON: u64 }`,
});
const ORDER = {
  id: id('0x5'),
  amount: 2n ** 100n,
  count: 3,
  note: '12',
  seal: Uint8Array.of(0, 255, 16, 7),
  limit: { $kind: 'Some', Some: null },
  steps: [
    { $kind: 'Wait', Wait: true },
    { $kind: 'Pay', Pay: [0n, new Uint8Array()] },
    { $kind: 'Split', Split: { parts: [1n] } },
  ],
};
const JSON_OF_ORDER = {
  ...ORDER,
  amount: '1267650600228229401496703205376',
  seal: 'AP8QBw==',
  steps: [ORDER.steps[0], { $kind: 'Pay', Pay: ['0', ''] }, { $kind: 'Split', Split: { parts: ['1'] } }],
};

let m;
beforeAll(async () => {
  ({ m } = await importBindings({ m: 'move:p/m' }, { root: createFolder(FILES) }));
});

test('wide integers become decimal strings and bytes Base64, and the type brings them back', () => {
  expect(toJson(ORDER)).toStrictEqual(JSON_OF_ORDER);
  expect(fromJson(m.Order, JSON_OF_ORDER)).toStrictEqual(ORDER);
  expect(fromJson(m.Order('0x2::sui::SUI'), { ...JSON_OF_ORDER, id: '0x5' })).toStrictEqual(ORDER);
  expect(fromJson('vector<0x1::option::Option<u64>>', toJson([1n, null]))).toEqual([1n, null]);
});

test('a field may have the name of a built-in property, and bytes may be many', () => {
  const value = { ['__proto__']: new Uint8Array(300_000).fill(9), toJSON: 1n };
  const back = fromJson(m.Odd('vector<u8>'), JSON.parse(JSON.stringify(toJson(value))));
  expect(Object.keys(back)).toEqual(['__proto__', 'toJSON']);
  expect(Buffer.compare(Object.values(back)[0], Object.values(value)[0])).toBe(0);
});

test.for([
  [{ amount: 5 }, '.amount: expected a u128 as a decimal string, got 5'],
  [{ amount: '-1' }, '.amount: expected an exact integer that fits u128'],
  [{ amount: '0x10' }, '.amount: expected an exact integer'],
  [{ count: '3' }, '.count: expected'],
  [{ note: undefined }, '.note: expected a Unicode string, got undefined'],
  [{ id: 'pool' }, '.id: expected an address'],
  [{ seal: 'AP8QBw' }, '.seal: expected bytes as Base64'],
  [{ seal: 'A===' }, '.seal: expected bytes as Base64'],
  [{ seal: [1] }, '.seal: expected bytes as Base64'],
  [{ limit: '1' }, '.limit: expected null or { Some'],
  [{ steps: {} }, '.steps: expected an array'],
  [{ steps: [{ Wait: true }, { Rest: true }] }, '.steps[1]: expected exactly one of the variants Wait, Pay, Split'],
  [{ steps: [{ Pay: ['1', '!!!!'] }] }, '.steps[0].Pay[1]: expected bytes as Base64'],
  [{ steps: [{ Split: { parts: ['1', null] } }] }, '.steps[0].Split.parts[1]: expected a u256'],
])('bad JSON names the path: %j', ([change, message]) => {
  expect(() => fromJson(m.Order, { ...JSON_OF_ORDER, ...change })).toThrow(`m::Order${message}`);
});

test('text that was not parsed, and a generic type without its arguments, are refused', () => {
  expect(() => fromJson(m.Order, '{}')).toThrow('m::Order: expected an object, got "{}"');
  expect(() => fromJson(m.Odd, {})).toThrow('a generated type with its type arguments');
});
