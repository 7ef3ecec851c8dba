import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createApp, FIXTURES, movePackage, writeFiles } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';

test('while a node fails the dev server stays up and local packages work, and a later request tries again', async () => {
  const node = await startNode();
  const root = createApp(movePackage('p', 'p', { m: 'const LOCAL: u8 = 1;' }));
  const options = { offline: false, packages: { p: 'p', old: { id: '0xb2' } }, networks: { testnet: node.endpoint() } };
  const { server } = await startDevServer(root, options, { optimizeDeps: { noDiscovery: true } });
  await expect(server.transformRequest('move:old/audit')).rejects.toThrow('There is no package');
  expect((await server.ssrLoadModule('move:p/m')).LOCAL).toBe(1);

  node.ledger.addPackage('0xb2', JSON.parse(readFileSync(join(FIXTURES, 'bytecode.json'), 'utf8')).old);
  expect((await server.transformRequest('move:old/audit')).code).toContain('function empty');
  await eventually(() =>
    expect(readFileSync(`${root}/.move-bindings/types/old/audit.d.ts`, 'utf8')).toContain('function empty'),
  );
});

test('a page that loaded on a later try keeps its state on the next save', async () => {
  const node = await startNode();
  const local = (value) => movePackage('p', 'p', { m: `const LOCAL: u8 = ${value};` });
  const root = createApp({ ...local(1), 'main.js': acceptingMain('move:p/m', 'move:old/audit') });
  const options = { offline: false, packages: { p: 'p', old: { id: '0xb2' } }, networks: { testnet: node.endpoint() } };
  const dev = await startDevServer(root, options, { optimizeDeps: { noDiscovery: true } });
  const client = await openClient(dev);
  expect(client.code).toBe('HTTP 500');

  node.ledger.addPackage('0xb2', JSON.parse(readFileSync(join(FIXTURES, 'bytecode.json'), 'utf8')).old);
  expect(await client.load()).toContain('function empty');
  writeFiles(root, local(2));
  await eventually(() => expect(client.updates().map(({ type }) => type)).toEqual(['update']));
});
