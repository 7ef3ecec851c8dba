import { readdirSync } from 'node:fs';
import { SuiGrpcClient } from '@mysten/sui/grpc';
import { describe, expect, test } from 'vitest';
import { buildError, bundle, idsOf, importBindings } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { createApp, createFolder, id, movePackage, oldPackage, publishedToml } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { dependencies, gitLine, ladderOfPackages, sampleRepository } from '../support/graphs.ts';
import { commandsOf, serializedCommands, transactionWith } from '../support/transactions.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

const THING = { m: 'public struct Thing has key, store { id: UID }' };
const user = (address) => ({ m: `public fun take(things: vector<${address}::m::Thing>) {}` });
const published = (folder, ids) => ({ [`${folder}/Published.toml`]: publishedToml(ids) });
const local = (name, folder = name, more = '') => `${name} = { local = "../${folder}"${more} }`;
const OVERRIDE = ', override = true';
const elementOf = ({ take }, network) => commandsOf(take({ package: '0xf', network, arguments: [[]] }))[0];

async function generatedPackages(root, ...names) {
  const { code, output } = await runCli(root, ['generate', '--out', 'gen', ...names]);
  expect(code, output).toBe(0);
  return readdirSync(`${root}/gen`).filter((name) => !/^(?:\.|std$|sui$|sui_system$)/.test(name));
}

describe('only the framework is the framework', () => {
  test('a package whose address is 0x1 or 0x2 has the given id, and no other', async () => {
    const root = sampleRepository('placeholder');
    const { inbox, send } = await importBindings({ inbox: 'move:relay/inbox', send: 'move:mailer/send' }, { root });
    const network = 'mainnet';
    expect(commandsOf(inbox.ping({ network, arguments: [1] }), send.send({ network, arguments: ['0x9'] }))).toEqual([
      `0x${'a'.repeat(64)}::inbox::ping(#0100000000000000)`,
      `0x${'b'.repeat(64)}::send::send(0x9)`,
    ]);
    expect(inbox.Inbox.typeTag({ network })).toBe(`0x${'a'.repeat(64)}::inbox::Inbox`);
    expect(await idsOf('relay', { root })).toEqual({ mainnet: `0x${'a'.repeat(64)}` });
  });

  test("its modules may be named like the framework's, and like its dependency's", async () => {
    const modules = {
      object: 'public struct UID has store { n: u8 }',
      state: 'public struct State has key { id: UID }',
    };
    const state = { state: 'public fun f(a: vector<low::state::State>, b: vector<sui::coin::Coin<u8>>) {}' };
    const root = createFolder({
      ...oldPackage('low', 'Low', { low: '0x2' }, modules),
      ...oldPackage('mid', 'Mid', { mid: '0x3', low: '0x2' }, { state: '' }, local('Low', 'low')),
      ...oldPackage('top', 'Top', { top: '0x1', low: '0x2' }, state, local('Mid', 'mid')),
    });
    const packages = { top: 'top', low: { local: 'low', ids: { testnet: { packageId: '0xaa' } } } };
    const { top, low } = await importBindings({ top: 'move:top/state', low: 'move:low/state' }, { root, packages });
    expect(commandsOf(top.f({ package: '0xf', arguments: [[], []] })).slice(0, 2)).toEqual([
      'vector<0xaa::state::State>[]',
      'vector<0x2::coin::Coin<u8>>[]',
    ]);
    expect(low.State.parse(new Uint8Array(32))).toEqual({ id: id('0x0') });
  });

  test.for(['sui', 'std', 'sui_system', 'bridge'])('a package may live in a folder named %s', async (folder) => {
    const root = createFolder({
      ...movePackage(folder, 'lib', THING),
      ...published(folder, { testnet: '0xd1' }),
      ...oldPackage('app', 'App', { app: '0x0' }, user('lib'), local('Lib', folder)),
    });
    expect(elementOf((await importBindings({ m: 'move:app/m' }, { root })).m)).toBe('vector<0xd1::m::Thing>[]');
  });

  test("a package of the user's may be labelled Sui or Bridge", async () => {
    for (const [label, name] of [
      ['Sui', 'mine'],
      ['Bridge', 'bridge'],
    ]) {
      const root = createFolder({
        ...oldPackage('lib', label, { [name]: '0xd1' }, THING),
        ...oldPackage('app', 'App', { app: '0x0' }, user(name), local(label, 'lib')),
      });
      expect(elementOf((await importBindings({ m: 'move:app/m' }, { root })).m)).toBe('vector<0xd1::m::Thing>[]');
    }
  });
});

