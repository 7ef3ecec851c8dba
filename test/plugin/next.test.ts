// What withMove does around Next's processes. Next itself runs in test/hosts.
import { existsSync, readFileSync } from 'node:fs';
import withMove from 'vite-plugin-sui-move/next';
import { expect, test } from 'vitest';
import { configFor, createGame } from '../publish/app.ts';
import { runNode } from '../support/cli.ts';
import { eventually } from '../support/dev-server.ts';
import { createApp, createFolder, movePackage, writeFiles } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { startProgram } from '../support/program.ts';

const DEV = 'phase-development-server';
const STUB = '.move-bindings/next/dev/import.move-bindings';
const ENVIRONMENT = { MOVE_OFFLINE: '1', NODE_DEBUG: 'move' };
const constant = (value) => movePackage('p', 'p', { m: `const A: u8 = ${value};` });

const CONFIG = {
  'next.config.js': `import withMove from 'vite-plugin-sui-move/next';
    export default withMove({ webpack: (config) => ({ ...config, mine: true }), turbopack: { resolveAlias: { a: 'b' } } });`,
  'read.js': `import configure from './next.config.js';
    const { turbopack } = await configure(process.argv[2], { defaultConfig: {} });
    console.log('read', JSON.stringify(turbopack));
    if (process.argv[3]) setInterval(() => {}, 1000);`,
};

/** A process that reads the config and stays, as a server does. `load` is its loader. */
async function startServer(root, environment = ENVIRONMENT) {
  const server = startProgram(root, process.execPath, ['read.js', DEV, 'stay'], environment);
  const { rules } = await eventually(() => JSON.parse(/^read (.*)/m.exec(server.output())[1]));
  const { default: loader } = await import(Object.values(rules)[0].loaders[0]);
  const load = (name, stub = readFileSync(`${root}/${STUB}`, 'utf8')) =>
    new Promise((resolve) =>
      loader.call(
        { context: root, resourceQuery: `?${name}`, async: () => (error, code) => resolve(error?.message ?? code) },
        stub,
      ),
    );
  return { ...server, load };
}

test('one of the processes watches, another takes over when it ends, and none is held open', async () => {
  const root = createApp({ ...CONFIG, ...constant(1) });
  expect((await runNode(root, ['read.js', DEV], ENVIRONMENT)).code).toBe(0);
  const first = await startServer(root);
  const second = await startServer(root);
  expect([first, second].map(({ output }) => /(\w+) the session/.exec(output())[1])).toEqual(['starts', 'follows']);
  expect((await runNode(root, ['read.js', DEV], ENVIRONMENT)).stderr).toContain('follows the session');

  expect(await second.load('p/m')).toContain('A = 1');
  const stub = readFileSync(`${root}/${STUB}`, 'utf8');
  writeFiles(root, constant(2));
  await eventually(() => expect(readFileSync(`${root}/${STUB}`, 'utf8')).not.toBe(stub));
  await first.stop();
  await eventually(async () => expect(await second.load('p/m')).toContain('A = 2'));
});

test('a process with another network gets a session of its own, and the old one ends', async () => {
  const root = createApp({ ...CONFIG, ...constant(1) });
  const old = await startServer(root);
  await old.load('p/m');
  const { load } = await startServer(root, { ...ENVIRONMENT, SUI_NETWORK: 'mainnet' });
  writeFiles(root, constant(2));
  await eventually(() => expect(old.output()).toContain('another session has taken'));
  expect(await load('p?ids')).toContain('"mainnet"');
});

test('a wrong import gets its own error, and a request without the token gets nothing', async () => {
  const root = createApp({ ...CONFIG, ...constant(1) });
  const { load } = await startServer(root);
  expect(await load('p/n')).toContain('has no module "n"');
  expect(await load('p/m?raw')).toContain('is no Move import');
  const stub = JSON.parse(readFileSync(`${root}/${STUB}`, 'utf8'));
  expect(await load('p/m', JSON.stringify({ ...stub, token: 'other' }))).toContain('got no answer');
});

test("the root is the config's folder, and only the phases that bundle touch it", async () => {
  const root = createApp({ ...CONFIG, ...constant(1) });
  const read = (phase) => runNode(createFolder(), [`${root}/read.js`, phase], ENVIRONMENT);
  expect((await read('phase-production-server')).stdout).toBe('read {"resolveAlias":{"a":"b"}}\n');
  expect(existsSync(`${root}/.move-bindings`)).toBe(false);
  expect((await read('phase-production-build')).stdout).toContain('"a":"b","move:*":"./.move-bindings/next/build/');
  expect(existsSync(`${root}/.move-bindings/types/p/m.d.ts`)).toBe(true);
});

test('bad options, and a wrapper that would lose the config, are refused', async () => {
  await expect(withMove({}, { netwrk: 'a' })(DEV, {})).rejects.toThrow('Did you mean "network"?');
  expect(() => ({ ...withMove({}) })).toThrow('Write withMove(withOther(config))');
});

test('a save publishes, and setup runs again with the new ids and its own imports afresh', async () => {
  const node = await startNode('localnet');
  const called = new Set();
  node.ledger.onCall = (call) => {
    called.add(call.package);
    return {};
  };
  const { root, edit } = createGame({
    ...CONFIG,
    ...configFor(node, 'publish.setup = "main.ts"'),
    'main.ts': "export { default } from './move.setup.ts';",
  });
  const { load, output } = await startServer(root, {});
  await load('game/counter');
  for (const count of [1, 2]) {
    await eventually(() => expect(called.size, output()).toBe(count));
    expect(await load('game?ids')).toContain([...called].at(-1));
    edit({ fields: ', more: u8', values: ', more: 0' });
  }
});
