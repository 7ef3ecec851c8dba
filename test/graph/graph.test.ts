import { describe, expect, test } from 'vitest';
import { buildError, bundle, idsOf, importBindings } from '../support/bindings.ts';
import { createFolder, id, movePackage, oldPackage, publishedToml } from '../support/files.ts';
import { commandsOf } from '../support/transactions.ts';

const THING = { m: 'public struct Thing has key, store { id: UID }' };
const user = (address) => ({ m: `public fun take(things: vector<${address}::m::Thing>) {}` });
const dependencies = (...lines) => `[dependencies]\n${lines.join('\n')}\n`;
const published = (folder, ids) => ({ [`${folder}/Published.toml`]: publishedToml(ids) });

/** The address that `take` of the package gives its element type. */
async function thingAddress(files, { name = 'app', network, packages = { app: 'app' } } = {}) {
  const { m } = await importBindings({ m: `move:${name}/m` }, { root: createFolder(files), packages });
  return /<(\w+)::/.exec(commandsOf(m.take({ package: '0xf', network, arguments: [[]] }))[0])[1];
}
const errorOf = (files, from = 'move:app/m') =>
  buildError(from, { root: createFolder(files), packages: { app: 'app' } });

describe('finding packages', () => {
  test('they are found in the app and elsewhere in its repository, under their address names', async () => {
    const repository = createFolder({
      '.git/HEAD': '',
      ...oldPackage('contracts/coin', 'MyCoin', { studio: '0x0' }, THING),
      ...movePackage('web/move/fresh', 'fresh', THING),
      ...movePackage('web/node_modules/x/ignored', 'ignored', THING),
      ...movePackage('contracts/coin/build/MyCoin', 'studio', THING),
      'broken/Move.toml': '[package',
    });
    const root = `${repository}/web`;
    const bindings = await importBindings({ a: 'move:studio/m', b: 'move:fresh/m' }, { root });
    expect(Object.keys(bindings.a)).toContain('Thing');
    expect(Object.keys(bindings.b)).toContain('Thing');
    expect(await buildError('move:ignored/m', { root }), 'the broken package may be the one meant').toMatch(
      /broken\/Move.toml:1:\d+: This is not valid TOML/,
    );
  });

  test('outside a repository, ../move is searched too', async () => {
    const folder = createFolder({ 'web/index.html': '', ...movePackage('move/amm', 'amm', THING) });
    expect(await idsOf('amm', { root: `${folder}/web` })).toEqual({});
  });

  test('an unknown package or module lists what exists, and suggests the nearest', async () => {
    const root = createFolder(movePackage('amm', 'amm', { pool: '', math: '' }));
    expect(await buildError('move:anm/pool', { root })).toContain(
      'no Move package "anm". Did you mean "amm"? The packages are: amm, std, sui, sui_system.',
    );
    expect(await buildError('move:amm/pol', { root })).toContain(
      'no module "pol". Did you mean "pool"? Its modules are: math, pool.',
    );
    expect(await buildError('move:amm/../x', { root })).toContain('is no Move import');
  });

  test('a name that two packages could claim shows how to alias them', async () => {
    const root = createFolder({ ...movePackage('v1', 'amm', THING), ...movePackage('v2', 'amm', THING) });
    expect(await buildError('move:amm/m', { root })).toMatch(/2 packages are named "amm".*amm_1: 'v1'.*amm_2: 'v2'/s);
  });

  test('two versions of one package work side by side under two keys', async () => {
    const root = createFolder({
      ...movePackage('v1', 'amm', { m: 'public fun f() {}' }),
      ...published('v1', { testnet: '0xa1' }),
      ...movePackage('v2', 'amm', { m: 'public fun f(n: u8) {}' }),
      ...published('v2', { testnet: ['0xa2', '0xa1'] }),
    });
    const { one, two } = await importBindings(
      { one: 'move:one/m', two: 'move:two/m' },
      { root, packages: { one: 'v1', two: 'v2' } },
    );
    expect(commandsOf(one.f(), two.f({ arguments: [1] }))).toEqual(['0xa1::m::f()', '0xa2::m::f(#01)']);
  });
});

