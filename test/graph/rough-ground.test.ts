import fs, { readdirSync, readFileSync, renameSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { buildError, bundle } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { createApp, createFolder, movePackage, writeFiles } from '../support/files.ts';

const MODULES = { m: 'public fun f() {}' };
const errorWith = (tail, files = {}) =>
  buildError('move:p/m', { root: createFolder({ ...movePackage('p', 'p', MODULES, tail), ...files }) });

/** Puts `replacement` in the place of a function of node:fs, for the plugin too. It gets the real one first. */
function intercept(name, replacement) {
  const real = fs[name];
  const spy = vi.spyOn(fs, name).mockImplementation((...args) => replacement(real, ...args));
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}
const systemError = (code) => Object.assign(new Error(code), { code, syscall: 'test' });

test.for([
  'toString.call = 1',
  'x = { toString.call = 1 }',
  'x.constructor.prototype.call = 1',
  '"to\\u0053tring".call = 1',
  '__proto__.call = 1',
])('the key %s stays data', async (line) => {
  expect(await errorWith(line)).toBe('The build succeeded.');
  expect([Object.hasOwn(Object.prototype.toString, 'call'), 'call' in {}]).toEqual([false, false]);
});

test.for([
  ['<<<<<<< HEAD', 'it holds the markers of a merge conflict'],
  ['version\u00a0= "1"', 'the line has a no-break space (U+00A0)'],
  ['\u200bversion = "1"', 'the line has an invisible character (U+200B)'],
  ['version = \u201c1\u201d', 'the line has a curly quote'],
  ['```', 'it holds a Markdown code fence'],
])('%j in a TOML file is named', async ([line, cause]) => {
  expect(await errorWith(line)).toMatch(/Move.toml:4:\d+: This is not valid TOML/);
  for (const file of ['p/Move.lock', 'move-bindings.lock'])
    expect(await errorWith('', { [file]: `# Ours.\n${line}\n` })).toContain(cause);
});

test('a misspelt key is found after a million blank lines, or spaces', async () => {
  expect(await errorWith(`${'\n'.repeat(1_000_000)}[dependecies]`)).toContain(
    'Move.toml:1000004:2: The key "dependecies"',
  );
  expect(await errorWith(`${' '.repeat(1_000_000)}\n[dependecies]`)).toContain('Move.toml:5:2: The key "dependecies"');
});

test('no escape character reaches the terminal, from a key, a path, a name or a line of source', async () => {
  const clear = '\u001b[2J';
  for (const files of [
    movePackage('p', 'p', MODULES, '["\\u001b[2J"]'),
    movePackage(`p${clear}`, 'p', { m: 'fun' }),
    movePackage('p', 'p', { m: `fun // ${clear}` }),
    { 'p/Move.toml': '[package]\nname = "\\u001b[2J"\n[dependencies]\nx = { local = "\\u001b[2J" }' },
  ]) {
    const root = createApp(files);
    const outputs = [
      (await runCli(root, ['sync'])).output,
      (await runCli(root, ['status'])).output,
      await buildError('move:p/m', { root }),
    ];
    expect(outputs.join()).toContain('\uFFFD[2J');
    expect(outputs.join()).not.toContain('\u001b');
  }
});

describe('the folder of types', () => {
  const build = (root) => bundle("export * from 'move:p/m';", { root, dts: 'move.d.ts' });

  test('that cannot be written costs a build one warning, and fails sync with the cause', async () => {
    const root = createApp({ ...movePackage('p', 'p', MODULES), '.move-bindings': 'A file is in the way.' });
    expect((await build(root)).logs).toEqual([expect.stringContaining('Files cannot be written in')]);
    const { code, stderr } = await runCli(root, ['sync']);
    expect([code, stderr.match(/^\w+: Files cannot be written/gm)]).toEqual([1, ['error: Files cannot be written']]);
  });

  test('may be tidied by two servers at once', async () => {
    const root = createFolder({ ...movePackage('p', 'p', MODULES), ...movePackage('gone', 'gone', MODULES) });
    await build(root);
    renameSync(`${root}/gone`, `${root}/.gone`);
    intercept('rmSync', (real, path, options) => {
      if (`${path}`.includes('/types/gone/'))
        real(`${root}/.move-bindings/types/gone`, { recursive: true, force: true });
      real(path, options);
    });
    expect((await build(root)).logs).toEqual([]);
    expect(readdirSync(`${root}/.move-bindings/types`)).not.toContain('gone');
  });

  test('keeps a module that was renamed only in case, where case does not count', async () => {
    const root = createFolder(movePackage('p', 'p', { ...MODULES, Pool: '' }));
    const fold = (path) => (typeof path === 'string' ? path.replace(/types\/p\/Pool/, 'types/p/pool') : path);
    for (const name of ['readFileSync', 'statSync', 'rmSync', 'existsSync'])
      intercept(name, (real, path, ...rest) => real(fold(path), ...rest));
    intercept('renameSync', (real, from, to) => real(from, fold(to)));
    await build(root);
    writeFiles(root, { 'p/sources/Pool.move': 'module p::pool;' });
    await build(root);
    expect(readFileSync(`${root}/.move-bindings/types/p/pool.d.ts`, 'utf8')).toContain('"move:p/pool"');
  });

  test('is written on Windows though a scanner holds a file for a moment', async () => {
    const root = createFolder(movePackage('p', 'p', MODULES));
    let refusals = 2;
    intercept('renameSync', (real, from, to) => {
      if (!to.endsWith('m.d.ts') || refusals-- <= 0) return real(from, to);
      vi.spyOn(process, 'platform', 'get').mockReturnValueOnce('win32');
      throw systemError('EPERM');
    });
    onTestFinished(() => vi.restoreAllMocks());
    expect((await build(root)).logs).toEqual([]);
    expect(readdirSync(`${root}/.move-bindings/types/p`)).toContain('m.d.ts');
  });
});
