import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { buildError, bundle, idsOf, importBindings } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { compileSource } from '../support/compile.ts';
import { createApp, createFolder, FIXTURES, id, movePackage, publishedToml } from '../support/files.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';
import { checkRow, importsOf, readRows } from '../support/rows.ts';
import { commandsOf } from '../support/transactions.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

const BYTECODE = JSON.parse(readFileSync(join(FIXTURES, 'bytecode.json'), 'utf8'));

let [testnet, mainnet, cache] = [];
beforeEach(async () => {
  cache = createFolder();
  vi.stubEnv('MOVE_BINDINGS_CACHE', cache);
  [testnet, mainnet] = [await startNode('testnet'), await startNode('mainnet')];
  testnet.ledger.addPackage('0xe1', BYTECODE.edge, { linkage: { '0xb1': '0xb2' } });
  testnet.ledger.addPackage('0xb2', BYTECODE.old, { origins: { 'ledger::Entry': '0xb1', 'audit::Report': '0xb2' } });
});
afterEach(() => vi.unstubAllEnvs());

const optionsFor = (packages, { transport, root = createFolder(), ...more } = {}) => ({
  root,
  packages,
  offline: false,
  networks: { testnet: testnet.endpoint(transport), mainnet: mainnet.endpoint(transport) },
  ...more,
});

/** Publishes `app`, which uses a type of `lib`, and gives the ids. */
async function publishApp({ ledger }, prefix, { field = 'u8', more = '' } = {}) {
  const [app, lib] = [`${prefix}a`, `${prefix}d`];
  const source = `
    module lib::parts { public struct Part has copy, drop { n: ${field} } public fun make(): Part { abort 0 } }
    module app::main {
      ${more}
      #[error] const EFirst: vector<u8> = b"first";
      #[error] const ESecond: u64 = 2;
      public struct Whole has drop { part: lib::parts::Part }
      public fun take(_parts: vector<lib::parts::Part>, fail: bool) { assert!(fail, EFirst); abort ESecond }
    }`;
  const { main, parts } = await compileSource(source, { app, lib });
  ledger.addPackage(lib, { parts });
  ledger.addPackage(app, { main }, { linkage: { [lib]: lib } });
  return app;
}

