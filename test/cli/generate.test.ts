import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, runCli, runNode } from '../support/cli.ts';
import { eventually } from '../support/dev-server.ts';
import { createApp, id, movePackage, publishedToml, writeFiles } from '../support/files.ts';
import { startProgram } from '../support/program.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

const OFFLINE = { MOVE_OFFLINE: '1' };
const PACKAGE = {
  ...movePackage('p', 'p', { m: 'public fun double(n: u8): u8 { n * 2 }' }, 'implicit-dependencies = false'),
  'p/Published.toml': publishedToml({ testnet: '0xa1' }),
};

async function generate(root, ...args) {
  const { code, output } = await runCli(root, ['generate', '--out', 'src/gen', ...args], OFFLINE);
  expect(code, output).toBe(0);
  return output;
}
const has = (root, path) => existsSync(`${root}/src/gen/${path}`);

describe('what the app imports is generated', () => {
  test('and SUI, before it does', async () => {
    const root = createApp(PACKAGE);
    await generate(root);
    const { output } = await runNode(root, ['-p', "require('./src/gen/sui/sui.js').SUI.typeTag()"]);
    expect(output).toBe(`${id('0x2')}::sui::SUI\n`);
    expect(has(root, 'sui/kiosk.js')).toBe(false);
  });

  test('by a path, an alias or move:, until it no longer does', async () => {
    const imports = {
      './gen/sui/kiosk.js': 'sui/kiosk.js',
      '@/gen/sui/clock': 'sui/clock.js',
      '#gen/std/type_name.js': 'std/type_name.js',
      'move:sui/bag': 'sui/bag.js',
      'move:p?bytecode': 'p/package-bytecode.js',
      './gen/p/m-run.js': 'p/m-run.js',
    };
    const others = ['./gen/p/mine.js', './gen/helpers/a.js', '../other/gen/sui/table.js', 'move:p/gone'];
    const main = [...Object.keys(imports), ...others].map((from) => `import '${from}';`).join('\n');
    const root = createApp({ ...PACKAGE, 'src/main.ts': main });
    expect(await generate(root)).toMatch(/warning: src\/main.ts:10:9: This import is left out: .* no module "gone"/);
    const present = () => [...Object.values(imports), 'sui/table.js'].filter((path) => has(root, path));
    expect(present()).toEqual(Object.values(imports));
    rmSync(`${root}/src/main.ts`);
    await generate(root);
    expect(present()).toEqual([]);
  });

  test('with names, only of those packages; a name may ask for ?run', async () => {
    const root = createApp({ ...PACKAGE, ...movePackage('q', 'q', { m: '' }), 'main.js': "import 'move:q/m';" });
    await generate(root, 'p/m?run');
    expect([has(root, 'p/m.js'), has(root, 'p/m-run.d.ts'), has(root, 'q')]).toEqual([true, true, false]);
  });

  test('under --watch, also from a new folder', async () => {
    const root = createApp(PACKAGE);
    const { output } = startProgram(root, process.execPath, [CLI, 'generate', '--out', 'src/gen', '--watch'], OFFLINE);
    await eventually(() => expect(output()).toContain('Updated'));
    writeFiles(root, { 'src/pages/shop.ts': "import '../gen/sui/kiosk.js';" });
    await eventually(() => expect(has(root, 'sui/kiosk.js')).toBe(true));
  });
});

test('an unused broken package costs one warning, and one that has files keeps them', async () => {
  const root = createApp({
    ...PACKAGE,
    ...movePackage('a', 'a', { m: 'fun' }),
    ...movePackage('b', 'b', { m: 'fun' }),
  });
  expect((await generate(root)).match(/warning:/g)).toHaveLength(1);
  await generate(writeFiles(root, movePackage('a', 'a', { m: '' })));
  writeFiles(root, movePackage('a', 'a', { m: 'fun' }));
  expect((await runCli(root, ['generate', '--out', 'src/gen'], OFFLINE)).code).toBe(1);
  expect(has(root, 'a/m.js')).toBe(true);
});

test('a package that is passed over, but whose types another needs, is passed over the next time too', async () => {
  const far = 'far = { git = "file:///nowhere", rev = "main" }';
  const halves = { plain: 'public struct Plain {}', remote: 'public fun f(_: &far::m::S) {}' };
  const root = createApp({
    ...movePackage('half', 'half', halves, `[dependencies]\n${far}`),
    ...movePackage(
      'p',
      'p',
      { m: 'public struct S(half::plain::Plain)' },
      '[dependencies]\nhalf = { local = "../half" }',
    ),
  });
  const run = () => runCli(root, ['generate', '--out', 'src/gen']);
  const first = await run();
  expect([first.code, has(root, 'half/plain.js'), has(root, 'half/index.js')], first.output).toEqual([0, true, false]);
  // A remote that hangs would cost its time limit at each try.
  expect(first.output.match(/^Fetching/gm)).toHaveLength(1);
  expect(await run()).toMatchObject({ code: 0, stdout: 'src/gen is up to date.\n' });
});

describe('--standalone', () => {
  const USE = `
    import { Transaction } from '@mysten/sui/transactions';
    import { MoveAbortError, type ValueOf } from './gen/move-runtime/index.js';
    import { objectQuery } from './gen/move-runtime/query.js';
    import { double } from './gen/p/m.js';
    import * as run from './gen/p/m-run.js';
    const tx = new Transaction();
    tx.add(double({ arguments: [1] }));
    const four: ValueOf<'u8'> = run.double({ arguments: [2] });
    console.log(tx.getData().commands[0]?.MoveCall?.package, four, typeof MoveAbortError, typeof objectQuery);
    // @ts-expect-error
    export const wrong = () => double({ arguments: [true] });`;

  test.for(['module', 'commonjs'])(
    'runs and type-checks with only the SDK installed, in a %s package',
    async (type) => {
      const root = createApp({
        ...PACKAGE,
        'package.json': JSON.stringify({ type }),
        'src/use.mts': USE,
        'tsconfig.json': tsconfig({ module: 'nodenext', moduleResolution: 'nodenext' }),
      });
      await generate(root, '--standalone');
      rmSync(`${root}/node_modules/vite-plugin-sui-move`);
      expect((await runNode(root, ['src/use.mts'])).output).toBe(`${id('0xa1')} 4 function function\n`);
      expect(await typeCheck(root)).toBe('');

      const scripts = readdirSync(`${root}/src/gen`, { recursive: true }).filter((path) => /\.[jt]s$/.test(path));
      const imported = scripts.flatMap((path) =>
        [
          ...readFileSync(`${root}/src/gen/${path}`, 'utf8').matchAll(/^(?:import|export).* from ['"]([^.][^/]*)/gm),
        ].map(([, scope]) => scope),
      );
      expect(new Set(imported)).toEqual(new Set(['@mysten']));
      await generate(root);
      expect(has(root, 'move-runtime/index.js')).toBe(false);
    },
  );

  test('leaves text from Move as it is, and refuses a package with the name of its folder', async () => {
    const line = 'import * as $ from \\"vite-plugin-sui-move/internal\\"';
    const root = createApp(movePackage('p', 'p', { m: `#[error] const EText: vector<u8> = b"\\n${line}";` }));
    await generate(root, '--standalone');
    expect(readFileSync(`${root}/src/gen/p/index.js`, 'utf8')).toContain(line);
    writeFiles(root, { 'move-bindings.toml': 'packages.move-runtime = "p"' });
    expect(await runCli(root, ['generate', '--out', 'src/gen', '--standalone'], OFFLINE)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('give that package another name'),
    });
  });
});
