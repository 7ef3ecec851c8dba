import { expect, test } from 'vitest';
import { bundle } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { createApp, createFolder, movePackage, oldPackage } from '../support/files.ts';
import { createFramework } from '../support/framework.ts';
import { createRepository } from '../support/git.ts';

const BARE = 'implicit-dependencies = false\n';
const ESC = '\u001b';

test('many warnings are a count in a build, and `check` gives every one', async () => {
  const stubs = Array.from({ length: 30 }, (_, n) => `public fun f${n}(\n  amount: u64,\n) {}`);
  const root = createApp(movePackage('p', 'p', { m: stubs.join('\n') }, BARE));
  const { logs } = await bundle("export * from 'move:p/m'; export * from 'move:p?bytecode';", { root, compile: true });
  expect(logs).toEqual([expect.stringContaining('"p" has 30 warnings. `move-bindings check` shows them.')]);
  const { code, stderr } = await runCli(root, ['check']);
  expect(code).toBe(0);
  expect(stderr.match(/Unused variable/g)).toHaveLength(30);
});

test('no escape in an excerpt reaches the terminal', async () => {
  const files = movePackage('p', 'p', { m: `public fun f() {} // ${ESC}[2J` }, BARE);
  const { output } = await runCli(createApp(files), ['check']);
  const error = await bundle("export * from 'move:p/m';", { root: createFolder(files), compile: true }).catch((e) => e);
  for (const text of [output, error.frame]) {
    expect(text).toContain('// \uFFFD[2J');
    expect(text).not.toContain(ESC);
  }
});

test('`test` shows what `debug::print` prints, without its escapes', async () => {
  const { lock } = createFramework({
    'move-stdlib/sources/debug.move': 'module std::debug; public native fun print<T>(x: &T);',
    'move-stdlib/sources/string.move': `module std::string; public struct String has drop { bytes: vector<u8> }
      public fun utf8(bytes: vector<u8>): String { String { bytes } }`,
  });
  const m = `use std::debug::print;
    public struct S has drop { n: u64 }
    #[test] fun t() { print(&S { n: 7 }); print(&std::string::utf8(b"\\x1b[2J${'long '.repeat(500)}")); print(&true) }`;
  const { code, stdout } = await runCli(createApp({ ...movePackage('p', 'p', { m }), 'p/Move.lock': lock }), ['test']);
  expect(stdout).toContain(`[debug] 0x0::m::S {\n  n: 7\n}\n[debug] "\uFFFD[2J${'long '.repeat(500)}"\n[debug] true\n`);
  expect(stdout).toContain('Total tests: 1; passed: 1');
  expect(code).toBe(0);
});

test('`test` runs the tests of a git package, in all of its folders', async () => {
  const { url } = createRepository({
    ...movePackage('p', 'p', { m: '#[test] fun in_sources() {}' }),
    'p/Move.lock': createFramework().lock,
    'p/tests/t.move': '#[test_only] module p::t; #[test] fun in_tests() { abort 1 }',
    'p/examples/e.move': 'module p::e; #[test] fun in_examples() {}',
  });
  const root = createApp({ 'move-bindings.toml': `[packages]\np = { git = "${url}", subdir = "p", rev = "main" }` });
  const { code, output } = await runCli(root, ['test', 'p']);
  expect(output).toContain('Total tests: 3; passed: 2; failed: 1');
  expect(code).toBe(1);
});

test('`test` applies [dev-addresses], in dependencies too', async () => {
  const { dependency } = createFramework();
  const m = '#[test] fun t() { assert!(@admin == @0xad && lib::m::owner() == @0xbe) }';
  const files = {
    ...oldPackage(
      'lib',
      'Lib',
      { lib: '0x0', owner: '_' },
      { m: 'public fun owner(): address { @owner }' },
      dependency,
    ),
    ...oldPackage('p', 'P', { p: '0x0', admin: '_' }, { m }, `${dependency}\nLib = { local = "../lib" }`),
  };
  files['p/Move.toml'] += '[dev-addresses]\nadmin = "0xad"\nowner = "0xbe"\n';
  const { output } = await runCli(createApp(files), ['test', 'p']);
  expect(output).toContain('Total tests: 1; passed: 1');
});