describe('new-style manifests', () => {
  const lib = (folder, ids, name = 'lib') => ({ ...movePackage(folder, name, THING), ...published(folder, ids) });

  test('two dependencies both called utils are told apart by rename-from', async () => {
    const keys = dependencies(
      'a = { local = "../u1", rename-from = "utils" }',
      'b = { local = "../u2", rename-from = "utils" }',
    );
    const files = { ...lib('u1', { testnet: '0xd1' }, 'utils'), ...lib('u2', { testnet: '0xd2' }, 'utils') };
    for (const [key, address] of [
      ['a', '0xd1'],
      ['b', '0xd2'],
    ]) {
      const all = { ...files, ...movePackage('app', 'app', user(key), keys) };
      expect(await thingAddress(all)).toBe(address);
      expect(await idsOf(key, { root: createFolder(all) })).toEqual({ testnet: address });
    }
  });

  test('two packages that each have their own utils do not mix them up', async () => {
    const files = { ...lib('u1', { testnet: '0xd1' }, 'utils'), ...lib('u2', { testnet: '0xd2' }, 'utils') };
    for (const n of [1, 2])
      Object.assign(
        files,
        movePackage(`p${n}`, `p${n}`, user('utils'), dependencies(`utils = { local = "../u${n}" }`)),
      );
    const { p1, p2 } = await importBindings({ p1: 'move:p1/m', p2: 'move:p2/m' }, { root: createFolder(files) });
    const commands = commandsOf(...[p1, p2].map(({ take }) => take({ package: '0xf', arguments: [[]] })));
    expect([commands[0], commands[2]]).toEqual(['vector<0xd1::m::Thing>[]', 'vector<0xd2::m::Thing>[]']);
  });

  test('an id in the source means the dependency that has it on any network', async () => {
    const files = {
      ...lib('lib', { mainnet: '0xd1' }),
      ...movePackage('app', 'app', user('0xD1'), dependencies('lib = { local = "../lib" }')),
    };
    expect(await thingAddress(files, { network: 'mainnet' })).toBe('0xd1');
  });

  test("a key must be the dependency's name", async () => {
    const files = {
      ...lib('lib', {}),
      ...movePackage('app', 'app', user('other'), dependencies('other = { local = "../lib" }')),
    };
    expect(await errorOf(files)).toMatch(
      /Move.toml:5:1: The key "dependencies.other" is a package named "lib".*rename-from = "lib"/,
    );
  });

  test('only direct dependencies of a normal build are visible', async () => {
    const files = { ...lib('lib', {}), ...movePackage('mid', 'mid', {}, dependencies('lib = { local = "../lib" }')) };
    for (const line of ['mid = { local = "../mid" }', 'lib = { local = "../lib", modes = ["test"] }']) {
      expect(await errorOf({ ...files, ...movePackage('app', 'app', user('lib'), dependencies(line)) })).toContain(
        'depends on no package at the address "lib"',
      );
    }
    expect(
      await errorOf(
        movePackage('app', 'app', { m: 'public fun f(c: &sui::clock::Clock) {}' }, 'implicit-dependencies = false'),
      ),
    ).toContain('"sui"');
  });

  test('an old-style dependency goes by its address name, and keeps its own edition', async () => {
    const legacy = {
      'lib/Move.toml': '[package]\nname = "Pyth"\n[addresses]\npyth = "0xd1"',
      'lib/sources/m.move': 'module pyth::m { use sui::object::UID; struct Thing has key { id: UID, type: u8 } }',
    };
    expect(
      await thingAddress({
        ...legacy,
        ...movePackage('app', 'app', user('pyth'), dependencies('pyth = { local = "../lib" }')),
      }),
    ).toBe('0xd1');
  });

  test('replacements give each network its own dependency, environment or ids, all the way down', async () => {
    const manifest = `${dependencies('mid = { local = "../mid" }')}
      [environments]\nstaging = "4c78adac"\npinned = "4c78adac"
      [dep-replacements.mainnet]\nmid = { local = "../mid_main" }
      [dep-replacements.staging]\nmid = { use-environment = "testnet" }
      [dep-replacements.pinned]\nmid = { published-at = "0xe2", original-id = "0xe1" }`;
    const root = createFolder({
      ...movePackage('app', 'app', {}, manifest),
      ...lib('mid', { testnet: '0xc1' }, 'mid'),
      ...movePackage('mid', 'mid', {}, dependencies('lib = { local = "../lib" }')),
      ...lib('mid_main', { mainnet: '0xc2' }, 'mid'),
      ...movePackage('mid_main', 'mid', {}, dependencies('lib = { local = "../lib_main" }')),
      ...lib('lib', { testnet: '0xd1', mainnet: '0xbad' }),
      ...lib('lib_main', { mainnet: '0xd2' }),
    });
    const options = { root, packages: { app: 'app' } };
    expect(await idsOf('mid', options)).toEqual({
      mainnet: '0xc2',
      pinned: '0xe2 from 0xe1',
      staging: '0xc1',
      testnet: '0xc1',
    });
    expect(await idsOf('lib', options)).toEqual({ mainnet: '0xd2', staging: '0xd1', testnet: '0xd1' });
  });

  test("one importer's replacement does not leak into the package as others see it", async () => {
    const manifest = `${dependencies('lib = { local = "../lib" }')}[dep-replacements.testnet]\nlib = { published-at = "0xe1", original-id = "0xe1" }`;
    const files = { ...lib('lib', { testnet: '0xd1' }), ...movePackage('app', 'app', user('lib'), manifest) };
    expect(await thingAddress(files, { packages: { app: 'app', lib: 'lib' } })).toBe('0xe1');
    expect(await idsOf('lib', { root: createFolder(files) })).toEqual({ testnet: '0xd1' });
  });

  describe('a diamond', () => {
    const diamond = (right, ...more) => ({
      ...lib('lib1', { testnet: id('0xd1') }),
      ...lib('lib2', { testnet: ['0xd2', '0xd1'] }),
      ...movePackage('left', 'left', user('lib'), dependencies('lib = { local = "../lib1" }')),
      ...movePackage('right', 'right', user('lib'), dependencies(`lib = { local = "../${right}" }`)),
      ...movePackage(
        'app',
        'app',
        THING,
        dependencies('left = { local = "../left" }', 'right = { local = "../right" }', ...more),
      ),
    });
    const libIds = (files) => idsOf('lib', { root: createFolder(files), packages: { app: 'app' } });

    test('on one version is one package', async () =>
      expect(await libIds(diamond('lib1'))).toEqual({ testnet: '0xd1' }));

    test('on two versions is an error that shows both paths', async () => {
      expect(await errorOf(diamond('lib2'))).toMatch(
        /two versions of "lib".*override = true.*app → left → lib \(lib1\).*app → right → lib \(lib2\)/s,
      );
    });

    test('is settled by an override, which never downgrades', async () => {
      expect(await libIds(diamond('lib2', 'lib = { local = "../lib2", override = true }'))).toEqual({
        testnet: '0xd2 from 0xd1',
      });
      expect(await errorOf(diamond('lib2', 'lib = { local = "../lib1", override = true }'))).toContain(
        'cannot go back from version 2 to 1',
      );
    });
  });

  test('a cycle is shown, unless only tests close it', async () => {
    const cycle = (modes) => ({
      ...movePackage('app', 'app', THING, dependencies('lib = { local = "../lib" }')),
      ...movePackage('lib', 'lib', THING, dependencies(`app = { local = "../app"${modes} }`)),
    });
    expect(await errorOf(cycle(''))).toMatch(/lib\/Move.toml:5:1: .* cycle: app → lib → app/);
    expect(await errorOf(cycle(', modes = ["test"]'))).toBe('The build succeeded.');
  });
});

