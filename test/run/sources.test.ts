import { deserialize, serialize } from '@mysten/move-bytecode-template';
import { describe, expect, test } from 'vitest';
import { buildError, bundle } from '../support/bindings.ts';
import { compileSource } from '../support/compile.ts';
import { createApp, createFolder, id, movePackage, oldPackage, publishedToml, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { startNode } from '../support/node/server.ts';
import { createNativeFramework } from './framework.ts';
import { COMPILING, importRun } from './support.ts';

describe('with no framework to be had', () => {
  const modules = {
    math: 'public fun double(n: u64): u64 { p::util::sum(n, n) }',
    util: 'public(package) fun sum(a: u64, b: u64): u64 { a + b }',
    store: 'public struct Store has key { id: UID } public fun one(): u8 { 1 }',
    roots: 'public fun root(n: u64): u64 { n.sqrt() }',
    maybe: 'public fun same(n: Option<u8>): Option<u8> { n }',
    index: 'public fun first(v: vector<u8>): u8 { v[0] }',
    wrong: 'public fun f(): u64 { true }',
  };
  const root = createApp(movePackage('p', 'p', modules));
  const options = { root, compile: 'auto', offline: true };

  test('a module that needs none works, whatever the rest of its package needs', async () => {
    expect((await importRun('p/math', root, options)).double({ arguments: [21] })).toBe(42n);
  });

  test.for(['store', 'roots', 'maybe', 'index'])('a module that needs it (%s) says so', async (module) => {
    expect(await buildError(`move:p/${module}?run`, options)).toMatch(
      /framework.* sources.* cannot be had: .*offline/s,
    );
  });

  test('a fault of the module’s own is reported as that', async () => {
    const message = await buildError('move:p/wrong?run', options);
    expect(message).toMatch(/wrong\.move:2:\d+: Incompatible types/);
    expect(message).not.toContain('framework');
  });

  test('so are a missing module, and a compiler that is off', async () => {
    expect(await buildError('move:p/maths?run', options)).toContain('has no module "maths". Did you mean "math"?');
    expect(await buildError('move:p/math?run', { root })).toContain('move:p/math?run needs the compiler');
  });
});

test('calls reach each dependency’s own module, when two have the same name', async () => {
  const bare = 'implicit-dependencies = false\n[dependencies]\n';
  const remote = createRepository({
    ...movePackage('.', 'remote', { math: 'public fun value(): u64 { 20 }' }, bare),
    'Published.toml': publishedToml({ testnet: ['0xb2', '0xb1'] }),
  });
  const main = 'public fun all(): vector<u64> { vector[near::math::value(), p::math::value(), near::math::far()] }';
  const near = 'public fun value(): u64 { 10 } public fun far(): u64 { remote::math::value() }';
  const root = createApp({
    ...movePackage('p', 'p', { main, math: 'public fun value(): u64 { 1 }' }, `${bare}near = { local = "../near" }`),
    ...movePackage('near', 'near', { math: near }, `${bare}remote = { git = "${remote.url}", rev = "main" }`),
  });
  expect((await importRun('p/main', root)).all()).toEqual([10n, 1n, 20n]);
});

test('an old-style package runs at whatever address its manifest gives it', async () => {
  const framework = createNativeFramework();
  const body =
    'public fun size(): u64 { std::string::utf8(b"abc").index_of(&std::string::utf8(b"c")) + old::b::two() }';
  const modules = { a: body, b: 'public(package) fun two(): u64 { 2 }' };
  const root = createApp(oldPackage('old', 'Old', { old: '0xc1' }, modules, framework.dependency));
  expect((await importRun('old/a', root)).size()).toBe(4n);
});

test('the framework’s own modules run, in the revision that the project pins', async () => {
  const root = createApp({ ...movePackage('p', 'p', { m: '' }), 'p/Move.lock': createNativeFramework().lock });
  const vector = await importRun('std/vector', root);
  expect(vector.popBack({ typeArguments: ['u64'], arguments: [[1, 2]] })).toBe(2n);
  expect(() => vector.borrow({ arguments: [[], 0] })).toThrow(RangeError);
  expect((await importRun('sui/address', root)).fromU256({ arguments: [255] })).toBe(id('ff'));
});

test('a type name is refused when an upgrade may have introduced the type', async () => {
  const m = `use std::type_name; public struct S {}
    public fun defining(): address { type_name::defining_id<S>() }
    public fun original(): address { type_name::original_id<S>() }`;
  const root = createApp({ ...movePackage('p', 'p', { m }), 'p/Move.lock': createNativeFramework().lock });
  expect((await importRun('p/m', root)).defining()).toBe(id('0'));
  writeFiles(root, { 'p/Published.toml': publishedToml({ testnet: ['0xa2', '0xa1'] }) });
  const upgraded = await importRun('p/m', root, { offline: true });
  expect(upgraded.original()).toBe(id('a1'));
  expect(upgraded.defining).toThrow('which version introduced m::S is not known');
});

describe('from a chain', () => {
  const sourceOf = (factor) => `
    module std::u64 { public fun max(a: u64, b: u64): u64 { if (a > b) a else b } }
    module lib::scale { public fun up(n: u64): u64 { n * ${factor} } }
    module app::main {
      #[error(code = 3)] const EBig: vector<u8> = b"Too big";
      public struct Sum has drop { total: u64 }
      public fun quote(n: u64): Sum { assert!(n < 100, EBig); Sum { total: lib::scale::up(n) } }
      public(package) fun both(a: bool, b: bool): bool { a == b }
    }
    module app::floor { public fun at_least_one(n: u64): u64 { std::u64::max(n, 1) } }`;
  const compiled = (factor) => compileSource(sourceOf(factor), { std: '0x1', lib: '0xd1', app: '0xa1' });

  async function publish(change = (main) => main) {
    const node = await startNode('testnet');
    const [first, second] = [await compiled(2), await compiled(3)];
    node.ledger.addPackage('0xd1', { scale: first.scale });
    node.ledger.addPackage('0xd2', { scale: second.scale });
    node.ledger.addPackage('0xa1', { main: change(first.main), floor: first.floor }, { linkage: { '0xd1': '0xd2' } });
    const options = { packages: { app: { id: '0xa1' } }, networks: { testnet: node.endpoint() }, compile: false };
    return { node, std: first.u64, root: createFolder(), options };
  }

  test('it runs the versions that are linked, with no compiler, and then offline', async () => {
    const { root, options } = await publish();
    for (const offline of [false, true]) {
      const main = await importRun('app/main', root, { ...options, offline });
      expect(main.quote({ arguments: [5] })).toEqual({ total: 15n });
      expect(main.both({ arguments: [false, false] })).toBe(true);
      expect(() => main.quote({ arguments: [100] })).toThrow(/main::quote aborted on line \d+ with EBig: Too big/);
    }
  });

  test('the framework is fetched when a call leads into it', async () => {
    const { node, std, root, options } = await publish();
    expect(await buildError('move:app/floor?run', { root, ...options, offline: false })).toContain(
      '?run needs the bytecode of the framework\'s package "std"',
    );
    node.ledger.addPackage('0x1', { u64: std });
    expect((await importRun('app/floor', root, options)).atLeastOne({ arguments: [0] })).toBe(1n);
    expect((await importRun('std/u64', root, options)).max({ arguments: [4, 9] })).toBe(9n);
  });

  /** Gives `both` other instructions, which no compiler of today writes. */
  const withBody = (code) => (base64) => {
    const tables = deserialize(Buffer.from(base64, 'base64'));
    tables.function_defs.at(-1).code.code = code;
    return Buffer.from(serialize(tables)).toString('base64');
  };

  test.for([
    ['And', [false, false, false, true]],
    ['Or', [false, true, true, true]],
  ])('the instructions %s, Nop and BrTrue run', async ([opcode, expected]) => {
    const code = [{ MoveLoc: 0 }, 'Nop', { MoveLoc: 1 }, opcode, { BrTrue: 7 }, 'LdFalse', 'Ret', 'LdTrue', 'Ret'];
    const { root, options } = await publish(withBody(code));
    const { both } = await importRun('app/main', root, options);
    expect([0, 1, 2, 3].map((bits) => both({ arguments: [bits > 1, bits % 2 === 1] }))).toEqual(expected);
  });

  test('a value on the stack is the one from before a later store', async () => {
    const { root, options } = await publish(withBody([{ CopyLoc: 0 }, { MoveLoc: 1 }, { StLoc: 0 }, 'Ret']));
    expect((await importRun('app/main', root, options)).both({ arguments: [true, false] })).toBe(true);
  });

  test('bytecode that Sui would not accept is refused by name', async () => {
    const twoWaysIn = [{ CopyLoc: 0 }, { BrTrue: 3 }, 'Nop', 'Nop', { Branch: 2 }];
    const { root, options } = await publish(withBody(twoWaysIn));
    expect(await buildError('move:app/main?run', { root, ...options, offline: false })).toContain(
      'The function main::both of "app" has malformed bytecode: a loop has two ways in.',
    );
  });
});

test('long and deep functions translate, and stay flat', async () => {
  const repeat = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join('\n');
  const body = `
    public fun checks(n: u64): u64 { ${repeat(150, (index) => `assert!(n != ${index}, ${index});`)} n }
    public fun loops(mut n: u64): u64 { ${repeat(60, (index) => `while (n % ${index + 2} != 0) n = n + 1;`)} n }`;
  const root = createApp(movePackage('p', 'p', { m: body }, 'implicit-dependencies = false'));
  const { code, file } = await bundle("export * from 'move:p/m?run';", { root, ...COMPILING });
  expect(code).not.toMatch(/^ {12}/m);
  const { checks, loops } = await import(file);
  expect(() => checks({ arguments: [149] })).toThrow('aborted with code 149');
  let expected = 1;
  for (let divisor = 2; divisor < 62; divisor++) expected = Math.ceil(expected / divisor) * divisor;
  expect(loops({ arguments: [1] })).toBe(BigInt(expected));
});
