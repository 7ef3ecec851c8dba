import { MoveAbortError } from 'vite-plugin-sui-move/runtime';
import { beforeAll, describe, expect, test } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { createApp, id, movePackage, publishedToml } from '../support/files.ts';
import { createNativeFramework } from './framework.ts';
import { COMPILING } from './support.ts';

const MAIN = `use std::{ascii, string::String, type_name::{Self, TypeName}};
use sui::{clock::Clock, random::Random};

/// The amount is zero.
const EZero: u64 = 1;
const ETwinA: u64 = 2;
const ETwinB: u64 = 2;
#[error(code = 7)] const ELate: vector<u8> = b"Too \\"late\\" </script> \${1}";
#[error] const EEarly: vector<u8> = b"Too early";

public struct Empty has copy, drop {}
public struct Both(u8, String) has copy, drop;
public enum Step<T> has copy, drop { Stop, Wait(T), Jump(u8, T), Turn { left: bool } }
public struct Everything has copy, drop {
    empty: Empty, both: Both, steps: vector<Step<u128>>, bytes: vector<u8>, label: ascii::String,
    twice: Option<Option<u16>>, owner: ID, __proto__: address,
}
public struct Pool<phantom A> has key { id: UID, reserves: vector<u64> }
public struct Added has copy, drop {}

public struct Tag<phantom P>(u64) has drop;
public struct Tags<phantom P> has drop { steps: vector<Step<Tag<P>>> }

public fun echo_tags<P>(tags: Tags<P>): Tags<P> { tags }
public fun echo(value: Everything): Everything { value }
public fun scalars(a: u8, b: u32, c: u64, d: bool, e: address): (u8, u32, u64, bool, address) { (a, b, c, d, e) }
public fun drain<A>(pool: &mut Pool<A>, all: &mut vector<u64>): &mut u64 {
    all.push_back(pool.reserves.pop_back());
    &mut all[1]
}
public fun nothing() {}
public fun inherited(value_of: u8): u8 { value_of }
public fun first<T: copy>(items: &vector<T>): T { items[0] }
public fun same<T>(a: &T, b: &T): bool { a == b }
public fun id_of<T: key>(object: &T): ID { object::id(object) }
public fun name_of<T>(): TypeName { type_name::with_defining_ids<Pool<T>>() }
public fun original_name_of<T>(): TypeName { type_name::with_original_ids<T>() }
public fun bytes_of<T>(value: &T): vector<u8> { std::bcs::to_bytes(value) }
public fun surroundings(clock: &Clock, extra: u64, ctx: &TxContext): (address, u64, u64, u64) {
    (ctx.sender(), ctx.epoch(), ctx.epoch_timestamp_ms(), clock.timestamp_ms() + extra)
}
public fun older_context(ctx: &TxContext): (address, u64, u64) { ctx.fields() }
public fun create(ctx: &mut TxContext): (Pool<u8>, ID) {
    let other = Pool<u8> { id: object::new(ctx), reserves: vector[] };
    let other_id = object::id(&other);
    transfer::transfer(other, ctx.sender());
    sui::event::emit(Added {});
    object::new(ctx).delete();
    (Pool { id: object::new(ctx), reserves: vector[1] }, other_id)
}
public fun has_field<A>(pool: &Pool<A>, looks: bool): bool { looks && sui::dynamic_field::exists_(&pool.id, 1) }
#[allow(lint(public_random))]
public fun dice(random: &Random, looks: bool): bool { looks && random.place() == @8 }
public fun fail(how: u64) {
    assert!(how != 0, EZero);
    assert!(how != 1, ETwinB);
    assert!(how != 2, ELate);
    assert!(how != 3, EEarly);
    assert!(how != 4);
    if (how == 5) lib::rules::refuse();
    abort how - 10
}
public fun halve(n: u64): u64 { lib::rules::divide(n, 2) }
public fun share(n: u64): u64 { lib::rules::divide(100, n) }
public fun descend(n: u64): u64 { if (n == 0) bottom() else descend(n - 1) + 1 }
fun bottom(): u64 { 0 }
public fun grow(n: u64): u64 {
    let mut bytes = vector[];
    while (bytes.length() < n) bytes.push_back(0u8);
    bytes.length()
}

public fun new(): u8 { 1 }
public fun then(): u8 { 2 }
public fun a_b(): u8 { 3 }
public(package) fun aB(): u8 { 4 }
public(package) fun BigInt(n: u8): u64 { n as u64 }
public(package) fun inner(part: lib::rules::Part): u8 { part.size() }
entry fun only_entry() {}`;