describe('an override', () => {
  const graph = (ours, theirs, write = movePackage) =>
    createFolder({
      ...write('ours', 'math', THING),
      ...published('ours', ours),
      ...write('theirs', 'math', THING),
      ...published('theirs', theirs),
      ...write('lib', 'lib', user('math'), dependencies(local('math', 'theirs'))),
      ...write('app', 'app', {}, dependencies(local('lib'), local('math', 'ours', OVERRIDE))),
    });
  const inOldStyle = (folder, name, modules, tail = '') =>
    oldPackage(folder, name, { [name]: '0x0' }, modules, tail.replace('[dependencies]', ''));
  const mathOfLib = async (root, network) =>
    elementOf((await importBindings({ m: 'move:lib/m' }, { root, packages: { app: 'app' } })).m, network);

  test.for([movePackage, inOldStyle])('leaves a namesake alone', async (write) => {
    expect(await mathOfLib(graph({ mainnet: '0xa1' }, { mainnet: '0xb1' }, write), 'mainnet')).toBe(
      'vector<0xb1::m::Thing>[]',
    );
  });

  test('leaves alone a namesake that is published nowhere', async () => {
    await expect(mathOfLib(graph({ testnet: '0xa1' }, {}), 'testnet')).rejects.toThrow('has no id on testnet');
  });

  test('replaces another version, but not where the two were deployed apart', async () => {
    const root = graph({ mainnet: ['0xa2', '0xa1'], testnet: '0xc1' }, { mainnet: '0xa1', testnet: '0xd1' });
    const { code } = await bundle("export * from 'move:lib/m';", { root, packages: { app: 'app' } });
    expect(code).toContain(id('0xa2'));
    expect(await mathOfLib(root, 'testnet')).toBe('vector<0xd1::m::Thing>[]');
  });

  test('that only one way to a package passes through settles nothing', async () => {
    const root = createFolder({
      ...movePackage('d1', 'd', THING),
      ...published('d1', { testnet: '0xd1' }),
      ...movePackage('d2', 'd', THING),
      ...published('d2', { testnet: ['0xd2', '0xd1'] }),
      ...movePackage('c', 'c', user('d'), dependencies(local('d', 'd1'))),
      ...movePackage('a', 'a', THING, dependencies(local('c'), local('d', 'd2', OVERRIDE))),
      ...movePackage('p', 'p', THING, dependencies(local('a'), local('c'))),
    });
    expect(await buildError('move:p/m', { root })).toContain('"p" depends on two versions of "d"');
    expect(await buildError('move:a/m', { root })).toBe('The build succeeded.');
  });
});

