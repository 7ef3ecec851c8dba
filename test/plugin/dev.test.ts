import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createFolder, id, linkDependencies, movePackage, publishedToml, writeFiles } from '../support/files.ts';

const POOL = 'use lib::m::Thing;\npublic fun take(thing: Thing) {\n    let _a = 1;\n}';

/** The Move packages lie outside Vite's root. */
async function start({ files = {}, imports = ['move:amm/pool'], options, config } = {}) {
  const repository = createFolder({
    '.git/HEAD': '',
    'web/main.js': acceptingMain(...imports),
    ...movePackage(
      'move/amm',
      'amm',
      { pool: POOL, other: 'const UNUSED: u8 = 1;' },
      '[dependencies]\nlib = { local = "../lib" }',
    ),
    ...movePackage('move/lib', 'lib', { m: 'public struct Thing has store { id: UID }' }),
    ...files,
  });
  const dev = await startDevServer(linkDependencies(`${repository}/web`), options, {
    optimizeDeps: { noDiscovery: true },
    ...config,
  });
  const client = await openClient(dev);
  const save = (path, text) => writeFiles(repository, { [path]: text });
  const savePool = (body) => save('move/amm/sources/pool.move', `module amm::pool;\n${body}\n`);
  const typesOf = (stem) => `${repository}/web/.move-bindings/types/${stem}.d.ts`;
  /** Waits for an update, and for the page's code to hold `text`. */
  const expectUpdate = async (text) => {
    await eventually(async () => expect(client.updates().length > 0 && (await client.load())).toMatch(text));
    client.messages.length = 0;
  };
  return { ...dev, client, repository, save, savePool, typesOf, expectUpdate };
}

test('only imported modules are served, while all get types, through one small file', async () => {
  const { client, repository, typesOf } = await start();
  expect(client.code).toContain('function take');
  expect(client.code).not.toContain('UNUSED');
  await eventually(() =>
    expect(readFileSync(`${repository}/web/src/move.d.ts`, 'utf8')).toContain('"../.move-bindings/types/index.d.ts"'),
  );
  expect(readFileSync(typesOf('amm/other'), 'utf8')).toContain('UNUSED');
  expect(readFileSync(`${repository}/web/.move-bindings/.gitignore`, 'utf8')).toBe('*\n');
});

test('an edit to a body or a doc sends no update, and one to a signature does', async () => {
  const { client, savePool, typesOf, expectUpdate } = await start();
  savePool(`\n\n${POOL.replace('1;', '2;').replace('public', '/// Takes it.\npublic')}`);
  await eventually(() => expect(readFileSync(typesOf('amm/pool'), 'utf8')).toContain('Takes it.'));
  expect(client.messages.filter(({ type }) => type !== 'connected')).toEqual([]);
  savePool(`${POOL} public fun added() {}`);
  await expectUpdate('function added');
});

test('an edit in a local dependency updates the modules that depend on it', async () => {
  const { client, save, expectUpdate } = await start();
  expect(client.code).toContain('["thing", $.result]');
  save('move/lib/sources/m.move', 'module lib::m; public struct Thing has key { id: UID }');
  await expectUpdate('["thing", $.object]');
});

test('a constant follows an edit in the module that it borrows from', async () => {
  const files = {
    'move/amm/sources/base.move': 'module amm::base; public(package) const BASE: u64 = 1;',
    'move/amm/sources/fees.move': 'module amm::fees; const FEE: u64 = amm::base::BASE + 1;',
  };
  const { client, save, expectUpdate } = await start({ files, imports: ['move:amm/fees'] });
  expect(client.code).toContain('FEE = 2n');
  save('move/amm/sources/base.move', 'module amm::base; public(package) const BASE: u64 = 5;');
  await expectUpdate('FEE = 6n');
});

test('a branch switch that removes the packages and one that restores them end as a fresh start', async () => {
  const { client, repository, typesOf } = await start();
  await eventually(() => expect(existsSync(typesOf('amm/pool'))).toBe(true));
  const away = `${createFolder()}/move`;
  renameSync(`${repository}/move`, away);
  await eventually(() => expect(client.overlay()).toBeDefined());
  await eventually(() => expect(existsSync(typesOf('amm/pool'))).toBe(false));
  // As git does it: folder by folder, and file by file.
  mkdirSync(`${repository}/move/amm`, { recursive: true });
  await setTimeout(100);
  cpSync(away, `${repository}/move`, { recursive: true });
  await eventually(() => expect([client.overlay(), existsSync(typesOf('amm/pool'))]).toEqual([undefined, true]));
  expect(await client.load()).toContain('function take');
});

