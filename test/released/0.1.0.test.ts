// Holds today's build to what 0.1.0 promised. When one of these fails, mend the build: the fixtures are never edited.
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from '@iarna/toml';
import { bcs } from '@mysten/sui/bcs';
import { rollup } from 'rollup';
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { runCli, runNode } from '../support/cli.ts';
import { createApp, FIXTURES } from '../support/files.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';
import { STRICTEST, typeCheck } from '../support/typescript.ts';

const FROZEN = join(FIXTURES, 'released/0.1.0');
const FROZEN_SHA256 = 'ff5d76cdcf26df18c48703854a13e9fbc8f1db858fc9e3bdc2339c71b02957d9';

function frozenApp() {
  const compilerOptions = { ...STRICTEST, types: ['node'] };
  const root = createApp({ 'tsconfig.json': JSON.stringify({ compilerOptions, include: ['*.ts'] }) }, ['@types']);
  cpSync(FROZEN, root, { recursive: true });
  return root;
}

const importFrom = (root, file) => import(pathToFileURL(join(root, file)).href);

/** The text of each frozen file, by its path, in a fixed order. */
function frozenFiles() {
  const paths = readdirSync(FROZEN, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(FROZEN, join(entry.parentPath, entry.name)).replaceAll('\\', '/'));
  // Git may check text out with CRLF.
  return Object.fromEntries(
    paths.sort().map((path) => [path, readFileSync(join(FROZEN, path), 'utf8').replaceAll('\r\n', '\n')]),
  );
}

test('the frozen files are as they were committed', () => {
  const text = JSON.stringify(Object.entries(frozenFiles()));
  expect(createHash('sha256').update(text).digest('hex')).toBe(FROZEN_SHA256);
});

test('every entry still exports its values', async () => {
  expect(await runNode(frozenApp(), ['--no-warnings', 'exports.ts'])).toMatchObject({ code: 0, output: '' });
});

test('every command still has its flags', async () => {
  const root = frozenApp();
  for (const [command, flags] of Object.entries(JSON.parse(readFileSync(join(root, 'commands.json'))))) {
    const { output } = await runCli(root, [command, '--help']);
    expect(output.match(/--[\w-]+/g), command).toEqual(expect.arrayContaining(flags));
  }
});

test('both plugins still take their options', async () => {
  const root = frozenApp();
  const { vitePlugin, rollupPlugin } = await importFrom(root, 'plugins.ts');
  const input = join(root, 'entry.js');
  const external = [/^(node:|@mysten\/|vite-plugin-sui-move\/)/];
  const ssr = { ssr: input, outDir: 'vite', rollupOptions: { external } };
  await build({ root, configFile: false, logLevel: 'silent', plugins: [vitePlugin(root)], build: ssr });
  const bundle = await rollup({ input, external, plugins: [rollupPlugin(root)] });
  await bundle.write({ dir: join(root, 'rollup') });
  await bundle.close();
  for (const host of ['vite', 'rollup']) {
    expect(await runNode(root, [`${host}/entry.js`]), host).toMatchObject({ code: 0, output: '' });
  }
});

describe.for(['0.1.0', 'today'])('the program, with what `generate` wrote (%s),', (writer) => {
  let [root, program, market] = [];
  beforeAll(async () => {
    root = frozenApp();
    if (writer === 'today') {
      const { code, output } = await runCli(root, ['generate', '--out', 'generated'], { MOVE_OFFLINE: '1' });
      expect(code, output).toBe(0);
    }
    program = await importFrom(root, 'program.ts');
    market = await importFrom(root, 'generated/stall/market.js');
  });

  test('type-checks, as does every exported type', async () => {
    expect(await typeCheck(root)).toBe('');
  });

  test('encodes and decodes', () => program.values());

  test('builds its transactions', async () => program.calls((await startNode('mainnet')).client()));

  test.for(TRANSPORTS)('reads over %s', async (transport) => {
    const { ledger, client } = await startNode('mainnet');
    const { STALL, TICKET, SHELVED } = program;
    const typed = (type, layout, value) => ({ type, bytes: layout.serialize(value).toBytes() });
    const ticket = (value) => typed('0x3b::market::Ticket', market.Ticket, value);
    ledger.addObject(STALL.id, '0x3a::market::Stall<0x2::sui::SUI>', market.Stall.serialize(STALL).toBytes());
    ledger.addObject(TICKET.id, ticket(TICKET).type, ticket(TICKET).bytes, '0xb0b');
    ledger.addField(STALL.id, typed('0x3a::market::Key', bcs.bool(), false), typed('u64', bcs.u64(), 9));
    ledger.addField(STALL.id, typed('u8', bcs.u8(), 1), ticket(SHELVED), SHELVED.id);
    ledger.events = [1, 2].map((price) => typed('0x3a::market::Sold<0x2::sui::SUI>', bcs.u64(), price));
    await program.reads(client(transport), '0xb0b');
  });

  test.for(TRANSPORTS)('simulates and executes over %s', async (transport) => {
    const node = await startNode('mainnet');
    const files = frozenFiles();
    await node.deploy(files, parse(files['move-bindings.toml']).packages);
    const outcomes = {
      state: { returns: [Uint8Array.of(0), bcs.u64().serialize(6).toBytes()] },
      blank: { returns: [Uint8Array.of(4)] },
      new: { abort: { raw: 1n } },
    };
    node.ledger.onCall = (call) => outcomes[call.function];
    await program.transactions(node.client(transport), node.account());
  });
});
