import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire, SourceMap } from 'node:module';
import { join } from 'node:path';
import { build } from 'vite';
import move from 'vite-plugin-sui-move';
import { expect, test } from 'vitest';
import { runCli, runNode } from '../support/cli.ts';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createApp, movePackage, REPOSITORY } from '../support/files.ts';
import { bundleOfOneCall } from '../support/size.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

const MATH = `public struct Range<T> has copy, drop { low: T, high: T }
/// Twice the number.
public fun double(n: u64): u64 { lib::ops::times(n, 2) }
public fun unreached(n: u64): u64 { lib::ops::never_called(n) }
public(package) fun width(range: &Range<u8>, unit: lib::ops::Unit): (u8, bool) { (range.high - range.low, unit.is_one()) }
public fun low<T: copy>(range: &Range<T>): T { range.low }
public fun zero(): u8 { 0 }`;
const OPS = `public struct Unit(u8) has drop;
public fun is_one(self: Unit): bool { self.0 == 1 }
public fun times(a: u64, b: u64): u64 { a * b }
public fun never_called(n: u64): u64 { n + 123456789 }`;

const BARE = 'implicit-dependencies = false\n';
const appOf = (files, extra) =>
  createApp(
    {
      ...movePackage(
        'p',
        'p',
        { math: MATH, other: 'public fun f() {}' },
        `${BARE}[dependencies]\nlib = { local = "../lib" }`,
      ),
      ...movePackage('lib', 'lib', { ops: OPS }, BARE),
      ...files,
    },
    extra,
  );
const OFFLINE = { MOVE_OFFLINE: '1' };
const USE = "import { double } from 'move:p/math?run';\nexport const result = double({ arguments: [21] });\n";

test('the declarations are exact, carry the docs, lead to Move, and exist only for what the app imports', async () => {
  const root = appOf({
    'tsconfig.json': tsconfig(),
    'src/main.ts': `import * as math from 'move:p/math?run';
      import { Range } from 'move:p/math';
      const range = Range('u8').parse(new Uint8Array());
      export const doubled: bigint = math.double({ arguments: { n: '1' }, context: { sender: '0x1', epoch: 1 }, network: 'mainnet' });
      export const width: [number, boolean] = math.width({ arguments: [range, [1]] });
      export const low: bigint = math.low({ typeArguments: ['u64'], arguments: [{ low: 1, high: 2n }] });
      export const any: unknown = math.low({ arguments: { range } });
      export const zero: number = math.zero();
      // @ts-expect-error
      math.double({ arguments: [true] });
      // @ts-expect-error
      math.double();
      // @ts-expect-error
      math.width({ arguments: ['0x1', [1]] });
      // @ts-expect-error
      math.low({ typeArguments: ['bool'], arguments: [range] });
      // @ts-expect-error
      export const wrong: number = math.double({ arguments: [1] });`,
  });
  expect((await runCli(root, ['sync'], OFFLINE)).code).toBe(0);
  expect(await typeCheck(root)).toBe('');
  const types = join(root, '.move-bindings/types/p');
  expect(existsSync(join(types, 'other-run.d.ts'))).toBe(false);
  const lines = readFileSync(join(types, 'math-run.d.ts'), 'utf8').split('\n');
  expect(lines.join('\n')).toMatch(/Twice the number\.[^/]+public fun double\(n: u64\): u64/);
  const line = lines.findIndex((text) => text.includes('function width'));
  const map = new SourceMap(JSON.parse(readFileSync(join(types, 'math-run.d.ts.map'), 'utf8')));
  expect(map.findEntry(line, lines[line].indexOf('width'))).toMatchObject({
    originalSource: expect.stringMatching(/p\/sources\/math\.move$/),
    originalLine: 5,
    originalColumn: 'public(package) fun '.length,
  });
});

test('a bundle holds only the functions that are reached', async () => {
  const { code } = await bundleOfOneCall(appOf(), 'double', 'move:p/math?run', { compile: 'auto' });
  expect(code).toContain('ops::times');
  expect(code).not.toMatch(/123456789|never_called|unreached|Range"|Unit|TextEncoder|MoveAbortError|import\b/);
});

test('the playground’s formula adds at most 3 kB gzipped', async () => {
  const options = { compile: 'auto', packages: { amm: join(REPOSITORY, 'playground/move/amm') } };
  expect((await bundleOfOneCall(createApp(), 'amountOut', 'move:amm/math?run', options)).gzipped).toBeLessThan(3000);
});

test('an edit to a body, in a dependency too, updates the page and the server; one to a comment does not', async () => {
  const root = appOf({ 'main.js': acceptingMain('move:p/math?run'), 'use.js': USE });
  const dev = await startDevServer(root, { compile: 'auto' });
  const client = await openClient(dev);
  const result = async () => (await dev.server.ssrLoadModule('/use.js')).result;
  const edit = (path, from, to) =>
    writeFileSync(join(root, path), readFileSync(join(root, path), 'utf8').replace(from, to));
  expect(await result()).toBe(42n);
  await eventually(() => expect(existsSync(join(root, '.move-bindings/types/p/math-run.d.ts'))).toBe(true));

  edit('p/sources/math.move', 'Twice', 'Thrice');
  await eventually(() =>
    expect(readFileSync(join(root, '.move-bindings/types/p/math-run.d.ts'), 'utf8')).toContain('Thrice'),
  );
  expect(client.updates()).toEqual([]);
  edit('p/sources/math.move', 'n, 2', 'n, 3');
  await eventually(async () => expect(await result()).toBe(63n));
  edit('lib/sources/ops.move', 'a * b', 'a * b + 1');
  await eventually(async () => expect(await result()).toBe(64n));
  await eventually(() => expect(client.updates().map(({ type }) => type)).toEqual(['update', 'update']));
});

test('it is built for a server and for a worker', async () => {
  const root = appOf({
    'use.js': USE,
    'page.js': "new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });",
    'worker.js': "import { result } from './use.js';\nconsole.log(`${result}`);",
  });
  const config = (options) => ({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [move({ offline: true })],
    build: options,
  });
  await build(config({ ssr: 'worker.js', outDir: 'server' }));
  expect((await runNode(root, ['server/worker.js'])).output).toBe('42\n');
  const { output } = await build(config({ rollupOptions: { input: join(root, 'page.js') } }));
  const worker = output.find(({ fileName }) => fileName.includes('worker'));
  expect((await runNode(root, [join('dist', worker.fileName)])).output).toBe('42\n');
});

test('Vitest runs it', async () => {
  const root = appOf(
    {
      'use.js': USE,
      'vite.config.js': "import move from 'vite-plugin-sui-move';\nexport default { plugins: [move()] };",
      'use.test.js': "import { result } from './use.js';\ntest('double', () => expect(result).toBe(42n));",
    },
    ['vite', 'vitest'],
  );
  const vitest = join(createRequire(import.meta.url).resolve('vitest/package.json'), '../vitest.mjs');
  expect((await runNode(root, [vitest, 'run', '--globals'], OFFLINE)).output).toContain('1 passed');
});

test('generate writes what the app imports, with the layouts that it needs', async () => {
  const root = appOf({ 'src/use.js': USE });
  expect((await runCli(root, ['generate', '--out', 'out'], OFFLINE)).code).toBe(0);
  const { width } = await import(join(root, 'out/p/math-run.js'));
  expect(width({ arguments: [{ low: 1, high: 5 }, [1]] })).toEqual([4, true]);
  expect(['math-run.d.ts', 'other-run.js'].map((name) => existsSync(join(root, 'out/p', name)))).toEqual([true, false]);
});
