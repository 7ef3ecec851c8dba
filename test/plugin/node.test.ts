import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runNode } from '../support/cli.ts';
import { eventually } from '../support/dev-server.ts';
import { createApp, id, movePackage, publishedToml, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { startProgram } from '../support/program.ts';

const REGISTER = ['--import', 'vite-plugin-sui-move/register'];
const OFFLINE = { MOVE_OFFLINE: '1' };
const bare = (body) => movePackage('p', 'p', { m: body }, 'implicit-dependencies = false');
const PACKAGE = bare('const A: u8 = 1;\npublic fun double(n: u8): u8 { n * 2 }');
const node = (cwd, args, env) => runNode(cwd, [...REGISTER, ...args], { ...OFFLINE, ...env });

test('import, require and a worker get the same module, and nothing is written', async () => {
  const root = createApp({
    ...PACKAGE,
    'main.ts': `
      import { once } from 'node:events';
      import { Worker } from 'node:worker_threads';
      import * as m from 'move:p/m';
      import required from './required.cjs';
      const [fromWorker]: unknown[] = await once(new Worker('./worker.js'), 'message');
      console.log(required.double === m.double, (await import('move:p')).m === m, fromWorker);`,
    'required.cjs': "module.exports = require('move:p/m');",
    'worker.js':
      "import { parentPort } from 'node:worker_threads'; import { A } from 'move:p/m'; parentPort.postMessage(A);",
  });
  const before = readdirSync(root);
  expect((await node(root, ['main.ts'])).output).toBe('true true 1\n');
  expect(readdirSync(root)).toEqual(before);
});

test('?run and ?bytecode work, through NODE_OPTIONS too', async () => {
  const main = `import { double } from 'move:p/m?run'; import { modules } from 'move:p?bytecode';
    console.log(double({ arguments: [4] }), modules.length);`;
  const root = createApp({ ...PACKAGE, 'main.js': main });
  const { stdout, stderr } = await runNode(root, ['main.js'], { ...OFFLINE, NODE_OPTIONS: REGISTER.join(' ') });
  expect(stdout, stderr).toBe('8 1\n');
});

test("it takes the options of the app's host and the network of the process, from any folder of the app", async () => {
  const root = createApp(
    {
      ...PACKAGE,
      'p/Published.toml': publishedToml({ testnet: '0xa1', mainnet: '0xa2' }),
      'p/sources/t.move': 'module p::t; public struct T has drop {}',
      'vite.config.ts':
        "import move from 'vite-plugin-sui-move';\nexport default { plugins: [move({ packages: { dex: 'p' } })] };",
      'scripts/main.js': "import { T } from 'move:dex/t'; console.log(T.typeTag());",
    },
    ['vite'],
  );
  const runs = await Promise.all(
    ['testnet', 'mainnet'].map((SUI_NETWORK) => node(`${root}/scripts`, ['main.js'], { SUI_NETWORK })),
  );
  expect(runs.map(({ output }) => output)).toEqual([`${id('0xa1')}::t::T\n`, `${id('0xa2')}::t::T\n`]);
});

test('it fetches and pins a git package', async () => {
  const { url } = createRepository(movePackage('.', 'lib', { m: 'const X: u8 = 3;' }));
  const root = createApp({ 'move-bindings.toml': `packages.lib.git = "${url}"` });
  expect((await runNode(root, [...REGISTER, '-p', "require('move:lib/m').X"])).stdout).toBe('3\n');
  expect(readdirSync(root)).toContain('move-bindings.lock');
});

test.for([
  ['a Move file', bare('const'), /p\/sources\/m.move:3:1: Expected.*2 \| const/s],
  ['the options', { 'move-bindings.toml': 'netwrk = "a"' }, /move-bindings.toml:1:1: .*Did you mean "network"/],
  ['the types of Move', { ...bare('fun f(): u8 { true }'), 'move-bindings.toml': 'compile = true' }, /Incompatible/],
  ["the host's config", { 'astro.config.mjs': "import 'vite-plugin-sui-move'; process.exit();" }, /ended early/],
])('an error in %s ends the script with its cause', async ([, files, message]) => {
  const root = createApp({ ...PACKAGE, ...files, 'main.js': "import 'move:p/m';" });
  expect(await node(root, ['main.js'])).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});

test('a stack trace leads to the Move function', async () => {
  const root = createApp({ ...PACKAGE, 'main.js': "import { double } from 'move:p/m'; double({});" });
  expect((await node(root, ['--enable-source-maps', 'main.js'])).stderr).toContain(`${root}/p/sources/m.move:3:12`);
});

test('node --watch starts again on a save, and after an error', async () => {
  const root = createApp({ ...PACKAGE, 'main.js': "import { A } from 'move:p/m'; console.log(`A is ${A}`);" });
  const { output } = startProgram(root, process.execPath, ['--watch', ...REGISTER, 'main.js'], OFFLINE);
  await eventually(() => expect(output()).toMatch(/A is 1.*Completed/s));
  for (const [body, text] of [
    ['const A: u8 = 2;', /A is 2.*Completed/s],
    ['const', /Expected.*Failed/s],
    ['const A: u8 = 3;', /A is 3/],
  ]) {
    writeFiles(root, bare(body));
    await eventually(() => expect(output()).toMatch(text));
  }
});
