import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CLI, runCli, runNode } from '../support/cli.ts';
import { eventually } from '../support/dev-server.ts';
import { createApp, id, movePackage, writeFiles } from '../support/files.ts';
import { createFramework } from '../support/framework.ts';
import { createRepository } from '../support/git.ts';
import { SHOP_FILES } from '../support/shop.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

const OFFLINE = { MOVE_OFFLINE: '1' };
const text = (root, path) => readFileSync(`${root}/${path}`, 'utf8');

test('every command has help, and wrong usage exits with 2', async () => {
  const root = createApp();
  const overview = (await runCli(root, [])).stdout;
  for (const name of ['init', 'add', 'remove', 'update', 'sync', 'generate', 'check', 'test']) {
    expect(overview).toContain(`\n  ${name} `);
    expect(await runCli(root, [name, '--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Usage: move-bindings ${name}`),
    });
  }
  for (const [args, message] of [
    [['snyc'], 'Did you mean "sync"?'],
    [['sync', '--frozn'], 'Did you mean "frozen"?'],
    [['sync', 'extra'], 'one argument too many'],
    [['remove'], '<name> is missing'],
    [['generate', '--out', '--watch'], '--out needs a value'],
  ]) {
    expect(await runCli(root, args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
  expect(readdirSync(root).sort()).toEqual(['node_modules', 'package.json']);
});

describe('init', () => {
  const MANIFEST = '{\n\t"type": "module",\n\t"scripts": { "dev": "vite", "build": "tsc -b && vite build" }\n}\n';
  const init = async (files) => {
    const root = createApp({ 'package.json': MANIFEST, ...files }, ['vite']);
    const { code, output } = await runCli(root, ['init']);
    expect(code, output).toBe(0);
    return { root, output };
  };

  test('adds the plugin and sync, and a second time changes nothing', async () => {
    const config =
      "import { defineConfig } from 'vite'\n\n// plugins: []\nexport default defineConfig({\n  css: { postcss: { plugins: [] } },\n  plugins: [{ name: 'x' }],\n})\n";
    const { root } = await init({ 'vite.config.ts': config });
    const expected = config
      .replace("'vite'\n", "'vite'\nimport move from 'vite-plugin-sui-move'\n")
      .replace("'x' }]", "'x' }, move()]");
    const files = () => [text(root, 'vite.config.ts'), text(root, 'package.json')];
    expect(files()).toEqual([expected, MANIFEST.replace('tsc -b', 'move-bindings sync && tsc -b')]);
    expect(existsSync(`${root}/src/move.d.ts`)).toBe(true);
    const before = files();
    expect((await runCli(root, ['init'])).stdout).toContain('set up already');
    expect(files()).toEqual(before);
  });

  test('creates a config, fills an empty one, and prints the lines where it cannot be sure', async () => {
    expect(text((await init({})).root, 'vite.config.js')).toContain('plugins: [move()]');
    expect(
      text((await init({ 'vite.config.js': 'const move = 1;\nexport default () => ({});' })).root, 'vite.config.js'),
    ).toContain('plugins: [suiMove()],');
    const unclear = 'const plugins = [];\nexport default { plugins };';
    const { root, output } = await init({ 'vite.config.js': unclear });
    expect(output).toContain("import move from 'vite-plugin-sui-move';");
    expect(text(root, 'vite.config.js')).toBe(unclear);
  });
});

describe('sync', () => {
  test("takes the plugin's options and the root from the Vite config", async () => {
    const config =
      "import move from 'vite-plugin-sui-move';\nexport default async () => ({ root: 'web', plugins: [false, [move({ packages: { dex: '../p' }, dts: 'types.d.ts' })]] });";
    const root = createApp({ ...movePackage('p', 'p', { m: '' }), 'vite.config.ts': config, 'web/index.html': '' }, [
      'vite',
    ]);
    expect(await runCli(root, ['sync'])).toMatchObject({
      code: 0,
      stdout: 'The types are up to date in web/types.d.ts.\n',
    });
    expect(text(root, 'web/.move-bindings/types/index.d.ts')).toContain('dex/m.d.ts');
  });

  test('fetches a dependency that only the app imports', async () => {
    const { url } = createRepository(movePackage('.', 'lib', { m: 'const X: u8 = 1;' }));
    const files = movePackage('p', 'p', { m: '' }, `[dependencies]\nlib = { git = "${url}" }`);
    const root = createApp({
      ...files,
      'tsconfig.json': tsconfig(),
      'src/main.ts': "export { X } from 'move:lib/m';\n// import 'move:old/m';",
    });
    expect((await runCli(root, ['sync'])).code).toBe(0);
    expect(await typeCheck(root)).toBe('');
  });

  test('fails on an error in a package that the app uses, without colour, and only warns of others', async () => {
    const root = createApp({
      ...movePackage('p', 'p', { m: '' }),
      ...movePackage('q', 'q', { m: 'fun' }),
      'src/main.ts': "import 'move:p/m';",
    });
    expect(await runCli(root, ['sync'])).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^warning: q\/sources\/m.move:3:1: Expected/),
    });
    writeFiles(root, { 'src/main.ts': "await import('move:q/m');" });
    expect(await runCli(root, ['sync'], { NO_COLOR: '' })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^error: q\/sources\/m.move:3:1: Expected/),
    });
  });
});