describe.for(TRANSPORTS)('over %s', (transport) => {
  test('bytecode gives the same bindings as source', async () => {
    const rows = readRows('expected.jsonl');
    const bindings = await importBindings(
      importsOf(rows),
      optionsFor({ edge: { id: '0xe1' }, old: { id: '0xb2' } }, { transport }),
    );
    for (const row of rows) checkRow(row, bindings);
  });

  test('the linkage is followed in batches, to the linked versions', async () => {
    const dependencies = Array.from({ length: 60 }, (_, index) => `0x${(0x1000 + index).toString(16)}`);
    const modules = await compileSource(
      dependencies.map((address, index) => `module ${address}::m${index} {}`).join('\n'),
      { p: '0x1000' },
    );
    for (const [index, address] of dependencies.entries())
      testnet.ledger.addPackage(address, { [`m${index}`]: modules[`m${index}`] });
    testnet.ledger.addPackage('0xe1', BYTECODE.edge, {
      linkage: { '0xb1': '0xb2', ...Object.fromEntries(dependencies.map((each) => [each, each])) },
    });
    const { code, logs } = await bundle(
      "export { Book } from 'move:edge/shapes';",
      optionsFor({ edge: { id: '0xe1' } }, { transport }),
    );
    expect(code).toMatch(new RegExp(`packageId: "${id('0xb2')}",\\s+originalId: "${id('0xb1')}"`));
    expect(testnet.requests).toHaveLength(3);
    expect(logs.join('\n')).toMatch(/Fetching the package 0x0+e1 from testnet\n.*Fetching 61 packages from testnet$/);
  });

  test('a wrong network, an object and malformed bytecode each get their own message, and leave no lock', async () => {
    const root = createFolder();
    const messageFor = (packageId, more) =>
      buildError('move:p', { ...optionsFor({ p: { id: packageId } }, { transport, root }), ...more });
    testnet.ledger.addObject('0xc0', '0x2::coin::Coin<0x2::sui::SUI>', new Uint8Array(40));
    testnet.ledger.addPackage('0xbad', {
      m: Buffer.from(BYTECODE.old.audit, 'base64').subarray(0, 60).toString('base64'),
    });
    expect(await messageFor('0x404')).toMatch(/There is no package 0x0+404 on testnet. If it is on another network/);
    expect(await messageFor('0xe1', { networks: { testnet: mainnet.endpoint(transport) } })).toContain(
      'serves mainnet, not testnet. Correct networks.testnet.url.',
    );
    expect(await messageFor('0xc0')).toMatch(/is not a package, but an object of type 0x0+2::coin::Coin/);
    expect(await messageFor('0xbad')).toMatch(/The module "m" of 0x0+bad on testnet has malformed bytecode/);
    expect(existsSync(`${root}/move-bindings.lock`)).toBe(false);
  });

  test('a JSON-RPC endpoint is named as one', async () => {
    const reply = JSON.stringify({ jsonrpc: '2.0', error: { code: -32700, message: 'Parse error' }, id: null });
    testnet.faults.push((response) => response.writeHead(200, { 'content-type': 'application/json' }).end(reply));
    expect(await buildError('move:p', optionsFor({ p: { id: '0xb2' } }, { transport }))).toContain(
      "speaks JSON-RPC, which cannot return a package's bytecode",
    );
    testnet.faults.push((response) => response.writeHead(404).end());
    expect(await buildError('move:p', optionsFor({ p: { id: '0xb2' } }, { transport }))).toContain(
      '(HTTP 404); it may serve only JSON-RPC',
    );
  });

  test('a busy node and a dropped connection are tried again', async () => {
    testnet.faults.push(
      (response) => response.writeHead(429, { 'retry-after': '0' }).end(),
      (response) => response.writeHead(503).end(),
      (response) => response.writeHead(200, { 'content-length': 100 }).write('x', () => response.destroy()),
    );
    expect(await idsOf('p', optionsFor({ p: { id: '0xb2' } }, { transport }))).toEqual({ testnet: '0xb2 from 0xb1' });
    expect(testnet.requests).toHaveLength(4);
  });
});

test('requests time out, retries are bounded, and an API key in the URL is not shown', async () => {
  vi.stubEnv('MOVE_REQUEST_TIMEOUT', '0.3');
  testnet.faults.push(...Array(9).fill(() => {}));
  const networks = { testnet: { url: `${testnet.endpoint().url}/secret-key` } };
  const message = await buildError('move:p', optionsFor({ p: { id: '0xb2' } }, { networks }));
  expect(message).toContain('failed after 4 tries: no answer within 0.3 s. Try again, or set networks.testnet.url.');
  expect(message).not.toContain('secret-key');
  expect(testnet.requests.length).toBeLessThanOrEqual(4);
});

test('bytecode of version 6 is read', async () => {
  const bytes = Buffer.from(
    (await compileSource('module p::m { public struct S { n: u16 } }', { p: '0x66' })).m,
    'base64',
  );
  // With no function, the versions differ only in this number.
  bytes.writeUInt32LE(6, 4);
  testnet.ledger.addPackage('0x66', { m: bytes.toString('base64') });
  const { m } = await importBindings({ m: 'move:p/m' }, optionsFor({ p: { id: '0x66' } }));
  expect(m.S.parse(Uint8Array.of(1, 1))).toEqual({ n: 257 });
});