const RULES = `/// Not today.
const ERefused: u64 = 1;
public struct Part has drop { size: u8 }
public fun size(self: Part): u8 { self.size }
public fun refuse() { abort ERefused }
public fun divide(a: u64, b: u64): u64 { a / b }`;

let [run, main, sui, app] = [];
beforeAll(async () => {
  const root = createApp({
    ...movePackage('app', 'app', { main: MAIN }, '[dependencies]\nlib = { local = "../lib" }'),
    ...movePackage('lib', 'lib', { rules: RULES }),
    'app/Move.lock': createNativeFramework().lock,
    'app/Published.toml': publishedToml({ mainnet: '0xaa' }),
  });
  const ids = { testnet: { packageId: '0xa2', originalId: '0xa1', types: { 'main::Added': '0xa2' } } };
  ({ run, main, sui, app } = await importBindings(
    { run: 'move:app/main?run', main: 'move:app/main', sui: 'move:sui/sui', app: 'move:app' },
    { root, ...COMPILING, packages: { app: { local: 'app', ids } } },
  ));
});

const thrown = (call) => {
  try {
    call();
  } catch (error) {
    return error;
  }
  return expect.unreachable();
};

const everything = (changes = {}) => ({
  empty: {},
  both: [1, '\uFEFFé'],
  steps: [{ Stop: true }, { Wait: '5' }, { $kind: 'Jump', Jump: [2, 6n] }, { Turn: { left: true } }],
  bytes: [1, 2],
  label: 'ok',
  twice: { Some: null },
  owner: '0xAB',
  ['__proto__']: '0x1',
  ...changes,
});

describe('values', () => {
  test('come back as decoding their BCS would give them', () => {
    for (const value of [everything(), everything({ twice: null }), everything({ twice: { Some: 0 } })]) {
      const decoded = main.Everything.parse(main.Everything.serialize(value).toBytes());
      expect(run.echo({ arguments: [value] })).toStrictEqual(decoded);
      expect(run.echo({ arguments: { value: decoded } })).toStrictEqual(decoded);
    }
    expect(run.scalars({ arguments: [-0, 2 ** 32 - 1, '7', false, '0xA'] })).toStrictEqual([
      0,
      2 ** 32 - 1,
      7n,
      false,
      id('a'),
    ]);
    expect(run.nothing()).toBeUndefined();
  });

  test.for([
    { empty: null },
    { both: [1] },
    { both: [256, ''] },
    { both: [1, '\uD800'] },
    { steps: [{ Stop: true, Wait: 1n }] },
    { steps: [{ Stop: 1 }] },
    { steps: [{ Stop: true }, { Jump: [1, -1n] }] },
    { steps: new Uint8Array(1) },
    { bytes: [1.5] },
    { label: 'é' },
    { twice: 1 },
    { owner: undefined },
  ])('are refused in the encoder’s words: %o', (changes) => {
    const value = everything(changes);
    const expected = thrown(() => main.Everything.serialize(value));
    const error = thrown(() => run.echo({ arguments: [value] }));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toBe(expected.message.replace('main::Everything', 'app::main::echo argument value'));
  });

  test.for([
    [[256, 0, 0, true, '0x1'], 'argument a: expected an exact integer that fits u8'],
    [[0, 2 ** 32, 0, true, '0x1'], 'argument b:'],
    [[0, -1, 0, true, '0x1'], 'argument b:'],
    [[0, 0, 2n ** 64n, true, '0x1'], 'argument c:'],
    [[0, 0, -1, true, '0x1'], 'argument c:'],
    [[0, 0, 2 ** 53, true, '0x1'], 'argument c:'],
    [[0, 0, '', true, '0x1'], 'argument c:'],
    [[0, 0, 0, 1, '0x1'], 'argument d: expected a boolean'],
    [[0, 0, 0, true, '12'], 'argument e: expected an address'],
    [[0], 'arguments: expected an array of 5'],
    [{ a: 1 }, 'argument b:'],
  ])('scalars are checked: %o', ([values, message]) => {
    expect(() => run.scalars({ arguments: values })).toThrow(`app::main::scalars ${message}`);
  });

  test('are not found on the prototype, and come as an array or an object', () => {
    expect(run.inherited({ arguments: { valueOf: 1 } })).toBe(1);
    expect(() => run.inherited({ arguments: {} })).toThrow(/argument valueOf: .* got undefined/);
    expect(() => run.inherited({ arguments: 1 })).toThrow('arguments: expected an array of 1');
  });

  test('are never changed, even through a mutable reference', () => {
    const values = { pool: { id: '0x9', reserves: [1n, 2n] }, all: [7n] };
    expect(run.drain({ arguments: values })).toBe(2n);
    expect(values).toEqual({ pool: { id: '0x9', reserves: [1n, 2n] }, all: [7n] });
  });
});

