import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { bundle, importBindings } from '../support/bindings.ts';
import { createFolder, id, movePackage, publishedToml } from '../support/files.ts';
import { commandsOf } from '../support/transactions.ts';

let [root, names, index] = [];
beforeAll(async () => {
  root = createFolder({
    ...movePackage('p', 'p', {
      names: `
        /// Ends the comment */ throw new Error('doc'); /* \${x} \`</script>
        const EText: u64 = 1;
        #[error] const EQuote: vector<u8> = b"\\"]; throw 1; //\\n</script>";
        const NaN: u8 = 1;
        public struct Object has drop { __proto__: u8, toString: u8 }
        public struct Symbol(u8) has drop;
        public fun new() {}
        public fun null() {}
        public fun static() {}
        public fun default() {}
        public fun then() {}
        public fun undefined() {}
        public fun a_b(): u8 { 1 }
        public fun aB(): u8 { 2 }
        public fun swap_a_2(): u8 { 3 }
        public fun object(): u8 { 4 }
        public fun parameters(default: u8, _min_out: u8, a_b: u8, aB: u8, _: u8, x: u8, _x: u8) {}
        public fun inherited(to_string: u8, constructor: u8) {}
        public fun shifted(_clock: &sui::clock::Clock, _: u8, n: u8) {}`,
      option:
        'public struct Option<T> has drop { inner: T } public struct String has drop { n: u8 } public fun take(_s: String) {}',
      clock: 'public struct Clock has key { id: UID } public fun take(clock: &Clock) {}',
      my_module: 'entry fun go() {}',
      package_ids: 'public fun f() {}',
      index: 'public fun f() {}',
      default: 'public fun f() {}',
      class: 'public fun f() {}',
    }),
    'p/Published.toml': publishedToml({ testnet: '0xa1' }),
  });
  ({ names, index } = await importBindings({ names: 'move:p/names', index: 'move:p' }, { root }));
});

test('a reserved word is exported twice, and `then` only with an underscore', () => {
  for (const name of ['new', 'null', 'static', 'default', 'undefined']) {
    expect(commandsOf(names[name]())).toEqual([`0xa1::names::${name}()`]);
    expect(names[`_${name}`]).toBe(names[name]);
  }
  expect(names).not.toHaveProperty('then');
  expect(commandsOf(names._then())).toEqual(['0xa1::names::then()']);
});

test('names that would collide keep their Move spelling', () => {
  expect(commandsOf(names.a_b(), names.aB(), names.swapA_2())).toEqual([
    '0xa1::names::a_b()',
    '0xa1::names::aB()',
    '0xa1::names::swap_a_2()',
  ]);
  const call = names.parameters({ arguments: { default: 1, minOut: 2, a_b: 3, aB: 4, arg4: 5, x: 6, _x: 7 } });
  expect(commandsOf(call)).toEqual(['0xa1::names::parameters(#01, #02, #03, #04, #05, #06, #07)']);
});

test('a parameter is never found on Object.prototype', () => {
  expect(() => names.inherited({ arguments: { constructor: 1 } })).toThrow(
    'p::names::inherited argument toString: expected',
  );
  expect(() => names.inherited({ arguments: { toString: 1 } })).toThrow('argument constructor');
});

test('a system object takes no place among the names', () => {
  expect(commandsOf(names.shifted({ arguments: { arg0: 1, n: 2 } }))).toEqual(['0xa1::names::shifted(0x6, #01, #02)']);
});

test('a field named __proto__ is a field', () => {
  const value = names.Object.parse(Uint8Array.of(1, 2));
  expect(Object.entries(value)).toEqual([
    ['__proto__', 1],
    ['toString', 2],
  ]);
  expect(names.Object.serialize(value).toHex()).toBe('0102');
  expect(() => names.Object.serialize({})).toThrow('names::Object.__proto__');
});

test('special types are known by their address, not their name', () => {
  expect(index.option.Option('u8').parse(Uint8Array.of(0))).toEqual({ inner: 0 });
  expect(index.option.String.parse(Uint8Array.of(0))).toEqual({ n: 0 });
  expect(() => index.option.take({ arguments: ['text'] })).toThrow('the result of a call');
  expect(commandsOf(index.clock.take({ arguments: { clock: '0x9' } }))).toEqual(['0xa1::clock::take(0x9)']);
});

test('modules are namespaces of the package, and cannot take its own exports', () => {
  expect(Object.keys(index).sort()).toEqual([
    ...['_class', '_default', 'class', 'clock', 'default', 'explainAbort', 'index', 'myModule', 'names', 'option'],
    ...['packageIds', 'package_ids', 'typeFromTag'],
  ]);
  expect(commandsOf(index.myModule.go(), index.index.f())).toEqual(['0xa1::my_module::go()', '0xa1::index::f()']);
  expect(index.packageIds).toEqual({ testnet: { packageId: id('0xa1'), originalId: id('0xa1'), types: {} } });
});

test('text from Move stays text', async () => {
  const { code, file } = await bundle("export { explainAbort } from 'move:p';", { root });
  expect(code).not.toContain('</script>');
  const { explainAbort } = await import(pathToFileURL(file).href);
  const abort = { abortCode: '1', location: { package: '0xa1', module: 'names' } };
  expect(explainAbort({ MoveAbort: abort }).message).toBe(
    "Ends the comment */ throw new Error('doc'); /* ${x} `</script>",
  );
  expect(explainAbort({ MoveAbort: { ...abort, cleverError: { constantName: 'EQuote' } } }).message).toBe(
    '"]; throw 1; //\n</script>',
  );
});