describe('after an upgrade', () => {
  const expectOrigins = async (options) => {
    const { old } = await importBindings({ old: 'move:old' }, options);
    expect(commandsOf(old.audit.empty())).toEqual(['0xb2::audit::empty()']);
    expect([old.ledger.Entry.typeTag(), old.audit.Report.typeTag()]).toEqual([
      `${id('0xb1')}::ledger::Entry`,
      `${id('0xb2')}::audit::Report`,
    ]);
  };

  test('calls go to the given version, and each type has its own origin', () =>
    expectOrigins(optionsFor({ old: { id: '0xb2' } })));

  test('the origins of a source package are fetched once, and kept in the lock', async () => {
    const options = optionsFor({ old: join(FIXTURES, 'old') });
    await expectOrigins(options);
    await expectOrigins(options);
    expect([testnet.requests.length, mainnet.requests.length]).toEqual([1, 0]);
  });

  test('without them there is one warning, and a mismatch says why', async () => {
    const files = {
      ...movePackage('p', 'p', { m: 'public struct New has key { id: UID }' }),
      'p/Published.toml': publishedToml({ testnet: ['0xf2', '0xf1'] }),
    };
    const options = optionsFor(undefined, { root: createFolder(files) });
    const { logs } = await bundle("export * from 'move:p';", options);
    expect(logs.filter((line) => line.includes('origins of its types are unknown'))).toHaveLength(1);
    testnet.ledger.addObject('0x1234', '0xf2::m::New', new Uint8Array(32));
    const { m } = await importBindings({ m: 'move:p/m' }, options);
    await expect(m.New.get({ client: testnet.client(), objectId: '0x1234' })).rejects.toThrow(
      '"p" was upgraded, but the origins of its types could not be fetched',
    );
  });
});

describe('on several networks', () => {
  const both = async (onMainnet) =>
    optionsFor({
      app: { id: { testnet: await publishApp(testnet, '0x7'), mainnet: await publishApp(mainnet, '0x3', onMainnet) } },
    });

  test('one set of bindings has ids for each, those of dependencies too', async () => {
    const { main } = await importBindings({ main: 'move:app/main' }, await both());
    expect(commandsOf(main.take({ arguments: [[], true] }))).toEqual([
      'vector<0x7d::parts::Part>[]',
      '0x7a::main::take(r0, #01)',
    ]);
    expect(commandsOf(main.take({ network: 'mainnet', arguments: [[], true] }))).toEqual([
      'vector<0x3d::parts::Part>[]',
      '0x3a::main::take(r0, #01)',
    ]);
  });

  test('a layout that differs is an error that names the type', async () => {
    expect(await buildError('move:app/main', await both({ field: 'u64' }))).toContain(
      'the layout of the type parts::Part differs between testnet and mainnet',
    );
  });

  test("clever errors come from each network's own constant pool", async () => {
    const { app } = await importBindings(
      { app: 'move:app' },
      await both({ more: '#[error] const EExtra: vector<u8> = b"extra"; public fun early() { abort EExtra }' }),
    );
    const explain = (address, nameIndex) => {
      const abortCode = `${(0xc0ffn << 48n) | (9n << 32n) | (BigInt(nameIndex) << 16n) | BigInt(nameIndex + 1)}`;
      const { name, message } = app.explainAbort({
        MoveAbort: { abortCode, location: { package: address, module: 'main' } },
      });
      return `${name}: ${message}`;
    };
    expect([explain('0x7a', 0), explain('0x7a', 2)]).toEqual(['EFirst: first', 'ESecond: 2']);
    expect([explain('0x3a', 0), explain('0x3a', 2), explain('0x3a', 4)]).toEqual([
      'EExtra: extra',
      'EFirst: first',
      'ESecond: 2',
    ]);
  });
});

