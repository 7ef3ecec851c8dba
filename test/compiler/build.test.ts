import { deserialize } from '@mysten/move-bytecode-template';
import { Transaction } from '@mysten/sui/transactions';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { buildError, bundle, importBindings } from '../support/bindings.ts';
import { runNode } from '../support/cli.ts';
import { createApp, createFolder, id, movePackage, oldPackage, publishedToml } from '../support/files.ts';
import { createFramework } from '../support/framework.ts';
import { packageDigest } from '../support/node/packages.ts';

const BARE = 'implicit-dependencies = false\n';
const WRONG = 'public fun f(): u64 {\n\t/* 😀 */ true\n}';
const SUCCESS = 'The build succeeded.';
const build = (files, options) =>
  bundle("export * from 'move:p/m';", { root: createFolder(files), compile: 'auto', ...options });
const errorOf = (files, options) => buildError('move:p/m', { root: createFolder(files), compile: 'auto', ...options });

afterEach(() => vi.unstubAllEnvs());

test('a type error fails the build at its real place, unless compile is false', async () => {
  const files = movePackage('p', 'p', { m: WRONG }, BARE);
  const error = await build(files).catch((failure) => failure);
  expect(error.message).toMatch(/p\/sources\/m.move:3:11: Incompatible types \[E04007]: Invalid return expression/);
  expect(error.frame).toContain("Expected: 'u64'");
  expect(await errorOf(files, { compile: false })).toBe(SUCCESS);
});

test('a warning is shown, and does not fail it', async () => {
  const { logs } = await build(movePackage('p', 'p', { m: 'public fun f() { let x = 1u8; }' }, BARE));
  expect(logs).toEqual([expect.stringMatching(/m.move:2:22: Unused variable \[W09002]/)]);
});

describe('the framework', () => {
  const USES_IT = { m: 'public struct S has key { id: UID } public fun f(): u8 { sui::object::stand_in() }' };

  test('is fetched at the revision that the package pins', async () => {
    const framework = createFramework();
    framework.commit({ 'crates/sui-framework/packages/sui-framework/sources/object.move': 'module sui::object;' });
    expect(
      await errorOf(
        { ...movePackage('p', 'p', USES_IT), 'p/Move.lock': framework.lock },
        { offline: false, compile: true },
      ),
    ).toBe(SUCCESS);
    const unpinned = oldPackage('p', 'P', { p: '0x0' }, USES_IT, framework.dependency);
    expect(await errorOf(unpinned, { offline: false, compile: true })).toMatch(/p\/sources\/m.move:2:\d+/);
  });

  test("when it cannot be had, 'auto' says so once in one line, and true fails", async () => {
    const files = { ...movePackage('p', 'p', { m: WRONG }), ...movePackage('q', 'q', { m: '' }) };
    const { logs } = await bundle("export * from 'move:p/m'; export * from 'move:q/m';", {
      root: createFolder(files),
      compile: 'auto',
    });
    expect(logs).toEqual([
      expect.stringMatching(/^[^\n]*The Move compiler cannot run on "[pq]": [^\n]* is not in the cache[^\n]*$/),
    ]);
    expect(await errorOf(files, { compile: true })).toContain('The Move compiler cannot run on "p"');
  });

  test('when it is newer than the compiler, that is a possible mismatch', async () => {
    const { lock } = createFramework({
      'sui-framework/sources/object.move': 'module sui::object; public trait Future {}',
    });
    const files = { ...movePackage('p', 'p', USES_IT), 'p/Move.lock': lock };
    expect((await build(files, { offline: false })).logs.join()).toContain(
      'rejects the framework. This may be a version mismatch',
    );
    expect(await errorOf(files, { offline: false, compile: true })).toContain('version mismatch');
  });
});

test('so is an error that lies only in a dependency', async () => {
  const files = {
    ...movePackage('lib', 'lib', { m: WRONG }, BARE),
    ...movePackage('p', 'p', { m: 'public fun f() {}' }, `${BARE}[dependencies]\nlib = { local = "../lib" }`),
  };
  expect((await build(files)).logs).toEqual([
    expect.stringMatching(/lib\/sources\/m.move:3:11: .* rejects a dependency. This may be a version mismatch/),
  ]);
  expect(await errorOf(files, { compile: true })).toContain('version mismatch');
});