describe('type arguments', () => {
  test('check and decode generic values', () => {
    expect(run.first({ typeArguments: ['u64'], arguments: [['3']] })).toBe(3n);
    expect(run.first({ typeArguments: ['vector<u8>'], arguments: [[[1]]] })).toStrictEqual(Uint8Array.of(1));
    expect(run.same({ typeArguments: ['address'], arguments: ['0x1', '0x01'] })).toBe(true);
    expect(() => run.first({ typeArguments: ['u8'], arguments: [[256]] })).toThrow('argument items[0]');
    expect(() => run.first({ typeArguments: [], arguments: [[1]] })).toThrow('typeArguments: expected an array of 1');
    const step = { typeArguments: [main.Step('u16')], arguments: [{ Wait: 258 }] };
    expect(run.bytesOf(step)).toStrictEqual(Uint8Array.of(1, 2, 1));
  });

  test('may be left out where values are only moved and compared', () => {
    expect(run.first({ arguments: [Uint8Array.of(4)] })).toBe(4);
    expect(run.same({ arguments: [{ Wait: [1n] }, { $kind: 'Wait', Wait: [1n] }] })).toBe(true);
    expect(run.same({ arguments: [{ a: Uint8Array.of(1) }, { a: Uint8Array.of(1, 2) }] })).toBe(false);
    expect(run.same({ arguments: [null, 1n] })).toBe(false);
    expect(run.idOf({ arguments: [{ id: '0x9' }] })).toBe(id('9'));
    expect(run.idOf({ typeArguments: [main.Pool('u8')], arguments: [{ id: '0x9', reserves: [] }] })).toBe(id('9'));
  });

  test('are not needed for a phantom, however deep it lies', () => {
    expect(run.echoTags({ arguments: [{ steps: [{ Wait: [1] }] }] })).toEqual({
      steps: [{ $kind: 'Wait', Wait: [1n] }],
    });
  });

  test('are asked for where they decide the result', () => {
    expect(() => run.nameOf()).toThrow(/needs typeArguments.*main::name_of/);
    expect(() => run.bytesOf({ arguments: [1] })).toThrow(/needs typeArguments.*main::bytes_of/);
    expect(() => run.same({ arguments: [1n, '1'] })).toThrow('needs typeArguments');
  });

  test('have the network’s ids in type names, each type with its own origin', () => {
    const bare = (short) => id(short).slice(2);
    const name = (options) => run.nameOf({ typeArguments: [main.Added], ...options }).name;
    expect(name()).toBe(`${bare('a1')}::main::Pool<${bare('a2')}::main::Added>`);
    expect(name({ network: 'mainnet' })).toBe(`${bare('aa')}::main::Pool<${bare('aa')}::main::Added>`);
    expect(() => name({ network: 'devnet' })).toThrow('"app" has no id on devnet');
    expect(run.originalNameOf({ typeArguments: [main.Added] }).name).toBe(`${bare('a1')}::main::Added`);
    for (const type of [sui.SUI, '0x2::sui::SUI'])
      expect(run.originalNameOf({ typeArguments: [type] }).name).toBe(`${bare('2')}::sui::SUI`);
    expect(() => name({ typeArguments: ['@org/app::m::T'] })).toThrow('registry name');
  });
});