test.for(['move/fresh', 'docs/deep/er/fresh', 'contracts/fresh'])(
  'a new package in %s gets its types',
  async (folder) => {
    const { repository, typesOf } = await start({ files: { 'docs/deep/index.md': '' } });
    await eventually(() => expect(existsSync(typesOf('amm/pool'))).toBe(true));
    mkdirSync(`${repository}/${folder}`, { recursive: true });
    await setTimeout(100);
    writeFiles(repository, movePackage(folder, 'fresh', { m: '' }));
    await eventually(() => expect(existsSync(typesOf('fresh/m'))).toBe(true));
  },
);

test('an edit re-reads that file alone', async () => {
  const { Project } = await import('../../src/project/project.ts');
  const root = createFolder(movePackage('p', 'p', { a: 'const A: u8 = 1;', b: 'const B: u8 = 1;' }));
  const project = new Project({}, { root, production: false, log: {} });
  const script = async (module) => (await project.script({ kind: 'module', package: 'p', module })).code;
  await script('a');
  writeFiles(root, movePackage('p', 'p', { a: 'const A: u8 = 2;', b: 'const B: u8 = 2;' }));
  project.notice([`${root}/p/sources/a.move`]);
  expect(await script('a')).toContain('A = 2');
  expect(await script('b')).toContain('B = 1');
});

describe.for([{}, { server: { watch: { usePolling: true, interval: 20 } } }])('with the config %j', (config) => {
  test('new, renamed and deleted files are seen, and stale types go', async () => {
    const { repository, save, typesOf, expectUpdate, client } = await start({ imports: ['move:amm'], config });
    save('move/amm/sources/deep/er/fresh.move', 'module amm::fresh; const FRESH: u8 = 1;');
    await expectUpdate('FRESH');
    await eventually(() => expect(existsSync(typesOf('amm/fresh'))).toBe(true));

    renameSync(`${repository}/move/amm/sources/deep`, `${repository}/move/amm/sources/moved`);
    save('move/amm/sources/moved/er/fresh.move', 'module amm::renamed; const RENAMED: u8 = 1;');
    await expectUpdate('RENAMED');
    await eventually(() =>
      expect([existsSync(typesOf('amm/fresh')), existsSync(typesOf('amm/renamed'))]).toEqual([false, true]),
    );

    rmSync(`${repository}/move/amm/sources/moved`, { recursive: true });
    await expectUpdate(/^(?!.*RENAMED).*function take/s);
    expect(client.overlay()).toBeUndefined();
  });
});

test('an editor that saves by rename, and a folder that is replaced whole, cause no error', async () => {
  const { repository, savePool, expectUpdate, logs } = await start();
  const file = `${repository}/move/amm/sources/pool.move`;
  for (const name of ['first', 'second']) {
    renameSync(file, `${file}~`);
    writeFileSync(`${file}.tmp`, `module amm::pool; public fun ${name}() {}`);
    renameSync(`${file}.tmp`, file);
    await expectUpdate(name);
  }
  rmSync(`${repository}/move/amm/sources`, { recursive: true });
  mkdirSync(`${repository}/move/amm/sources`);
  savePool('public fun third() {}');
  await expectUpdate('third');
  savePool('public fun fourth() {}');
  await expectUpdate('fourth');
  expect(logs.filter((line) => line.includes('[move]'))).toEqual([]);
});

test('Published.toml, a republish to localnet, Move.toml and move-bindings.toml all reach the page', async () => {
  const { repository, save, expectUpdate } = await start();
  save('move/amm/Published.toml', publishedToml({ testnet: '0xa1' }));
  await expectUpdate(`testnet: {\n    packageId: "${id('0xa1')}"`);
  for (const address of ['0x1a', '0x2a']) {
    const record = `source = { local = "${repository}/move/amm" }\npublished-at = "${address}"\noriginal-id = "${address}"`;
    save('Pub.localnet.toml', `build-env = "testnet"\n[[published]]\n${record}`);
    await expectUpdate(`localnet: {\n    packageId: "${id(address)}"`);
  }
  writeFiles(repository, movePackage('move/next', 'next', { m: 'public struct Thing has key { id: UID }' }));
  save(
    'move/amm/Move.toml',
    '[package]\nname = "amm"\nedition = "2024"\n[dependencies]\nlib = { local = "../next", rename-from = "next" }',
  );
  await expectUpdate('["thing", $.object]');
  save('web/move-bindings.toml', 'network = "localnet"');
  await expectUpdate('network: "localnet"');
});