describe('generate', () => {
  const USE = `
    import { Transaction } from '@mysten/sui/transactions';
    import { store } from './gen/shop/index.js';
    const tx = new Transaction();
    tx.add(store.melt({ arguments: [[], null] }));
    console.log(tx.getData().commands[0]?.MakeMoveVec?.type, store.Store.name);`;

  test.for(['module', 'commonjs'])(
    'writes files that run and type-check with no plugin, in a %s package',
    async (type) => {
      const root = createApp({
        ...SHOP_FILES,
        'package.json': JSON.stringify({ type }),
        'src/use.mts': USE,
        'tsconfig.json': tsconfig({ module: 'nodenext', moduleResolution: 'nodenext' }),
      });
      expect((await runCli(root, ['generate', '--out', 'src/gen'], OFFLINE)).code).toBe(0);
      expect((await runNode(root, ['src/use.mts'])).output).toBe(`${id('0x7d')}::gold::Bar store::Store\n`);
      expect(await typeCheck(root)).toBe('');
      const scripts = readdirSync(`${root}/src/gen`, { recursive: true }).filter((path) => /\.[jt]s$/.test(path));
      expect(scripts).toEqual(expect.arrayContaining(['shop/store.js', 'shop/store.d.ts']));
      expect(scripts.filter((path) => text(root, `src/gen/${path}`).includes('"move:'))).toEqual([]);
    },
  );

  test('removes only what it wrote, overwrites nothing else, and keeps its output on an error', async () => {
    const root = createApp({ ...movePackage('p', 'p', { a: '', b: '', c: '' }), 'gen/p/mine.js': 'mine' });
    const generate = () => runCli(root, ['generate', '--out', 'gen'], OFFLINE);
    await generate();
    writeFiles(root, { 'gen/p/c.js': 'taken over', 'gen/p/copy.js': text(root, 'gen/p/a.js') });
    for (const name of ['b', 'c']) rmSync(`${root}/p/sources/${name}.move`);
    await generate();
    const scripts = () => readdirSync(`${root}/gen/p`).filter((name) => name.endsWith('.js'));
    expect(scripts()).toEqual(['a.js', 'c.js', 'copy.js', 'index.js', 'mine.js', 'package-ids.js']);

    writeFiles(root, movePackage('p', 'p', { mine: '' }));
    expect(await generate()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('mine.js was not generated, and would be overwritten'),
    });
    writeFiles(root, movePackage('p', 'p', { mine: 'fun' }));
    expect((await generate()).code).toBe(1);
    expect([text(root, 'gen/p/mine.js'), scripts().length]).toEqual(['mine', 6]);
  });

  test('--watch keeps the files current, through an error', async () => {
    const root = createApp(movePackage('p', 'p', { m: 'const A: u8 = 1;' }));
    const child = spawn(process.execPath, [CLI, 'generate', '--out', 'gen', '--watch'], { cwd: root });
    onTestFinished(() => child.kill('SIGKILL'));
    await eventually(() => expect(text(root, 'gen/p/m.js')).toContain('A = 1'));
    writeFiles(root, { 'p/sources/m.move': 'module' });
    expect(`${await once(child.stderr, 'data')}`).toContain('error: p/sources/m.move:1:7');
    writeFiles(root, { 'p/sources/m.move': 'module p::m; const A: u8 = 2;' });
    await eventually(() => expect(text(root, 'gen/p/m.js')).toContain('A = 2'));
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});

test('check compiles every local package, and fails if one has an error', async () => {
  const bare = (name, body) => movePackage(name, name, { m: body }, 'implicit-dependencies = false');
  const root = createApp({ ...bare('bad', 'public fun f(): u8 { true }'), ...bare('good', '') });
  const { code, stdout, stderr } = await runCli(root, ['check'], OFFLINE);
  expect([code, stdout]).toEqual([1, 'bad: 1 error\ngood: no errors\n']);
  expect(stderr).toContain('Compiling bad\nerror: bad/sources/m.move:2:22: Incompatible types');
  expect((await runCli(root, ['check', 'good'], OFFLINE)).code).toBe(0);
});

test("test shows the runner's output, and its exit code is the truth", async () => {
  const tests = (body) => ({ 'p/tests/t.move': `#[test_only] module p::t; #[test] fun adds() { ${body} }` });
  const root = createApp({
    ...movePackage('helper', 'helper', { m: 'public fun two(): u8 { 2 }' }),
    ...movePackage(
      'p',
      'p',
      { m: 'public fun one(): u8 { 1 }' },
      '[dependencies]\nhelper = { local = "../helper", modes = ["test"] }',
    ),
    'p/Move.lock': createFramework().lock,
  });
  const outcomeOf = (body) => runCli(writeFiles(root, tests(body)), ['test', 'p']);
  expect(await outcomeOf('assert!(p::m::one() + 1 == helper::m::two())')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('[ PASS    ] p::t::adds'),
  });
  expect(await outcomeOf('assert!(p::m::one() == 2)')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('[ FAIL    ] p::t::adds'),
  });
  expect(await outcomeOf('missing()')).toMatchObject({ code: 1, output: expect.stringContaining('missing') });
});
