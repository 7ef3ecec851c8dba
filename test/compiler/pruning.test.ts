import { expect, test } from 'vitest';
import { buildError, bundle, importBindings } from '../support/bindings.ts';
import { compileSource } from '../support/compile.ts';
import { createFolder, id, movePackage, publishedToml } from '../support/files.ts';
import { createRepository } from '../support/git.ts';

const BARE = 'implicit-dependencies = false\n';
const SUCCESS = 'The build succeeded.';

/** The package `p`, which depends on `lib` in git, or beside it. Each is one text of whole modules. */
function project({ p, lib, from = 'git', edition = '2024' }) {
  const libFiles = {
    'lib/Move.toml': `[package]\nname = "lib"\nedition = "${edition}"\n${BARE}`,
    'lib/Published.toml': publishedToml({ testnet: '0xd1' }),
    'lib/sources/lib.move': lib,
  };
  const source =
    from === 'git' ? `git = "${createRepository(libFiles).url}", subdir = "lib", rev = "main"` : 'local = "../lib"';
  const files = { ...movePackage('p', 'p', {}, `${BARE}[dependencies]\nlib = { ${source} }`), 'p/sources/m.move': p };
  const root = createFolder({ ...files, ...(from === 'local' && libFiles) });
  return { root, packages: { p: 'p' }, compile: true, offline: false };
}

/** `PLANTED` marks where errors go, which would show if the compiler were given that code. */
const LIBRARY = `
module lib::shapes {
    use lib::{limits::{Self as bounds, Limit}, unused};
    public use fun lib::shapes::area_of as Shape.area;
    public enum Shape has copy, drop { Square(u64), Line { limit: Limit } }
    public struct Row(vector<Shape>) has drop;
    public struct Late<phantom T> { n: u8 } has copy, drop;
    public fun row(): Row { // A comment with a }.
        PLANTED; unused::f(); Row(vector[Shape::Square(1)])
    }
    public fun late<T>(): Late<T> { Late { n: 1 } }
    public fun area_of(_: &Shape): u64 {
        PLANTED; 0
    }
    #[syntax(index)]
    public fun at(_: &Row, _: u64): &Shape {
        abort 1
    }
    /// It is expanded in the caller, with the aliases of this module.
    public macro fun checked($n: u64): u64 {
        let n = $n;
        assert!(n < bounds::most!());
        b"/// } \\" // kept";
        n
    }
    public fun unnamed() { PLANTED; }
    #[test_only] use lib::broken::g;
}
module lib::limits {
    public struct Limit has copy, drop { n: u64 }
    public macro fun most(): u64 { lib::deep::base() + 7 }
}
module lib::deep { public fun base(): u64 { 1 } }
module lib::unused { public fun f() { } }
module lib::broken { public fun g() { PLANTED; } public fun row() { PLANTED; } }
#[defines_primitive(u16)]
module lib::methods { public fun twice(n: u16): u16 { n * 2 } }`;

const USER = `module p::m {
    use lib::shapes;
    public fun f(broken: u64): u64 {
        let _ = shapes::late<bool>();
        shapes::checked!(shapes::row()[broken].area() + (3u16.twice() as u64))
    }
}`;

test('bytecode is that of a compile with everything, though nothing is given that the package does not reach', async () => {
  const whole = await compileSource(`${USER}\n${LIBRARY.replaceAll('PLANTED;', '')}`, { p: '0x0', lib: '0xd1' });
  const { p } = await importBindings({ p: 'move:p?bytecode' }, project({ p: USER, lib: LIBRARY }));
  expect(p.modules).toEqual([whole.m]);
  expect(p.dependencies).toEqual([id('0xd1')]);
});

test('a dependency that nothing reaches is still linked', async () => {
  const { p } = await importBindings({ p: 'move:p?bytecode' }, project({ p: 'module p::m;', lib: LIBRARY }));
  expect(p.dependencies).toEqual([id('0xd1')]);
});

test("an error quotes the dependency's real line", async () => {
  const options = project({ p: 'module p::m; public fun f(): u64 { lib::shapes::area_of(1u8) }', lib: LIBRARY });
  const error = await bundle("export * from 'move:p/m';", options).catch((failure) => failure);
  expect(error.message).toContain('Incompatible types');
  expect(error.frame).toMatch(/lib.move:12:27\n.*\n12 \| {5}public fun area_of\(_: &Shape\): u64 \{\n/);
});

test.each([
  ['function', 'lib::accounts::balanse(account)', "'balance'"],
  ['module', 'lib::ledgr::total()', "'lib::ledger'"],
])('a misspelt %s gets the hint that a compile with everything gives', async (_, call, hint) => {
  const lib = `module lib::accounts { public struct Account {} public fun balance(_: &Account): u64 { 1 } }
    module lib::ledger { public fun total(): u64 { 1 } }`;
  const p = `module p::m { public fun f(account: &lib::accounts::Account): u64 { ${call} } }`;
  const error = await bundle("export * from 'move:p/m';", project({ p, lib })).catch((failure) => failure);
  expect(error.frame).toContain(hint);
});

test('an error that only pruning causes is not reported', async () => {
  // A friend under an alias is taken for a module that nothing reaches.
  const lib = `address lib {
    module a { use lib::b as other; friend other; public(friend) fun secret(): u8 { 1 } }
    module b { public fun f(): u8 { lib::a::secret() } }
  }`;
  const options = project({ p: 'module p::m; public fun f(): u8 { lib::b::f() }', lib, edition: 'legacy' });
  expect(await buildError('move:p/m', options)).toBe(SUCCESS);
});

test('a local dependency is checked in the modules that are reached, and in no others', async () => {
  const lib = 'module lib::good { public fun f() {} }\nmodule lib::bad {\npublic fun f() {}\nfun g(): u8 {\ntrue } }';
  const calling = (module) => project({ p: `module p::m; public fun f() { lib::${module}::f() }`, lib, from: 'local' });
  expect(await buildError('move:p/m', calling('good'))).toBe(SUCCESS);
  expect(await buildError('move:p/m', calling('bad'))).toMatch(/lib.move:5:1: .* rejects a dependency/);
});