describe('the transaction', () => {
  test('is what `context` says', () => {
    const context = { sender: '0xa11ce', epoch: 4, timestampMs: 1000n };
    expect(run.surroundings({ arguments: [1], context })).toEqual([id('a11ce'), 4n, 1000n, 1001n]);
    expect(run.olderContext({ context })).toEqual([id('a11ce'), 4n, 1000n]);
    const before = Date.now();
    const [sender, epoch, , now] = run.surroundings({ arguments: { extra: 0 } });
    expect([sender, epoch, now >= before && now <= Date.now()]).toEqual([id('0'), 0n, true]);
    expect(() => run.olderContext({ context: { epoch: -1 } })).toThrow('context.epoch');
    expect(() => run.olderContext({ context: { timestamp: 1 } })).toThrow('"timestamp"');
  });

  test('has no effects, and gives new objects ids of their own', () => {
    const [pool, otherId] = run.create();
    expect(pool).toEqual({ id: expect.stringMatching(/^0x[\da-f]{64}$/), reserves: [1n] });
    expect(pool.id).not.toBe(otherId);
    expect(run.create()).toEqual([pool, otherId]);
  });

  test('has no dynamic fields and no randomness, which matters only where they are reached', () => {
    const pool = { id: '0x9', reserves: [] };
    expect([run.hasField({ arguments: [pool, false] }), run.dice({ arguments: [false] })]).toEqual([false, false]);
    expect(() => run.hasField({ arguments: [pool, true] })).toThrow(/sui::dynamic_field::hash_type_and_key.*`view`/);
    expect(() => run.dice({ arguments: [true] })).toThrow(/sui::random::Random.*`view`/);
  });
});

describe('failures', () => {
  const lineOf = (text) => MAIN.slice(0, MAIN.indexOf(text)).split('\n').length + 1;

  test.for([
    [0, { name: 'EZero', code: 1n, message: 'The amount is zero.' }],
    [1, { code: 2n }],
    [2, { name: 'ELate', code: 7n, message: 'Too "late" </script> ${1}', line: lineOf('how != 2') }],
    [3, { name: 'EEarly', message: 'Too early', line: lineOf('how != 3') }],
    [4, { line: lineOf('how != 4') }],
    [5, { module: 'rules', function: 'refuse', name: 'ERefused', code: 1n, message: 'Not today.' }],
    [11, { name: 'EZero', code: 1n, message: 'The amount is zero.' }],
    [99, { code: 89n }],
  ])('abort %i is explained', ([how, abort]) => {
    const error = thrown(() => run.fail({ arguments: [how] }));
    expect(error).toBeInstanceOf(MoveAbortError);
    expect(error.abort).toStrictEqual({ module: 'main', function: 'fail', ...abort });
    expect(app.explainAbort(error)).toEqual(error.abort);
  });

  test('an arithmetic or vector error names the function, and the one that was called', () => {
    expect(run.halve({ arguments: [5] })).toBe(2n);
    expect(thrown(() => run.share({ arguments: [0] }))).toStrictEqual(
      new RangeError('rules::divide failed: division by zero. It was reached from main::share.'),
    );
    expect(thrown(() => run.first({ arguments: [[]] }))).toStrictEqual(
      new RangeError('main::first failed: index 0 is outside a vector of 0.'),
    );
  });

  test('the VM’s limits on calls and vectors hold', () => {
    expect(run.descend({ arguments: [1023] })).toBe(1023n);
    expect(() => run.descend({ arguments: [1024] })).toThrow(/main::bottom failed: calls nest deeper/);
    expect(run.grow({ arguments: [256 * 1024] })).toBe(256n * 1024n);
    expect(() => run.grow({ arguments: [256 * 1024 + 1] })).toThrow(RangeError);
  });
});

test('public and public(package) functions are exported, under the bindings’ names', () => {
  expect([run.new(), run._new(), run._then(), run.aB(), run._aB()]).toEqual([1, 1, 2, 3, 4]);
  expect([run.BigInt({ arguments: [5] }), run.inner({ arguments: { part: { size: 6 } } })]).toEqual([5n, 6]);
  expect(Object.keys(run).filter((name) => /^(then|onlyEntry|bottom|\$)/.test(name))).toEqual([]);
});