describe('an error', () => {
  test.for([
    ['syntax', 'public fun take(thing Thing) {}', "Expected ':', but found 'Thing'.", 23],
    [
      'name',
      'public fun take(thing: lib::m::Thin) {}',
      'The module lib::m has no type "Thin". Did you mean "Thing"?',
      24,
    ],
  ])('of %s is shown with its place, keeps the last types, and clears', async ([, body, message, column]) => {
    const { client, repository, savePool, save, typesOf } = await start();
    await eventually(() => expect(existsSync(typesOf('amm/pool'))).toBe(true));
    savePool(body);
    await eventually(() => expect(client.overlay()?.message).toBe(message));
    expect(client.overlay().loc).toEqual({ file: `${repository}/move/amm/sources/pool.move`, line: 2, column });
    expect(client.overlay().frame).toContain(`2 | ${body}\n  | ${' '.repeat(column - 1)}^`);

    save('move/lib/sources/later.move', 'module lib::later;');
    await eventually(() => expect(existsSync(typesOf('lib/later'))).toBe(true));
    expect(readFileSync(typesOf('amm/pool'), 'utf8')).toContain('function take');
    expect(readFileSync(typesOf('index'), 'utf8')).toContain('amm/pool.d.ts');
    savePool(POOL);
    await eventually(() => expect(client.overlay()).toBeUndefined());
    expect(client.updates(), 'the bindings are what they were').toEqual([]);
  });

  test('in a module that is not imported is shown too', async () => {
    const { client, save } = await start();
    save('move/amm/sources/other.move', 'module amm::other; public struct S { x: Nope }');
    await eventually(() => expect(client.overlay()?.message).toContain('Unknown type "Nope"'));
    save('move/amm/sources/other.move', 'module amm::other;');
    await eventually(() => expect(client.overlay()).toBeUndefined());
  });

  test.for(['move/amm/Move.toml', 'web/move-bindings.toml'])('in %s is shown, and clears', async (path) => {
    const { client, repository, save } = await start({ files: { 'web/move-bindings.toml': '# Empty.' } });
    const text = readFileSync(`${repository}/${path}`);
    save(path, '[broken');
    await eventually(() => expect(client.overlay()?.loc.file).toBe(`${repository}/${path}`));
    save(path, text);
    await eventually(() => expect(client.overlay()).toBeUndefined());
  });

  test('that kept a page from loading reloads it once mended', async () => {
    const { client, save } = await start({ imports: ['move:amm/soon'] });
    expect(client.code).toBe('HTTP 500');
    await eventually(() => expect(client.overlay()?.message).toContain('has no module "soon"'));
    save('move/amm/sources/soon.move', 'module amm::soon; const SOON: u8 = 1;');
    await eventually(() => expect(client.updates()).toMatchObject([{ type: 'full-reload' }]));
    expect(await client.load()).toContain('SOON');
  });
});

test('a package that is created while the server runs is found', async () => {
  const { client, repository } = await start({ imports: ['move:newcomer/m'] });
  expect(client.code).toBe('HTTP 500');
  writeFiles(repository, movePackage('elsewhere/newcomer', 'newcomer', { m: 'const HERE: u8 = 1;' }));
  expect(await client.load()).toContain('HERE');
});

test('server rendering sees an edit, also after a restart', async () => {
  const { server, savePool } = await start();
  expect(Object.keys(await server.ssrLoadModule('move:amm/pool'))).toEqual(['take']);
  await server.restart();
  expect(Object.keys(await server.ssrLoadModule('move:amm/pool'))).toEqual(['take']);
  savePool('public fun added() {}');
  await eventually(async () => expect(Object.keys(await server.ssrLoadModule('move:amm/pool'))).toEqual(['added']));
});

test('a stack trace leads to the Move function', async () => {
  const { server, repository } = await start();
  const { createServerModuleRunner } = await import('vite');
  const runner = createServerModuleRunner(server.environments.ssr, {
    hmr: false,
    sourcemapInterceptor: 'prepareStackTrace',
  });
  const { take } = await runner.import('move:amm/pool');
  let stack;
  try {
    take({ arguments: [1] });
  } catch (error) {
    stack = error.stack;
  }
  await runner.close();
  expect(stack).toContain(`${repository}/move/amm/sources/pool.move:3:12`);
});