test("a crash of the compiler ends its worker, and not an 'auto' build", async () => {
  const deep = `public fun f(): u64 { ${'('.repeat(100_000)}1${')'.repeat(100_000)} }`;
  const files = { ...movePackage('p', 'p', { m: deep }, BARE), ...movePackage('q', 'q', { m: WRONG }, BARE) };
  expect((await build(files)).logs).toEqual([expect.stringMatching(/compiler .*(failed by itself|was stopped)/)]);
  expect(
    await buildError(['move:p/m', 'move:q/m'], { root: createFolder(files), compile: 'auto' }),
    'the next package gets a fresh worker',
  ).toContain('Incompatible types');
});

test('so does a compile that takes ever more memory', async () => {
  vi.stubEnv('MOVE_COMPILE_MEMORY', '200');
  const doublings = Array.from({ length: 20 }, (_, n) => `macro fun m${n + 1}() { m${n}!(); m${n}!() }`);
  const greedy = `macro fun m0() { b"${'a'.repeat(1_000_000)}"; } ${doublings.join(' ')} public fun f() { m20!() }`;
  const files = movePackage('p', 'p', { m: greedy }, BARE);
  expect((await build(files)).logs).toEqual([
    expect.stringContaining('it took over 200 MiB, the limit that MOVE_COMPILE_MEMORY sets'),
  ]);
});

describe('move:p?bytecode', () => {
  const graph = (ids) => {
    const keys = 'a = { local = "../u1", rename-from = "utils" }\nb = { local = "../u2", rename-from = "utils" }';
    const files = movePackage(
      'p',
      'p',
      { m: 'public fun f(): (u8, u16) { (a::m::f(), b::m::f()) }' },
      `${BARE}[dependencies]\n${keys}`,
    );
    for (const [index, published] of ids.entries()) {
      Object.assign(files, movePackage(`u${index + 1}`, 'utils', { m: `public fun f(): u${8 << index} { 1 }` }, BARE));
      files[`u${index + 1}/Published.toml`] = publishedToml(published);
    }
    return {
      root: createFolder({ ...files, 'p/Published.toml': publishedToml({ testnet: '0xa1' }) }),
      packages: { p: 'p' },
      compile: 'auto',
    };
  };

  const system = (name, address) => `[package]\nname = "${name}"\nedition = "2024"\n[addresses]\n${address}\n`;
  const SYSTEM_PACKAGES = {
    'sui-system/Move.toml': system('SuiSystem', 'sui_system = "0x3"'),
    'sui-system/sources/pool.move': 'module sui_system::pool; public fun f() {}',
    'bridge/Move.toml': `${system('Bridge', 'bridge = "0xb"')}[dependencies]\nSuiSystem = { local = "../sui-system" }`,
    'bridge/sources/m.move': 'module bridge::m; public fun f() { sui_system::pool::f() }',
  };

  test.for([
    ['sui_system', 'sui_system = { system = "sui_system" }', 'sui_system::pool::f()', ['0x3']],
    ['it under another name', 'staking = { system = "sui_system" }', 'staking::pool::f()', ['0x3']],
    ['it through a dependency', 'lib = { local = "../lib" }', 'lib::m::f()', ['0x3', '0xd1']],
    ['the bridge', 'bridge = { system = "bridge" }', 'bridge::m::f()', ['0x3', '0xb']],
  ])('links %s', async ([, dependency, call, linked]) => {
    const lib = { m: 'public fun f() { sui_system::pool::f() }' };
    const root = createFolder({
      ...movePackage('p', 'p', { m: `public fun f() { ${call} }` }, `[dependencies]\n${dependency}`),
      'p/Move.lock': createFramework(SYSTEM_PACKAGES).lock,
      ...movePackage('lib', 'lib', lib, '[dependencies]\nsui_system = { system = "sui_system" }'),
      'lib/Published.toml': publishedToml({ testnet: '0xd1' }),
    });
    const options = { root, packages: { p: 'p' }, compile: true, offline: false };
    const { p } = await importBindings({ p: 'move:p?bytecode' }, options);
    expect(p.dependencies.toSorted()).toEqual(['0x1', '0x2', ...linked].map(id));
    expect([...p.digest]).toEqual([...packageDigest(p)]);
  });

  test('may be named like the bridge that a dependency links', async () => {
    const uses = (name, source) => `[dependencies]\n${name} = ${source}`;
    const root = createFolder({
      ...movePackage('p', 'bridge', { m: 'public fun f() { lib::m::f() }' }, uses('lib', '{ local = "../lib" }')),
      'p/Move.lock': createFramework(SYSTEM_PACKAGES).lock,
      ...movePackage('lib', 'lib', { m: 'public fun f() { bridge::m::f() }' }, uses('bridge', '{ system = "bridge" }')),
      'lib/Published.toml': publishedToml({ testnet: '0xd1' }),
    });
    const options = { root, packages: { p: 'p' }, compile: true, offline: false };
    const { p } = await importBindings({ p: 'move:p?bytecode' }, options);
    expect(p.dependencies.toSorted()).toEqual(['0x1', '0x2', '0x3', '0xb', '0xd1'].map(id));
  });

  test("is at 0x0, names its dependencies' original ids, and links their latest on the default network", async () => {
    const options = graph([
      { testnet: ['0xd2', '0xd1'], mainnet: '0xdd' },
      { testnet: '0xe1', mainnet: '0xee' },
    ]);
    const { p } = await importBindings({ p: 'move:p?bytecode' }, options);
    expect(deserialize(Buffer.from(p.modules[0], 'base64')).address_identifiers.map(id)).toEqual(
      ['0x0', '0xd1', '0xe1'].map(id),
    );
    expect(p.dependencies.toSorted()).toEqual(['0xd2', '0xe1'].map(id));
    expect(p.digest).toHaveLength(32);
    const tx = new Transaction();
    tx.publish(p);
    expect(tx.getData().commands[0].Publish).toEqual({ modules: p.modules, dependencies: p.dependencies });

    const { code } = await bundle("export * from 'move:p?bytecode';", { ...options, network: 'mainnet' });
    expect(code).toContain(id('0xdd'));
    expect(code, 'no compiler code is bundled').not.toMatch(/import|wasm/i);
  });

  test('is refused with an unpublished dependency, or without the compiler', async () => {
    const options = graph([{ testnet: '0xd1' }, { mainnet: '0xee' }]);
    expect(await buildError('move:p?bytecode', options)).toContain(
      'cannot be published on testnet before its dependencies are. Publish these first: b.',
    );
    expect(await buildError('move:p/m', options), 'it can still be checked').toBe(SUCCESS);
    expect(await buildError('move:p?bytecode', { ...options, compile: false })).toContain('"compile" is false');
  });
});

