import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createApp, FIXTURES, movePackage } from '../support/files.ts';
import { createNativeFramework } from './framework.ts';
import { literal, RandomFunctions } from './random-functions.ts';
import { askVm, importRun, moveTest, outcomeOf } from './support.ts';

const framework = createNativeFramework();
const appOf = (body) => createApp({ ...movePackage('p', 'p', { m: body }), 'p/Move.lock': framework.lock });

test('every row of calc.jsonl holds', async () => {
  const calc = await importRun('calc/calc', createApp(), { packages: { calc: join(FIXTURES, 'calc') }, offline: true });
  const rows = readFileSync(join(FIXTURES, 'calc.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(rows).toHaveLength(252);
  for (const row of rows) {
    const name = row.function.replace(/_([a-z])/g, (_, letter) => letter.toUpperCase());
    const outcome = outcomeOf(() => calc[name]({ arguments: row.arguments.map(BigInt) }));
    const [[kind, value]] = Object.entries(outcome);
    expect({ function: row.function, arguments: row.arguments, [kind]: `${value}` }).toEqual(row);
  }
});

// MOVE_FUZZ_SEEDS=50 tries more.
const seeds = Array.from({ length: Number(process.env.MOVE_FUZZ_SEEDS ?? 2) }, (_, index) => index + 1);

test.for(seeds)('random functions (seed %i) give the VM’s values and failures', async (seed) => {
  const numbers = await fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { seed, numRuns: 100_000 });
  const random = new RandomFunctions(() => numbers.pop() / 2 ** 30, 20);
  const root = appOf(random.source);
  const translated = await importRun('p/m', root);
  const kinds = new Set();
  const tests = random.functions.flatMap(({ name, types }) =>
    [0, 1, 2, 3, 4].map((round) => {
      const values = types.map((type) => random.value(type));
      const before = structuredClone(values);
      const outcome = outcomeOf(() => translated[name]({ arguments: values }));
      expect(values).toEqual(before);
      kinds.add(outcome.fails ?? Object.keys(outcome)[0]);
      const literals = (list) => types.map((type, index) => literal(list[index], type));
      return moveTest(`${name}_${round}`, `${name}(${literals(values)})`, outcome, literals(outcome.returns ?? values));
    }),
  );
  // The VM must be able to disagree.
  const controls = [
    moveTest('wrong_value', 'twice(1u8, 1)', { returns: 2 }, ['2']),
    moveTest('wrong_failure', '1 / twice(0u8, 1)', { fails: 'vector', status: 1 }, ['0']),
  ];
  const { passed, failed } = await askVm(root, 'p/sources/m.move', [...tests, ...controls]);
  expect(failed.sort()).toEqual(['wrong_failure', 'wrong_value']);
  expect(passed).toBe(tests.length);
  expect([...kinds]).toEqual(expect.arrayContaining(['returns', 'arithmetic', 'vector']));
});

test('every operator gives the VM’s result at the edges of every width', async () => {
  const widths = [8, 16, 32, 64, 128, 256];
  const edgesOf = (bits) => [0n, 1n, 3n, 1n << BigInt(bits / 2), 1n << BigInt(bits - 1), (1n << BigInt(bits)) - 1n];
  const operations = widths.flatMap((bits) => [
    ...[...'+-*/%&|^'].map((operator) => ({
      bits,
      body: `a ${operator} b`,
      right: bits,
      result: bits,
      rights: edgesOf(bits),
    })),
    ...['<<', '>>'].map((operator) => ({
      ...{ bits, body: `a ${operator} b`, right: 8, result: bits },
      rights: [0, 1, bits - 1, Math.min(bits, 255), 255].map(BigInt),
    })),
    ...widths.map((to) => ({ bits, body: `(a - b) as u${to}`, right: bits, result: to, rights: [0n, 1n] })),
  ]);
  const root = appOf(
    operations
      .map(
        ({ bits, body, right, result }, index) =>
          `public fun f${index}(a: u${bits}, b: u${right}): u${result} { ${body} }`,
      )
      .join('\n'),
  );
  const translated = await importRun('p/m', root);
  const decoded = (value, bits) => (bits > 32 ? value : Number(value));
  const tests = operations.flatMap(({ bits, right, result, rights }, index) => {
    const cases = edgesOf(bits).flatMap((a) =>
      rights.map((b) => ({
        call: `f${index}(${a}, ${b})`,
        outcome: outcomeOf(() => translated[`f${index}`]({ arguments: [decoded(a, bits), decoded(b, right)] })),
      })),
    );
    const { returning = [], failing = [] } = Object.groupBy(cases, ({ outcome }) =>
      outcome.fails ? 'failing' : 'returning',
    );
    for (const { outcome } of returning) expect(typeof outcome.returns).toBe(typeof decoded(0n, result));
    const checks = returning.map(({ call, outcome }, at) => `assert!(${call} == ${outcome.returns}, ${at});`);
    return [
      `#[test] fun values_${index}() { ${checks.join(' ')} }`,
      ...failing.map(({ call, outcome }, at) => moveTest(`fails_${index}_${at}`, call, outcome, ['0'])),
    ];
  });
  expect(await askVm(root, 'p/sources/m.move', tests)).toEqual({ passed: tests.length, failed: [] });
});

test('the natives give the VM’s results', async () => {
  const text = 'string::utf8(x"efbbbf61c3a9e282acf09f9880c3a9")';
  const calls = [
    ...['', '616263', '00'.repeat(200)].flatMap((hex) => [
      `std::hash::sha2_256(x"${hex}")`,
      `std::hash::sha3_256(x"${hex}")`,
      `sui::hash::keccak256(&x"${hex}")`,
      `sui::hash::blake2b256(&x"${hex}")`,
    ]),
    ...['', 'c3a9', 'c3', 'c080', 'eda080', 'f4908080', 'f48fbfbf', 'ff'].map((hex) => `string::is_utf8(x"${hex}")`),
    ...[0, 1, 3, 4, 5, 9, 10, 15, 16].map((at) => `${text}.is_boundary(${at})`),
    ...['', 'c3a9', 'f09f9880', '62', 'c3a962'].map((hex) => `${text}.index_of(&string::utf8(x"${hex}"))`),
    `${text}.substring(0, 6)`,
    `${text}.substring(15, 15)`,
    'string::utf8(b"").index_of(&string::utf8(b""))',
    'sui::address::to_u256(@0x1234)',
    'sui::address::from_u256(1 << 255 | 77)',
    `sui::address::from_bytes(x"${'0f'.repeat(31)}01")`,
    'sui::address::from_bytes(x"01")',
    'Mixed<u16> { empty: Empty {}, pair: Both(7, @0xab), kinds: vector[Kind::None, Kind::One(300), Kind::Two { a: 1, b: true }], maybe: option::some(option::none()) }',
    'vector[vector[1u256 << 200], vector[]]',
    ...[
      'u8',
      'vector<vector<address>>',
      'Option<string::String>',
      'Mixed<Kind<vector<UID>>>',
      'Both<ID, Empty>',
    ].flatMap((type) => [
      `type_name::with_defining_ids<${type}>()`,
      `type_name::with_original_ids<${type}>()`,
      `type_name::defining_id<${type}>()`,
      `type_name::original_id<${type}>()`,
    ]),
  ];
  const root = appOf(`use std::{bcs, string, type_name};
    public struct Empty has drop {}
    public struct Both<A, B>(A, B) has drop;
    public enum Kind<T> has drop { None, One(T), Two { a: T, b: bool } }
    public struct Mixed<T> has drop { empty: Empty, pair: Both<T, address>, kinds: vector<Kind<T>>, maybe: Option<Option<T>> }
    fun bytes<T: drop>(value: T): vector<u8> { bcs::to_bytes(&value) }
    ${calls.map((call, index) => `public fun f${index}(): vector<u8> { bytes(${call}) }`).join('\n')}`);
  const translated = await importRun('p/m', root);
  const tests = calls.map((_, index) => {
    const outcome = outcomeOf(translated[`f${index}`]);
    const expected = `x"${Buffer.from(outcome.returns ?? []).toString('hex')}"`;
    return moveTest(
      `t${index}`,
      `f${index}()`,
      outcome,
      [expected],
      (module) => `${module === 'address' ? 'sui' : 'std'}::${module}`,
    );
  });
  expect(await askVm(root, 'p/sources/m.move', tests)).toEqual({ passed: calls.length, failed: [] });
});