describe('old-style manifests', () => {
  const lib = (address, folder = 'lib') => oldPackage(folder, 'Lib', { lib: address }, THING);
  const app = (modules, lines, addresses = {}) =>
    oldPackage('app', 'App', { app: '0x0', ...addresses }, modules, lines);

  test('every package below is visible, through new-style ones too, by name or by number', async () => {
    const files = { ...lib('0xd1'), ...movePackage('mid', 'mid', {}, dependencies('lib = { local = "../lib" }')) };
    for (const address of ['lib', '0xd1', 'alias']) {
      expect(
        await thingAddress({ ...files, ...app(user(address), 'Mid = { local = "../mid" }', { alias: '0xd1' }) }),
      ).toBe('0xd1');
    }
  });

  test('an importer assigns `_`, in [addresses] or by addr_subst', async () => {
    expect(
      await thingAddress({ ...lib('_'), ...app(user('lib'), 'Lib = { local = "../lib" }', { lib: '0xd3' }) }),
    ).toBe('0xd3');
    expect(
      await thingAddress({
        ...lib('_'),
        ...app(user('lib'), 'Lib = { local = "../lib", addr_subst = { lib = "0xd4" } }'),
      }),
    ).toBe('0xd4');
  });

  test('addr_subst renames one of two packages with one name', async () => {
    const files = { ...lib('0xd1'), ...lib('0xd2', 'other') };
    const both = (rename) => `Lib = { local = "../lib" }\nOther = { local = "../other"${rename} }`;
    const renamed = both(', addr_subst = { second = "lib" }');
    expect(await thingAddress({ ...files, ...app(user('lib'), renamed) })).toBe('0xd1');
    expect(await thingAddress({ ...files, ...app(user('second'), renamed) })).toBe('0xd2');
    expect(await errorOf({ ...files, ...app(user('lib'), both('')) })).toMatch(
      /Two packages declare lib::m.*\(lib\).*\(other\)/s,
    );
  });

  test('an override replaces a dependency below, which need not even exist', async () => {
    const files = {
      ...lib('0xd2'),
      ...oldPackage(
        'mid',
        'Mid',
        { mid: '0x0' },
        user('lib'),
        'Lib = { git = "https://example.invalid/lib.git", rev = "main" }',
      ),
      ...app({}, 'Mid = { local = "../mid" }\nLib = { local = "../lib", override = true }'),
    };
    expect(await thingAddress(files, { name: 'mid' })).toBe('0xd2');
  });

  test('named addresses are inherited, must agree, and give no constant where they depend on the network', async () => {
    const constants = {
      m: 'const ADMIN: address = @admin; const SELF: address = @app; const LIB: address = @lib; const SUI: address = @sui;',
    };
    const files = (addresses) => ({
      ...oldPackage('lib', 'Lib', { lib: '0xd1', admin: '0xad' }, THING),
      ...app(constants, 'Lib = { local = "../lib" }', addresses),
    });
    const { m } = await importBindings({ m: 'move:app/m' }, { root: createFolder(files({})) });
    expect({ ...m }).toEqual({ ADMIN: id('0xad'), SUI: id('0x2') });
    expect(await errorOf(files({ admin: '0xae' }))).toMatch(
      /"admin" has two values.*0x0+ae in app.*0x0+ad in app → lib/s,
    );
  });

  test('dev-dependencies and the framework are never fetched, and sui_system is implicit', async () => {
    const sui =
      'Sui = { git = "https://github.com/MystenLabs/sui.git", subdir = "crates/sui-framework/packages/sui-framework", rev = "framework/testnet" }';
    const modules = { m: 'public fun f(c: sui::coin::Coin<sui::sui::SUI>, s: sui_system::staking_pool::StakedSui) {}' };
    expect(await errorOf(app(modules, `${sui}\n[dev-dependencies]\nGone = { local = "../gone" }`))).toBe(
      'The build succeeded.',
    );
    expect(await errorOf(app(modules, ''))).toBe('The build succeeded.');
  });
});