describe('a Move Registry name', () => {
  const named = (more) => optionsFor({ app: { mvr: '@org/app' } }, more);

  test('is resolved on each network, never moves unasked, and then works offline', async () => {
    testnet.ledger.names['@org/app'] = await publishApp(testnet, '0x7');
    mainnet.ledger.names['@org/app'] = await publishApp(mainnet, '0x3');
    const options = named();
    expect(await idsOf('app', options)).toEqual({ testnet: '0x7a', mainnet: '0x3a' });
    testnet.ledger.names['@org/app'] = '0xb2';
    const asked = testnet.requests.length + mainnet.requests.length;
    for (const offline of [false, true])
      expect(await idsOf('app', { ...options, offline })).toEqual({ testnet: '0x7a', mainnet: '0x3a' });
    expect(testnet.requests.length + mainnet.requests.length).toBe(asked);
  });

  test('may be on one network only, but not on none', async () => {
    expect(await buildError('move:app', named())).toContain(
      'The Move Registry has no package named @org/app on mainnet or testnet.',
    );
    mainnet.ledger.names['@org/app'] = await publishApp(mainnet, '0x3');
    mainnet.faults.push((response) => response.writeHead(502).end());
    expect(await idsOf('app', named())).toEqual({ mainnet: '0x3a' });
  });

  test.for([
    ['r.mvr', 'old = { r.mvr = "@org/old" }'],
    [
      'on-chain',
      'old = { on-chain = true }\n[dep-replacements.testnet]\nold = { published-at = "0xb2", original-id = "0xb1" }',
    ],
  ])('a dependency by %s comes from the chain', async ([, line]) => {
    testnet.ledger.names['@org/old'] = '0xb2';
    const root = createFolder(
      movePackage('p', 'p', { m: 'public fun f(reports: vector<old::audit::Report>) {}' }, `[dependencies]\n${line}`),
    );
    const { m } = await importBindings({ m: 'move:p/m' }, optionsFor(undefined, { root }));
    expect(commandsOf(m.f({ package: '0xf', arguments: [[]] }))[0]).toBe('vector<0xb2::audit::Report>[]');
    expect(await idsOf('old', optionsFor(undefined, { root, offline: true }))).toEqual({ testnet: '0xb2 from 0xb1' });
  });
});

describe('the lock', () => {
  const lockOf = ({ root }) => readFileSync(`${root}/move-bindings.lock`, 'utf8');

  test('of format 1 is what is written, and is read', async () => {
    testnet.ledger.names['@org/app'] = '0xb2';
    const stored = readFileSync(join(FIXTURES, 'formats/move-bindings.v1.lock'), 'utf8');
    const fresh = optionsFor({ app: { mvr: '@org/app' } });
    await idsOf('app', fresh);
    expect(lockOf(fresh)).toBe(stored.replace(/\[\[git]].*?\n\n/s, ''));
    const old = optionsFor(fresh.packages, { root: createFolder({ 'move-bindings.lock': stored }), offline: true });
    expect(await idsOf('app', old)).toEqual({ testnet: '0xb2 from 0xb1' });
  });

  test('vouches for the cache: a damaged entry is fetched again, and other bytecode is refused', async () => {
    const options = optionsFor({ old: { id: '0xb2' } });
    await idsOf('old', options);
    const entry = join(cache, 'packages', readdirSync(join(cache, 'packages'))[0]);
    const damage = () => writeFileSync(entry, readFileSync(entry, 'utf8').replace('oRzr', 'oRzR'));
    damage();
    expect(await buildError('move:old', { ...options, offline: true })).toMatch(
      /0x0+b2 on testnet is not both pinned and cached, and "offline" is on/,
    );
    await idsOf('old', options);
    expect(await idsOf('old', { ...options, offline: true })).toEqual({ testnet: '0xb2 from 0xb1' });

    damage();
    const before = lockOf(options);
    testnet.ledger.addPackage('0xb2', { audit: BYTECODE.old.audit });
    expect(await buildError('move:old', options)).toContain('does not match its hash in move-bindings.lock');
    expect(lockOf(options)).toBe(before);
  });
});

test('a type reached through source and through a chain is one type to tsc', async () => {
  const app = await publishApp(testnet, '0x7');
  const root = createApp({
    ...movePackage('lib', 'lib', {
      parts:
        'public struct Part has copy, drop { n: u8 } public struct Other {} public fun make(): Part { abort 0 } public fun other(): Other { abort 0 }',
    }),
    'lib/Published.toml': publishedToml({ testnet: '0x7d' }),
    'move-bindings.toml': `networks.testnet.url = "${testnet.endpoint().url}"\n[packages]\napp = { id = "${app}" }\nlib = "lib"`,
    'tsconfig.json': tsconfig(),
    'src/main.ts': `
      import { take } from 'move:app/main';
      import { make, other } from 'move:lib/parts';
      take({ arguments: [[make()], true] });
      // @ts-expect-error
      take({ arguments: [[other()], true] });`,
  });
  expect((await runCli(root, ['sync'])).code).toBe(0);
  expect(await typeCheck(root)).toBe('');
});