describe('in a process of its own', () => {
  /** The script records every module that loads in its thread, and every worker, and must end by itself. */
  async function observe(compile, work) {
    const script = `
      import { registerHooks } from 'node:module';
      const seen = { loaded: [], started: 0, ended: 0 };
      registerHooks({ load: (url, context, next) => (seen.loaded.push(url), next(url, context)) });
      process.on('worker', (worker) => { seen.started++; worker.on('exit', () => seen.ended++); });
      const { default: move } = await import('vite-plugin-sui-move');
      const { build, createServer } = await import('vite');
      const config = { configFile: false, logLevel: 'silent', plugins: [move({ offline: true, compile: ${compile} })] };
      ${work}
      console.log(JSON.stringify(seen));`;
    const root = createApp(
      {
        ...movePackage('p', 'p', { m: `const N: u64 = ${Date.now()}; public fun n(): u64 { N }` }, BARE),
        'main.js': "export * from 'move:p/m';",
        'run.js': script,
      },
      ['vite'],
    );
    const { code, stdout, stderr } = await runNode(root, ['run.js']);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }
  const BUILD = "await build({ ...config, build: { ssr: 'main.js' } });";

  test('with compile false, no compiler, no bytecode reader and no SDK client is loaded', async () => {
    const { loaded, started } = await observe(false, BUILD);
    expect(loaded.filter((url) => /sui-move-builder|move-bytecode-template|@mysten\//.test(url))).toEqual([]);
    expect(started).toBe(0);
  });

  test('a finished build leaves no thread, and the compiler never loads in the main one', async () => {
    const { loaded, started, ended } = await observe(true, BUILD);
    expect([started, ended]).toEqual([1, 1]);
    expect(loaded.filter((url) => url.includes('sui-move-builder'))).toEqual([]);
  });

  test('a server that is closed during a compile leaves none either', async () => {
    const work = `
      const server = await createServer({ ...config, optimizeDeps: { noDiscovery: true }, server: { middlewareMode: true, ws: false } });
      const started = new Promise((resolve) => process.once('worker', resolve));
      await server.ssrLoadModule('/main.js');
      await started;
      await server.close();`;
    expect(await observe(true, work)).toMatchObject({ started: 1, ended: 1 });
  });
});
