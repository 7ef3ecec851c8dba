import { expect, onTestFinished, test } from 'vitest';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createApp, movePackage, publishedToml, writeFiles } from '../support/files.ts';

async function start(body, ...imports) {
  const files = (text) => movePackage('p', 'p', { m: text }, 'implicit-dependencies = false');
  const root = createApp({ ...files(body), 'main.js': acceptingMain('move:p/m', ...imports) });
  const dev = await startDevServer(root, { compile: 'auto' }, { optimizeDeps: { noDiscovery: true } });
  const save = (text) => writeFiles(root, { 'p/sources/m.move': files(text)['p/sources/m.move'] });
  return { dev, root, save, client: await openClient(dev) };
}

test('bindings update first, then the type error shows, also on a page opened later, and clears', async () => {
  const { dev, root, save, client } = await start('public fun f(): u64 { 1 }');
  save('public fun f(): u64 { 1 }\npublic fun added(): u64 { true }');
  await eventually(() => expect(client.overlay()?.message).toContain('Incompatible types'));
  expect(client.overlay().loc).toEqual({ file: `${root}/p/sources/m.move`, line: 3, column: 27 });
  expect(client.overlay().frame).toMatch(/^3 \| public fun added/);
  expect(client.messages.indexOf(client.updates()[0])).toBeLessThan(
    client.messages.findIndex(({ type }) => type === 'error'),
  );

  const later = await openClient(dev);
  expect(later.code).toContain('function added');
  await eventually(() => expect(later.overlay()?.message).toContain('Incompatible types'));
  save('public fun f(): u64 { 1 }\npublic fun added(): u64 { 2 }');
  await eventually(() => expect([client.overlay(), later.overlay()]).toEqual([undefined, undefined]));
});

test('of several quick saves only the last is reported, and a warning only once', async () => {
  const WARNING = 'public fun unused() { let x = 1u8; }';
  const { dev, save, client } = await start(WARNING);
  await eventually(() => expect(dev.logs.join()).toContain('Unused variable'));
  save(`${WARNING} public fun f() { stale() }`);
  save(`\n\n${WARNING} public fun f() { staler() }`);
  save(`\n\n${WARNING}\npublic fun f() { latest() }`);
  await eventually(() => expect(client.overlay()?.message).toContain('latest'));
  expect(client.messages.filter(({ err }) => err?.message.includes('stale'))).toEqual([]);
  save(`\n${WARNING}\npublic fun f(): u8 { true }`);
  await eventually(() => expect(client.overlay()?.message).toContain('Incompatible types'));
  expect(dev.logs.filter((line) => line.includes('Unused variable'))).toHaveLength(1);
});

test('bytecode is updated on an edit to a body, and after an error', async () => {
  const { save, client } = await start('public fun f(): u64 { 1 }', 'move:p?bytecode');
  const digestOf = (code) => /digest = (.*);/.exec(code)[1];
  save('public fun f(): u64 { 2 }');
  await eventually(() => expect(client.updates()).toMatchObject([{ type: 'update' }]));
  const second = digestOf(await client.load());
  expect(second).not.toBe(digestOf(client.code));

  save('public fun f(): u64 { true }');
  await eventually(() => expect(client.overlay()).toBeDefined());
  save('public fun f(): u64 { 3 }');
  await eventually(() => expect(client.updates()).toMatchObject([{ type: 'update' }, { type: 'update' }]));
  expect(digestOf(await client.load())).not.toBe(second);
});

/** The compiler's threads that start during the running test, and whether each has ended. */
function watchWorkers() {
  const workers = [];
  const record = (worker) => {
    const state = { hasEnded: false };
    workers.push(state);
    worker.once('exit', () => Object.assign(state, { hasEnded: true }));
  };
  process.on('worker', record);
  onTestFinished(() => void process.off('worker', record));
  return workers;
}

test('a save drops the compile that it overtakes, and nothing is said of that one', async () => {
  const workers = watchWorkers();
  const doublings = Array.from({ length: 40 }, (_, n) => `macro fun m${n + 1}() { m${n}!(); m${n}!() }`);
  const { dev, save, client } = await start(`macro fun m0() {} ${doublings.join(' ')} public fun endless() { m40!() }`);
  await eventually(() => expect(workers).toHaveLength(1));
  save('public fun uncached(): u64 { true }');
  await eventually(() => expect(client.overlay()?.message).toContain('Incompatible types'));
  expect(workers).toEqual([{ hasEnded: true }, { hasEnded: false }]);
  expect(dev.logs.join()).not.toMatch(/stopped|overtook/);
});

test('the compiler starts before the first save, even when the result was cached', async () => {
  const BODY = 'public fun cached(): u64 { true }';
  const first = await start(BODY);
  await eventually(() => expect(first.client.overlay()).toBeDefined());
  const workers = watchWorkers();
  await start(BODY);
  await eventually(() => expect(workers).toHaveLength(1));
});

test("an edit to a dependency's body is checked, though its bodies were left out since they last compiled", async () => {
  const BARE = 'implicit-dependencies = false\n';
  const lib = (value) => movePackage('lib', 'lib', { m: `public fun f(): u64 {\n${value}\n}` }, BARE);
  const p = (value) =>
    movePackage(
      'p',
      'p',
      { m: `public fun f(): u64 { lib::m::f() + ${value} }` },
      `${BARE}[dependencies]\nlib = { local = "../lib" }`,
    );
  const root = createApp({
    ...lib('1'),
    ...p('1'),
    'lib/Published.toml': publishedToml({ testnet: '0xd1' }),
    'main.js': acceptingMain('move:p?bytecode'),
  });
  const client = await openClient(
    await startDevServer(root, { compile: true }, { optimizeDeps: { noDiscovery: true } }),
  );
  writeFiles(root, { 'p/sources/m.move': p('2')['p/sources/m.move'] });
  await eventually(() => expect(client.updates()).toHaveLength(1));
  writeFiles(root, { 'lib/sources/m.move': lib('true')['lib/sources/m.move'] });
  await eventually(() => expect(client.overlay()?.message).toMatch(/rejects a dependency.*Incompatible types/));
});