describe('mistakes in a manifest', () => {
  test.for([
    ['[dependecies]', /Move.toml:4:2: The key "dependecies" is not known. Did you mean "dependencies"\?/],
    [
      '[dependencies]\nlib = { locl = "../lib" }',
      /Move.toml:5:9: The key "dependencies.lib.locl" is not known. Did you mean "local"\?/,
    ],
    ['[dependencies]\nlib = { local = "../gone" }', /Move.toml:5:1: There is no Move.toml in gone/],
    ['[dependencies]\nlib = "1.0"', /"dependencies.lib" must be a table, not "1.0"/],
    ['[dependencies]\nlib = { system = "suii" }', /must be one of .* Did you mean "sui"\?/],
    ['published-at = "0xzz"', /Move.toml:4:1: The key "package.published-at" must be a string of "0x"/],
    ['name = "again"', /Move.toml:4:\d+: This is not valid TOML/],
  ])('%s', async ([tail, message]) => expect(await errorOf(movePackage('app', 'app', THING, tail))).toMatch(message));

  test('a misspelt key that Sui lets pass is a warning', async () => {
    const root = createFolder(movePackage('app', 'app', THING, 'implicit-dependences = false\nhomepage = "x"'));
    const { logs } = await bundle("export * from 'move:app/m';", { root });
    expect(logs).toEqual([expect.stringContaining('Did you mean "implicit-dependencies"?')]);
  });

  test('a graph deeper than the limit is refused', async () => {
    const files = movePackage('app', 'app', THING, dependencies('p0 = { local = "../p0" }'));
    for (let n = 0; n < 110; n++)
      Object.assign(files, movePackage(`p${n}`, `p${n}`, {}, dependencies(`p${n + 1} = { local = "../p${n + 1}" }`)));
    expect(await errorOf(files)).toContain('deeper than the limit of 100');
  });

  test('so are more packages than the limit', async () => {
    const names = Array.from({ length: 1001 }, (_, n) => `p${n}`);
    const files = Object.assign({}, ...names.map((name) => movePackage(name, name, {})));
    Object.assign(
      files,
      movePackage('app', 'app', THING, dependencies(...names.map((name) => `${name} = { local = "../${name}" }`))),
    );
    expect(await errorOf(files)).toContain('more than the limit of 1000 Move packages');
  });
});
