import { createHash } from 'node:crypto';
import { readFileSync, rmSync, utimesSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { buildError, bundle, idsOf, importBindings } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { startDevServer } from '../support/dev-server.ts';
import {
  createApp,
  createFolder,
  FIXTURES,
  id,
  movePackage,
  oldPackage,
  publishedToml,
  writeFiles,
} from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { dependencies, gitLine, sampleRepository, statusIn } from '../support/graphs.ts';
import { digestByCompiler } from '../support/manifest-digest.ts';
import { startNode } from '../support/node/server.ts';
import { commandsOf } from '../support/transactions.ts';

const MODULES = { m: 'public fun f() {}' };
const [MAINNET, TESTNET] = ['35834a8a', '4c78adac'];
const oldRecord = (name, chain, latest, original = latest, version = 1) =>
  `[env.${name}]\nchain-id = "${chain}"\noriginal-published-id = "${original}"\nlatest-published-id = "${latest}"\npublished-version = "${version}"\n`;
const pubFile = (chain, ...records) =>
  `build-env = "testnet"\nchain-id = "${chain}"\n${records.map(([folder, address]) => `[[published]]\nsource = { local = ${JSON.stringify(folder)} }\npublished-at = "${address}"\noriginal-id = "${address}"\nversion = 1\n`).join('')}`;
const warningsOf = async (name, options) => (await bundle(`export * from 'move:${name}';`, options)).logs.join('\n');

describe("a manifest's id", () => {
  test('is offered on no other chain than the one that Move.lock records it for', async () => {
    expect(Object.keys(await idsOf('dex', { root: sampleRepository('manifest-id') }))).toEqual(['mainnet']);
  });

  test('is tied to a chain by Published.toml, the ids option and an importer too', async () => {
    const p = oldPackage('p', 'P', { p: '0xa1' }, MODULES);
    const replacing = `${dependencies('p = { local = "../p" }')}[dep-replacements.mainnet]\np = { published-at = "0xa1", original-id = "0xa1" }`;
    for (const [files, packages] of [
      [{ 'p/Published.toml': publishedToml({ mainnet: '0xa1' }) }],
      [{}, { p: { local: 'p', ids: { mainnet: { packageId: '0xa1' } } } }],
      [movePackage('app', 'app', MODULES, replacing), { app: 'app' }],
    ]) {
      expect(await idsOf('p', { root: createFolder({ ...p, ...files }), packages })).toEqual({ mainnet: '0xa1' });
    }
  });
});

test("a manifest's id is offered only on the chain that gave the origins of its types", async () => {
  const [testnet, mainnet] = [await startNode('testnet'), await startNode('mainnet')];
  mainnet.ledger.addPackage('0xb2', JSON.parse(readFileSync(`${FIXTURES}/bytecode.json`, 'utf8')).old);
  const files = oldPackage('p', 'P', { p: '0xb1' }, MODULES);
  const root = createFolder({
    ...files,
    'p/Move.toml': files['p/Move.toml'].replace('edition', 'published-at = "0xb2"\nedition'),
  });
  const networks = { testnet: testnet.endpoint(), mainnet: mainnet.endpoint() };
  for (const offline of [false, true])
    expect(await idsOf('p', { root, networks, offline })).toEqual({ mainnet: '0xb2 from 0xb1' });
});

describe('a named environment', () => {
  test('that is the default serves the clients of its chain, and an old lock entry counts for its chain', async () => {
    const root = sampleRepository('named-environment');
    expect(await idsOf('p', { root })).toEqual({
      testnet: '0xa1fa',
      testnet_alpha: '0xa1fa',
      mainnet: '0x3a11',
      'my-rpc': '0x3a11',
    });
    expect((await idsOf('p', { root, network: 'testnet' })).testnet).toBe('0x7e57');
  });

  test('that is the default gets the ids of a dependency which knows only the chain', async () => {
    const root = createFolder({
      ...movePackage('lib', 'lib', MODULES),
      'lib/Published.toml': publishedToml({ testnet: '0xd1' }),
      ...movePackage(
        'p',
        'p',
        MODULES,
        `[environments]\nalpha = "${TESTNET}"\n${dependencies('lib = { local = "../lib" }')}`,
      ),
      'p/Published.toml': publishedToml({ testnet: '0xa1' }),
    });
    expect(await idsOf('lib', { root, network: 'alpha' })).toEqual({ alpha: '0xd1', testnet: '0xd1' });
    expect(await idsOf('p', { root, network: 'alpha' }), 'never the other deployment').toEqual({});
  });

  test("that is not the default never stands for its chain's own", async () => {
    const root = createFolder({
      ...movePackage('p', 'p', MODULES, `[environments]\nstaging = "${MAINNET}"`),
      'p/Published.toml': publishedToml({ mainnet: '0xa1' }).replace('mainnet', 'staging'),
    });
    expect(await idsOf('p', { root })).toEqual({ staging: '0xa1' });
  });

  test('in Published.toml stays apart once the manifest has dropped it, but an old manifest never had one', async () => {
    const record = `[published.staging]\nchain-id = "${MAINNET}"\npublished-at = "0xa1"\noriginal-id = "0xa1"\n`;
    const idsWith = (files) => idsOf('p', { root: createFolder({ ...files, 'p/Published.toml': record }) });
    expect(await idsWith(movePackage('p', 'p', MODULES))).toEqual({ staging: '0xa1' });
    expect(await idsWith(oldPackage('p', 'P', { p: '0xa1' }, MODULES))).toEqual({ staging: '0xa1', mainnet: '0xa1' });
  });
});

describe('when the evidence conflicts', () => {
  test('two old entries for one chain give the newest version of one package, and neither of two', async () => {
    const rootWith = (second) =>
      createFolder({ ...movePackage('p', 'p', MODULES), 'p/Move.lock': oldRecord('one', MAINNET, '0xa1') + second });
    expect((await idsOf('p', { root: rootWith(oldRecord('two', MAINNET, '0xa2', '0xa1', 2)) })).mainnet).toBe(
      '0xa2 from 0xa1',
    );
    const root = rootWith(oldRecord('two', MAINNET, '0xb1'));
    expect((await idsOf('p', { root })).mainnet).toBeUndefined();
    expect(await warningsOf('p', { root })).toContain('are two deployments on mainnet');
  });

  test.for([
    ['a localnet entry on mainnet', { 'p/Move.lock': oldRecord('localnet', MAINNET, '0xa1') }],
    ['a Pub file of another chain', { 'Pub.localnet.toml': pubFile(TESTNET, ['p', '0xa1']) }],
  ])('%s gives no id', async ([, files]) => {
    const options = { root: createFolder({ ...movePackage('p', 'p', MODULES), ...files }), network: 'localnet' };
    expect(await idsOf('p', options)).toEqual({});
    expect(await warningsOf('p', options)).toContain('is not the id of localnet');
  });

  test("a record outranks the manifest's published-at, and says so", async () => {
    const files = oldPackage('p', 'P', { p: '0xa1' }, MODULES);
    files['p/Move.toml'] = files['p/Move.toml'].replace('edition', 'published-at = "0xa3"\nedition');
    const root = createFolder({ ...files, 'p/Move.lock': oldRecord('mainnet', MAINNET, '0xa1') });
    expect(await idsOf('p', { root })).toEqual({ mainnet: '0xa1' });
    expect(await warningsOf('p', { root })).toContain('names another version than p/Move.lock [env.mainnet]');
  });

  test('use-environment cannot bring an id from another chain', async () => {
    const manifest = `${dependencies('lib = { local = "../lib" }')}[dep-replacements.testnet]\nlib = { use-environment = "mainnet" }`;
    const root = createFolder({
      ...movePackage('lib', 'lib', MODULES),
      'lib/Published.toml': publishedToml({ mainnet: '0xd1' }),
      ...movePackage('p', 'p', MODULES, manifest),
    });
    expect(await idsOf('lib', { root, packages: { p: 'p' } })).toEqual({ mainnet: '0xd1' });
  });

  test('a dependency that two keys list with other ids gets neither', async () => {
    const root = createFolder({
      ...movePackage('lib', 'lib', MODULES),
      ...movePackage('p', 'p', MODULES, dependencies('lib = { local = "../lib" }')),
    });
    const listed = (packageId) => ({ local: 'lib', ids: { testnet: { packageId } } });
    const options = { root, packages: { p: 'p', one: listed('0xd1'), two: listed('0xd2') } };
    expect([await idsOf('one', options), await idsOf('two', options), await idsOf('lib', options)]).toEqual([
      { testnet: '0xd1' },
      { testnet: '0xd2' },
      {},
    ]);
    expect(await warningsOf('p', options)).toContain('lib has two ids on testnet');
  });

  test('a build takes Published.toml, the dev server the Pub file, and both say so', async () => {
    const root = createApp({
      ...movePackage('p', 'p', MODULES),
      'p/Published.toml': publishedToml({ testnet: '0xa1' }),
      'Pub.testnet.toml': pubFile(TESTNET, ['p', '0xbad']),
    });
    const differ = 'Pub.testnet.toml and p/Published.toml [published.testnet] differ on the id of "p" on testnet';
    expect(await idsOf('p', { root })).toEqual({ testnet: '0xa1' });
    expect(await warningsOf('p', { root })).toContain(differ);
    const { server, logs } = await startDevServer(root);
    expect((await server.ssrLoadModule('move:p')).packageIds.testnet.packageId).toBe(id('0xbad'));
    expect(logs.join()).toContain(differ);
  });
});

describe('a Pub file', () => {
  const localnetId = async (files, name = 'p') =>
    (await idsOf(name, { root: createFolder({ ...movePackage('p', 'p', MODULES), ...files }), network: 'localnet' }))
      .localnet;

  test('is read by its last record', async () =>
    expect(await localnetId({ 'Pub.localnet.toml': pubFile('aabbccdd', ['p', '0xbad'], ['p', '0xa2']) })).toBe('0xa2'));

  test('named Pub.local.toml counts as localnet', async () =>
    expect(await localnetId({ 'Pub.local.toml': pubFile('aabbccdd', ['p', '0xa1']) })).toBe('0xa1'));

  test('of a chain that was reset since gives nothing', async () => {
    const root = createFolder({
      ...movePackage('p', 'p', MODULES),
      'p/Pub.localnet.toml': pubFile('aabbccdd', ['.', '0xbad']),
      'Pub.localnet.toml': pubFile('11223344'),
    });
    utimesSync(`${root}/p/Pub.localnet.toml`, 1, 1);
    expect(await idsOf('p', { root, network: 'localnet' })).toEqual({});
  });

  test("names a git dependency by its folder in Sui's cache, at that commit only", async () => {
    const repository = createRepository(movePackage('lib', 'lib', MODULES));
    const folderAt = (commit) => `/home/other/.move/git/${repository.url.replace(/[/:.@]/g, '_')}_${commit}/lib`;
    const root = createFolder(movePackage('p', 'p', MODULES, dependencies(gitLine('lib', repository))));
    const idWith = async (commit) => {
      writeFiles(root, { 'Pub.localnet.toml': pubFile('aabbccdd', [folderAt(commit), '0xd1']) });
      return (await idsOf('lib', { root, network: 'localnet', offline: false })).localnet;
    };
    expect([await idWith(repository.head), await idWith('0'.repeat(40))]).toEqual(['0xd1', undefined]);
  });
});

test('`types = {}` in ids says that no type is newer, so nothing is asked', async () => {
  const root = createFolder(movePackage('p', 'p', MODULES));
  const given = (more) => ({
    root,
    packages: { p: { local: 'p', ids: { testnet: { packageId: '0xa2', originalId: '0xa1', ...more } } } },
  });
  expect(await warningsOf('p', given({ types: {} }))).toBe('');
  expect(await warningsOf('p', given({}))).toContain('the origins of its types are unknown');
});

describe('Move.lock', () => {
  const lib = (version, ids) => ({
    ...movePackage('lib', 'lib', { m: `const VERSION: u8 = ${version}; public fun f() {}` }),
    'lib/Published.toml': publishedToml(ids),
  });
  /** The digest is the real compiler's, which is Sui's own code. */
  async function lockOf(manifest, { url }, commit, environment = 'testnet') {
    return `[move]\nversion = 4\n[pinned.${environment}.app]\nsource = { root = true }\nuse_environment = "${environment}"
      manifest_digest = "${await digestByCompiler(manifest, environment)}"\ndeps = { lib = "lib" }
      [pinned.${environment}.lib]\nsource = { git = "${url}", subdir = "lib", rev = "${commit}" }\nuse_environment = "${environment}"\ndeps = {}\n`;
  }
  async function pinnedApp(repository, tail = '') {
    const files = movePackage('app', 'app', MODULES, dependencies(gitLine('lib', repository, 'v1')) + tail);
    return createApp({ ...files, 'app/Move.lock': await lockOf(files['app/Move.toml'], repository, repository.head) });
  }
  function twoVersions() {
    const repository = createRepository(lib(1, { testnet: '0xd1', mainnet: '0xe1' }));
    repository.git('branch', 'v1');
    const second = repository.commit(lib(2, { testnet: '0xd2', mainnet: '0xe2' }));
    repository.git('tag', 'v2');
    return { ...repository, second };
  }
  const online = (root) => ({ root, offline: false });

  test("lends testnet's pin to mainnet only where the dependency is the same", async () => {
    const repository = twoVersions();
    repository.git('branch', '--force', 'v1', 'v2');
    expect(await idsOf('lib', online(await pinnedApp(repository)))).toEqual({ testnet: '0xd1', mainnet: '0xe1' });
    const root = await pinnedApp(repository, `[dep-replacements.mainnet]\n${gitLine('lib', repository, 'v2')}`);
    expect(await idsOf('lib', online(root))).toEqual({ testnet: '0xd1', mainnet: '0xe2' });
    expect(await warningsOf('lib', online(root))).not.toContain('out of date');
  });

  test.for(['a tag', 'a short hash', 'a commit'])(
    'gives way, with one warning, when the manifest gets %s',
    async (what) => {
      const repository = twoVersions();
      const root = await pinnedApp(repository);
      expect((await runCli(root, ['sync', '--frozen'])).stderr).toBe('');
      const rev = { 'a tag': 'v2', 'a short hash': repository.second.slice(0, 8), 'a commit': repository.second }[what];
      writeFiles(root, movePackage('app', 'app', MODULES, dependencies(gitLine('lib', repository, rev))));
      writeFiles(root, { 'src/main.ts': "import 'move:lib/m'; import 'move:app';" });
      const { code, stderr } = await runCli(root, ['sync', '--frozen']);
      expect([code, stderr.match(/Move.lock of app is out of date/g).length]).toEqual([what === 'a commit' ? 0 : 1, 1]);
      const { m } = await importBindings({ m: 'move:lib/m' }, online(root));
      expect([m.VERSION, ...commandsOf(m.f())]).toEqual([2, '0xd2::m::f()']);
    },
  );

  test('gives way to a registry name', async () => {
    const root = await pinnedApp(twoVersions());
    expect((await idsOf('lib', online(root))).testnet).toBe('0xd1');
    writeFiles(root, movePackage('app', 'app', MODULES, dependencies('lib = { r.mvr = "@acme/lib" }')));
    expect(await buildError('move:lib/m', { root })).toContain('@acme/lib has no pin for testnet');
  });

  test('of an older version holds only while the manifest has the text that it had', async () => {
    const repository = twoVersions();
    const files = movePackage('app', 'app', MODULES, dependencies(gitLine('lib', repository)));
    const digest = createHash('sha256').update(files['app/Move.toml']).digest('hex').toUpperCase();
    const source = `{ git = "${repository.url}", subdir = "lib", rev = "${repository.head}" }`;
    const root = createFolder({
      ...files,
      'app/Move.lock': `[move]\nversion = 3\nmanifest_digest = "${digest}"\n[[move.package]]\nid = "lib"\nsource = ${source}`,
    });
    expect((await idsOf('lib', online(root))).testnet).toBe('0xd1');
    writeFiles(root, movePackage('app', 'app', MODULES, dependencies(gitLine('lib', repository, 'v2'))));
    expect((await idsOf('lib', online(root))).testnet).toBe('0xd2');
  });

  test.for([
    'a = { local = "../a", override = true }\nB = { git = "https://x.invalid/b.git", rev = "v1", subdir = "b/", rename-from = "b" }',
    'a = { r.mvr = "@acme/a" }\nb = { local = "../b", modes = ["test"] }\nsui_system = { system = "sui_system" }',
    'a = { local = "../a" }\n[dep-replacements.testnet]\na = { published-at = "0xa2", original-id = "0xa1", use-environment = "alpha" }',
    'a = { local = "../a" }\n[dep-replacements.testnet]\na = { git = "https://x.invalid/a.git" }\nb = { local = "../b" }',
    '"My-Lib" = { local = "../a" }\n[dev-dependencies]\nKit = { local = "../kit" }\n[addresses]\napp = "0x0"',
    'Sui = { git = "https://x.invalid/sui.git", rev = "main", subdir = "s" }\n[addresses]\napp = "0x0"',
  ])('has the digest that the compiler computes for %j', async (lines) => {
    const repository = twoVersions();
    const tail = dependencies(gitLine('lib', repository), lines);
    const files = { ...movePackage('app', 'app', MODULES, tail) };
    const root = createApp({
      ...files,
      'app/Move.lock': await lockOf(files['app/Move.toml'], repository, repository.head),
    });
    const { stdout, stderr } = await runCli(root, ['status']);
    expect([stderr.includes('out of date'), stdout.includes(repository.head)]).toEqual([false, true]);
  });
});

describe('status', () => {
  test('shows each place, and each id with the file or option that gave it', async () => {
    const root = createApp({
      ...oldPackage('move/old', 'Old', { old: '0xc1' }, MODULES),
      ...movePackage(
        'move/p',
        'p',
        MODULES,
        dependencies('old = { local = "../old" }', gitLine('far', { url: 'file:///nowhere' })),
      ),
      'move/p/Published.toml': publishedToml({ testnet: ['0xa2', '0xa1'] }),
      'move/p/Move.lock': oldRecord('mainnet', MAINNET, '0xb1'),
      'Pub.localnet.toml': pubFile('aabbccdd', ['move/p', '0x1a']),
      'move-bindings.toml':
        '[packages]\np = { local = "move/p", ids.devnet.packageId = "0xde" }\noracle = { id = "0xe1" }',
    });
    const manifest = ['0xc1', 'move/old/Move.toml'];
    expect(await statusIn(root)).toEqual({
      p: {
        devnet: ['0xde', 'move-bindings.toml [packages.p.ids.devnet]'],
        localnet: ['0x1a', 'Pub.localnet.toml'],
        mainnet: ['0xb1', 'move/p/Move.lock [env.mainnet]'],
        testnet: ['0xa2', 'move/p/Published.toml [published.testnet]'],
      },
      oracle: { testnet: ['0xe1', 'the option packages.oracle'] },
      old: { devnet: manifest, mainnet: manifest, testnet: manifest },
      far: {},
    });
    const { stdout, stderr } = await runCli(root, ['status', 'oracle', 'far']);
    expect([
      stdout
        .replace(/0x0+/g, '0x')
        .replace(/ +/g, ' ')
        .replace(/file:\S+/, 'URL'),
      stderr,
    ]).toEqual([
      `oracle: 0xe1 on testnet
 oracle mainnet no id not published
 oracle testnet 0xe1 the option packages.oracle

far: URL at main (far), not fetched yet\n`,
      '',
    ]);
    expect(await runCli(root, ['status', 'orcle'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Did you mean "oracle"?'),
    });
  });

  test('gives a checkout of the framework its id on every network', async () => {
    const root = createApp(oldPackage('vendor/sui-framework', 'Sui', { sui: '0x2' }, MODULES));
    const id = ['0x2', 'it is the framework'];
    expect(Object.values(await statusIn(root))).toEqual([{ mainnet: id, testnet: id }]);
  });

  test('shows the commit of a git package once it is here', async () => {
    const repository = createRepository({
      ...movePackage('lib', 'lib', MODULES),
      'lib/Published.toml': publishedToml({ testnet: '0xd1' }),
    });
    const root = createApp({ 'move-bindings.toml': `[packages]\n${gitLine('lib', repository)}` });
    vi.stubEnv('MOVE_BINDINGS_CACHE', createFolder());
    expect(await statusIn(root)).toEqual({ lib: {} });
    await runCli(root, ['sync']);
    rmSync(repository.directory, { recursive: true });
    expect((await statusIn(root)).lib.testnet).toEqual([
      '0xd1',
      expect.stringContaining(`#${repository.head}:lib/Published.toml`),
    ]);
    vi.unstubAllEnvs();
  });
});