describe('one package is generated once', () => {
  const diamond = (d) => ({
    ...movePackage('c', 'c', user('d'), dependencies(d(''))),
    ...movePackage('a', 'a', THING, dependencies(local('c'), d(OVERRIDE))),
    ...movePackage('b', 'b', THING, dependencies(local('c'))),
    ...movePackage('p', 'p', THING, dependencies(local('a'), local('b'))),
  });

  test('under an override that changes nothing', async () => {
    const root = createApp({ ...diamond((more) => local('d', 'd', more)), ...movePackage('d', 'd', THING) });
    expect(await generatedPackages(root)).toEqual(['a', 'b', 'c', 'd', 'p']);
  });

  test('with a cold cache as with a warm one', async () => {
    const repository = createRepository({
      ...movePackage('d', 'd', THING, dependencies(local('e'))),
      ...movePackage('e', 'e', THING),
    });
    const files = diamond((more) => gitLine('d', repository).replace(' }', `${more} }`));
    files['a/Move.toml'] += gitLine('e', repository).replace(' }', `${OVERRIDE} }`);
    const root = createApp(files);
    for (const _ of ['cold', 'warm']) expect(await generatedPackages(root)).toEqual(['a', 'b', 'c', 'd', 'e', 'p']);
  });

  test('under every spelling of its URL', async () => {
    const repository = createRepository(movePackage('d', 'd', THING));
    const line = (url) => dependencies(gitLine('d', { url }, repository.head));
    const root = createApp({
      ...movePackage('a', 'a', user('d'), line(repository.url)),
      ...movePackage('b', 'b', user('d'), line(`${repository.url}/`)),
    });
    expect(await generatedPackages(root)).toEqual(['a', 'b', 'd']);
  });

  test('when it is both found and renamed, and either name imports it and takes its run-time ids', async () => {
    const root = createApp({
      ...movePackage('utils', 'utils', THING),
      ...movePackage('app', 'app', user('helpers'), dependencies(local('helpers', 'utils', ', rename-from = "utils"'))),
      'tsconfig.json': tsconfig(),
      'src/main.ts': `import app from 'move:app'; import { Thing } from 'move:helpers/m'; import * as m from 'move:utils/m';
        export const same: typeof m.Thing = Thing; app({ ids: { helpers: { packageId: '0x1' } } });`,
    });
    const imports = { app: 'move:app', helpers: 'move:helpers', utils: 'move:utils/m' };
    const { app, helpers, utils } = await importBindings(imports, { root, dts: 'src/move.d.ts' });
    expect(helpers.m.Thing).toBe(utils.Thing);
    expect(helpers.default().name).toBe('helpers');
    expect(await typeCheck(root)).toBe('');
    for (const name of ['helpers', 'utils']) {
      const ids = { app: { packageId: '0xa1' }, [name]: { packageId: '0xe1' } };
      const client = new SuiGrpcClient({ network: 'testnet', baseUrl: 'http://unused.invalid' }).$extend(
        app.default({ ids }),
      );
      const commands = await serializedCommands(transactionWith(app.m.take({ arguments: [[]] })), client);
      expect(commands[0]).toBe('vector<0xe1::m::Thing>[]');
    }
  });
});

describe('a module at another address than its package', () => {
  const extra = (address) => ({ 'app/sources/extra.move': `module ${address}::extra; public struct S {}` });

  test.for([
    ['new style', movePackage('app', 'app', THING, dependencies(local('lib')))],
    ['old style', oldPackage('app', 'App', { app: '0xa1' }, THING, local('Lib', 'lib'))],
    ['old style, repeated', oldPackage('app', 'App', { app: '0x0', lib: '0x0' }, THING, local('Lib', 'lib'))],
  ])('is an error that names it: %s', async ([, app]) => {
    const root = createFolder({ ...movePackage('lib', 'lib', THING), ...app, ...extra('lib') });
    expect(await buildError('move:app/extra', { root })).toMatch(
      /extra.move:1:13: The module lib::extra is not at the address/,
    );
    expect(await buildError('move:app/m', { root })).toBe('The build succeeded.');
  });

  test('is fine where both names have one value', async () => {
    const root = createFolder({
      ...oldPackage('app', 'App', { app: '0x0', second: '0x0' }, THING),
      ...extra('second'),
    });
    expect(await buildError('move:it/extra', { root, packages: { it: 'app' } })).toBe('The build succeeded.');
  });
});

test("a constant follows the address that each importer assigns to a library's `_`", async () => {
  const importer = (name, admin) =>
    oldPackage(name, name, { [name]: '0x0', admin }, { m: 'const ADMIN: address = @admin;' }, local('Lib', 'lib'));
  const root = createFolder({
    ...oldPackage('lib', 'Lib', { lib: '0x0', admin: '_' }, { m: 'const ADMIN: address = @admin;' }),
    ...importer('a', '0xa'),
    ...importer('b', '0xb'),
  });
  const { lib } = await importBindings({ lib: 'move:lib/m' }, { root, packages: { b: 'b' } });
  const { a, b } = await importBindings({ a: 'move:a/m', b: 'move:b/m' }, { root });
  expect([a.ADMIN, b.ADMIN, lib.ADMIN]).toEqual(['0xa', '0xb', '0xb'].map(id));
});

test('explainAbort knows the errors of a dependency at any depth', async () => {
  const { top } = await importBindings({ top: 'move:p5' }, { root: createFolder(ladderOfPackages(6)) });
  const abort = { $kind: 'MoveAbort', MoveAbort: { abortCode: '1', location: { package: id('0xa0'), module: 'm' } } };
  expect(top.explainAbort(abort)?.name).toBe('EBroken');
});
