import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../support/cli.ts';
import { FIXTURES, writeFiles } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { installApp, OLDEST_SDK } from './app.ts';

test.for(['grpc', 'graphql'])('with the oldest SDK, a %s request times out and is tried again', async (transport) => {
  const root = await installApp({}, OLDEST_SDK);
  const node = await startNode();
  node.ledger.addPackage('0xb2', JSON.parse(readFileSync(`${FIXTURES}/bytecode.json`, 'utf8')).old);
  node.faults.push(() => {});
  writeFiles(root, {
    'move-bindings.toml': `packages.old.id = "0xb2"\nnetworks.testnet = { url = "${node.endpoint(transport).url}", transport = "${transport}" }`,
  });
  const { code, output } = await run(root, 'node_modules/.bin/move-bindings', ['sync'], {
    MOVE_REQUEST_TIMEOUT: '2',
    MOVE_BINDINGS_CACHE: `${root}/cache`,
  });
  expect(code, output).toBe(0);
  expect(node.requests.length).toBeGreaterThan(1);
  expect(readFileSync(`${root}/.move-bindings/types/old/audit.d.ts`, 'utf8')).toContain('function empty');
});
