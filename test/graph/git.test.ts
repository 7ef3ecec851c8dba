import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { buildError, bundle, importBindings } from '../support/bindings.ts';
import { CLI, runCli } from '../support/cli.ts';
import { createFolder, FIXTURES, movePackage, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { gitLine } from '../support/graphs.ts';
import { commandsOf } from '../support/transactions.ts';

const version = (n, folder = 'lib') =>
  movePackage(folder, 'lib', { m: `const VERSION: u8 = ${n}; public struct S has drop { v${n}: u8 }` });
const app = (...lines) =>
  movePackage(
    'app',
    'app',
    { m: 'public struct T has drop { s: lib::m::S }', alone: 'const X: u8 = 1;' },
    `[dependencies]\n${lines.join('\n')}`,
  );
const versionIn = async (root, options) =>
  (await importBindings({ m: 'move:lib/m' }, { root, offline: false, ...options })).m.VERSION;
const listed = ({ url }, rev = 'main', subdir = 'lib') => ({ packages: { lib: { git: url, rev, subdir } } });
const cached = () => (existsSync(`${cache}/git`) ? readdirSync(`${cache}/git`) : []);

let [cache, moveHome] = [];
beforeEach(() => {
  [cache, moveHome] = [createFolder(), createFolder()];
  vi.stubEnv('MOVE_BINDINGS_CACHE', cache);
  vi.stubEnv('MOVE_HOME', moveHome);
});
afterEach(() => vi.unstubAllEnvs());

test('a branch, a tag, a commit, a short hash and no rev all work', async () => {
  const repository = createRepository(version(1));
  repository.git('tag', '-a', 'release/v1', '-m', 'One');
  repository.commit(version(2));
  const revs = { main: 2, 'release/v1': 1, [repository.head]: 1, [repository.head.slice(0, 9)]: 1 };
  for (const [rev, expected] of Object.entries(revs))
    expect(await versionIn(createFolder(), listed(repository, rev)), rev).toBe(expected);
  expect(
    await versionIn(createFolder(), { packages: { lib: { git: createRepository(version(3, '.')).directory } } }),
  ).toBe(3);
});

test('the fetch is sparse, and says so in one line', async () => {
  const repository = createRepository({ ...version(1), 'lib/tests/big.move': '', 'docs/big.txt': '' });
  repository.git('config', 'uploadpack.allowFilter', 'true');
  const { logs } = await bundle("export * from 'move:lib/m';", {
    root: createFolder(),
    offline: false,
    ...listed(repository),
  });
  expect(logs).toEqual([expect.stringMatching(/Fetching file:\.\.\/case-\w+ at main \(lib\)$/)]);
  expect(readdirSync(join(cache, 'git', cached()[0]), { recursive: true }).sort()).toEqual([
    'lib',
    'lib/Move.toml',
    'lib/sources',
    'lib/sources/m.move',
  ]);
});

describe('move-bindings.lock', () => {
  test('holds a branch still, is portable, and with a warm cache needs no repository', async () => {
    const [repository, root] = [createRepository(version(1)), createFolder()];
    await versionIn(root, listed(repository));
    const lock = readFileSync(`${root}/move-bindings.lock`, 'utf8');
    expect(lock).toMatch(
      new RegExp(
        `^#.*\nversion = 1\n\n\\[\\[git]]\nurl = "file:../case-\\w+"\nrev = "main"\ncommit = "${repository.head}"\n$`,
      ),
    );

    repository.commit(version(2));
    rmSync(`${cache}/git`, { recursive: true });
    expect(await buildError('move:lib/m', { root, ...listed(repository) })).toContain(
      `at ${repository.head} (lib) is not in the cache, and "offline" is on`,
    );
    expect(await versionIn(root, listed(repository))).toBe(1);
    rmSync(repository.directory, { recursive: true });
    expect(await versionIn(root, listed(repository))).toBe(1);
    expect(readFileSync(`${root}/move-bindings.lock`, 'utf8')).toBe(lock);
  });

  test('holds no credentials, and neither does a message', async () => {
    const [repository, root] = [createRepository(version(1)), createFolder()];
    const url = 'https://user:secret@git.invalid/lib.git';
    vi.stubEnv('GIT_CONFIG_COUNT', '1');
    vi.stubEnv('GIT_CONFIG_KEY_0', `url.${repository.url}.insteadOf`);
    vi.stubEnv('GIT_CONFIG_VALUE_0', url);
    expect(await versionIn(root, listed({ url }))).toBe(1);
    expect(readFileSync(`${root}/move-bindings.lock`, 'utf8')).toContain('url = "https://git.invalid/lib.git"');
    const message = await buildError('move:lib/m', { root, offline: false, ...listed({ url }, 'gone') });
    expect(message).toContain(
      "Could not fetch https://git.invalid/lib.git at gone (lib): couldn't find remote ref gone.",
    );
    expect(message).not.toContain('secret');
  });

  test('of format 1 opens whole, and is written back sorted and otherwise unchanged', async () => {
    const stored = readFileSync(join(FIXTURES, 'formats/move-bindings.v1.lock'), 'utf8');
    const [repository, root] = [createRepository(version(1)), createFolder({ 'move-bindings.lock': stored })];
    await versionIn(root, listed(repository));
    const written = readFileSync(`${root}/move-bindings.lock`, 'utf8');
    expect(written.replace(/\[\[git]]\nurl = "file:.*\n.*\n.*\n\n/, '')).toBe(stored);
    expect(written.indexOf('"file:')).toBeLessThan(written.indexOf('"https:'));
  });

  test.for([
    ['version = 2', 'move-bindings.lock has format version 2, and this release reads version 1. Upgrade'],
    ['version = 1\n[[git]]\nurl = "x"\nrev = "y"\ncommit = "--help"', 'has a missing or invalid "git.commit"'],
    ['version = 1\n<<<<<<< HEAD', 'move-bindings.lock:2:1: This is not valid TOML'],
  ])('%j is refused and left alone', async ([text, message]) => {
    const root = createFolder({ 'move-bindings.lock': text });
    expect(await buildError('move:sui/coin', { root })).toContain(message);
    expect(readFileSync(`${root}/move-bindings.lock`, 'utf8')).toBe(text);
  });
});

describe('Move.lock', () => {
  const source = ({ url }, rev) => `source = { git = "${url}", subdir = "lib", rev = "${rev}" }`;
  const pinned = (repository, network) =>
    `[pinned.${network}.app]\nsource = { root = true }\ndeps = { lib = "Lib_1" }\n[pinned.${network}.Lib_1]\n${source(repository, repository.head)}\ndeps = {}\n`;

  test.for([
    ['version 4', (repository) => `[move]\nversion = 4\n${pinned(repository, 'testnet')}`],
    ['version 4, built for another network', (repository) => `[move]\nversion = 4\n${pinned(repository, 'mainnet')}`],
    ['version 3 with new pins left in it', (repository) => `[move]\nversion = 3\n${pinned(repository, 'testnet')}`],
    [
      'version 3',
      (repository) => `[move]\nversion = 3\n[[move.package]]\nid = "lib"\n${source(repository, repository.head)}`,
    ],
    ['version 0', (repository) => `[move]\n[[move.package]]\nname = "lib"\n${source(repository, repository.head)}`],
  ])('of %s outranks our lock and the manifest', async ([, lockOf]) => {
    const repository = createRepository(version(1));
    repository.commit(version(2));
    const root = createFolder(app(gitLine('lib', repository)));
    expect(await versionIn(root)).toBe(2);
    writeFiles(root, { 'app/Move.lock': lockOf(repository) });
    expect(await versionIn(root)).toBe(1);
  });

  test('is passed over where the manifest has since named another commit', async () => {
    const repository = createRepository(version(1));
    const root = createFolder({
      ...app(gitLine('lib', repository, repository.commit(version(2)))),
      'app/Move.lock': pinned(repository, 'testnet'),
    });
    expect(await versionIn(root)).toBe(2);
  });
});

test('a dependency is fetched only when an imported module needs something from it', async () => {
  const root = createFolder(
    app(gitLine('lib', createRepository(version(1))), gitLine('unused', { url: 'file:///nowhere' })),
  );
  await importBindings({ alone: 'move:app/alone' }, { root, offline: false, dts: 'move.d.ts' });
  expect(cached()).toEqual([]);
  const { m } = await importBindings({ m: 'move:app/m' }, { root, offline: false });
  expect(m.T.parse(Uint8Array.of(5))).toEqual({ s: { v1: 5 } });
  expect(cached()).toHaveLength(1);
});

test('a framework name that the embedded interface lacks is looked up in the pinned revision', async () => {
  const folder = 'crates/sui-framework/packages/sui-framework';
  const framework = createRepository({
    [`${folder}/Move.toml`]: '[package]\nname = "Sui"\nedition = "2024"\n[addresses]\nsui = "0x2"',
    [`${folder}/sources/object.move`]: 'module sui::object; public struct UID has store { id: address }',
    [`${folder}/sources/future.move`]: 'module sui::future; public struct Novel has key { id: UID, n: u8 }',
  });
  const root = createFolder({
    ...movePackage('app', 'app', {
      m: 'public struct T { n: sui::future::Novel } public fun f(all: vector<sui::future::Novel>) {}',
    }),
    'app/Move.lock': `[pinned.testnet.Sui]\nsource = { git = "${framework.url}", subdir = "${folder}", rev = "${framework.head}" }`,
  });
  expect(await buildError('move:app/m', { root })).toMatch(
    /no module "future".*the framework itself could not be checked.*"offline" is on/,
  );
  const { m, future } = await importBindings(
    { m: 'move:app/m', future: 'move:sui/future' },
    { root, offline: false, dts: 'move.d.ts' },
  );
  expect(future.Novel.typeTag()).toMatch(/^0x0+2::future::Novel$/);
  expect(readFileSync(`${root}/.move-bindings/types/sui.d.ts`, 'utf8')).toContain('declare module "move:sui/future"');
  expect(m.T.parse(new Uint8Array(33)).n).toEqual({ id: `0x${'0'.repeat(64)}`, n: 0 });
  expect(commandsOf(m.f({ package: '0xf', arguments: [['0x1']] }))[0]).toBe('vector<0x2::future::Novel>[0x1]');
});

describe('inside a git package', () => {
  const outer = (path) =>
    movePackage(
      'pkgs/app',
      'app',
      { m: 'public struct T has drop { s: lib::m::S }' },
      `[dependencies]\nlib = { local = "${path}" }`,
    );
  const options = (repository) => ({
    root: createFolder(),
    offline: false,
    packages: { app: { git: repository.url, subdir: 'pkgs/app' } },
  });

  test('local paths stay in that repository, at that commit', async () => {
    const repository = createRepository({ ...outer('../../lib'), ...version(1) });
    const { m } = await importBindings({ m: 'move:app/m' }, options(repository));
    expect(m.T.parse(Uint8Array.of(5))).toEqual({ s: { v1: 5 } });
  });

  test('a local path that leaves it is refused', async () => {
    for (const path of ['../../../lib', createFolder(version(1, '.'))]) {
      expect(await buildError('move:app/m', options(createRepository(outer(path))))).toContain(
        'leads out of its git repository',
      );
    }
  });

  test('a link within the repository is followed, and one that leaves it is not', async () => {
    const outside = createFolder({ 'secret.move': 'module lib::secret;' });
    const repository = createRepository({
      'lib/Move.mainnet.toml': version(1)['lib/Move.toml'],
      'shared/m.move': version(1)['lib/sources/m.move'],
      'lib/sources/.keep': '',
    });
    symlinkSync('Move.mainnet.toml', `${repository.directory}/lib/Move.toml`);
    symlinkSync('../../shared', `${repository.directory}/lib/sources/shared`);
    symlinkSync(outside, `${repository.directory}/lib/sources/outside`);
    repository.commit({});
    const root = createFolder();
    expect(await versionIn(root, listed(repository))).toBe(1);
    expect(await buildError('move:lib/secret', { root, ...listed(repository) })).toContain('Its modules are: m.');
  });
});

test.for([
  ['new', (slug, head) => `git/${slug}_${head}`, (head) => head],
  ['old', (slug) => `${slug}_release__1`, () => 'release/1'],
])("the Sui CLI's cache is read in its %s layout, and not written to", async ([, folderOf, revOf]) => {
  const repository = createRepository(version(1));
  cpSync(repository.directory, join(moveHome, folderOf('https___git_invalid_org_lib_git', repository.head)), {
    recursive: true,
  });
  const before = readdirSync(moveHome, { recursive: true });
  expect(
    await versionIn(createFolder(), {
      offline: true,
      ...listed({ url: 'https://git.invalid/org/lib.git' }, revOf(repository.head)),
    }),
  ).toBe(1);
  expect(readdirSync(moveHome, { recursive: true })).toEqual(before);
  expect(cached()).toEqual([]);
});

describe("an old clone of a branch in the Sui CLI's cache", () => {
  function staleClone() {
    const repository = createRepository(version(1));
    cpSync(repository.directory, join(moveHome, `${repository.url.replace(/[/:.@]/g, '_')}_main`), { recursive: true });
    repository.commit(version(2));
    return repository;
  }

  test('serves only while offline, and is never pinned', async () => {
    const [repository, root] = [staleClone(), createFolder()];
    expect(await versionIn(root, { ...listed(repository), offline: true })).toBe(1);
    expect(await versionIn(root, listed(repository))).toBe(2);
  });

  test('is not used where a lock pins another commit', async () => {
    const [repository, root] = [staleClone(), createFolder()];
    await versionIn(root, listed(repository));
    rmSync(`${cache}/git`, { recursive: true });
    expect(await buildError('move:lib/m', { root, ...listed(repository) })).toContain('is not in the cache');
    expect(await versionIn(root, listed(repository))).toBe(2);
  });
});

describe('what git is given', () => {
  test("holds nothing of a hook's repository, and no working directory that was fetched", async () => {
    const [repository, bin] = [createRepository(version(1)), createFolder()];
    const realGit = execFileSync('sh', ['-c', 'command -v git']).toString().trim();
    const script = `#!/bin/sh\necho "$GIT_DIR$GIT_INDEX_FILE$(ls -d lib 2>/dev/null)" >> '${bin}/seen'\nexec '${realGit}' "$@"\n`;
    writeFileSync(`${bin}/git`, script, { mode: 0o755 });
    vi.stubEnv('PATH', `${bin}:${process.env.PATH}`);
    vi.stubEnv('GIT_DIR', `${bin}/theirs`);
    vi.stubEnv('GIT_INDEX_FILE', `${bin}/index`);
    expect(await versionIn(createFolder(), listed(repository))).toBe(1);
    expect(readFileSync(`${bin}/seen`, 'utf8')).toMatch(/^\n+$/);
  });

  test.for([
    { git: '--upload-pack=touch marker' },
    { git: 'ext::sh -c touch% marker' },
    { git: 'ssh://-oProxyCommand=touch%20marker/x' },
    { git: 'user@-host:x' },
    { rev: '--upload-pack=touch marker' },
    { rev: '--depth=1' },
    { rev: '-x' },
    { rev: 'main:refs/heads/x' },
    { rev: '../../x' },
    { subdir: '../outside' },
    { subdir: '/etc' },
    { subdir: 'lib\n/*' },
  ])('%j is refused', async (fields) => {
    const packages = { lib: { git: 'file:///nowhere', ...fields } };
    expect(await buildError('move:lib/m', { root: createFolder(), offline: false, packages })).toContain(
      `The option "packages.lib.${Object.keys(fields)}" must be`,
    );
    expect(cached()).toEqual([]);
  });

  test('odd but valid names stay names', async () => {
    const subdir = '-x [a]* $(é)';
    const repository = createRepository(version(1, subdir));
    repository.git('branch', '$(x);y');
    expect(await versionIn(createFolder(), listed(repository, '$(x);y', subdir))).toBe(1);
  });

  test('a server that wants a password gets no prompt', async () => {
    const server = createServer((_request, response) =>
      response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end(),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    vi.stubEnv('GIT_ALLOW_PROTOCOL', 'http');
    vi.stubEnv('no_proxy', '127.0.0.1');
    const message = await buildError('move:lib/m', {
      root: createFolder(),
      offline: false,
      ...listed({ url: `http://127.0.0.1:${server.address().port}/lib.git` }),
    });
    server.close();
    expect(message).toContain('terminal prompts disabled');
  });
});

describe('the cache', () => {
  const rootFor = ({ url }) =>
    createFolder({ 'move-bindings.toml': `[packages]\nlib = { git = "${url}", subdir = "lib" }` });

  test('that cannot be written is named, with the way out', async () => {
    vi.stubEnv('MOVE_BINDINGS_CACHE', `${createFolder({ file: '' })}/file`);
    const options = { root: createFolder(), offline: false, ...listed(createRepository(version(1))) };
    expect(await buildError('move:lib/m', options)).toMatch(/The cache cannot be written: .* Set MOVE_BINDINGS_CACHE/);
  });

  test('survives several processes at once', async () => {
    const repository = createRepository(version(1));
    const results = await Promise.all([1, 2, 3].map(() => runCli(rootFor(repository), ['sync'])));
    expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
    expect(cached()).toEqual([expect.stringContaining(repository.head)]);
  });

  test('gets no entry from a process that is killed during a fetch', async () => {
    const repository = createRepository(version(1));
    const root = rootFor(repository);
    const started = join(root, 'started');
    // This makes the repository's side of the fetch announce itself, and then stall.
    const config = createFolder({ gitconfig: `[uploadpack]\npackObjectsHook = "touch '${started}'; sleep 2; "` });
    const child = spawn(process.execPath, [CLI, 'sync'], {
      cwd: root,
      env: { ...process.env, GIT_CONFIG_GLOBAL: `${config}/gitconfig` },
    });
    await vi.waitUntil(() => existsSync(started), 30_000);
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(cached()).toEqual([expect.stringMatching(/^staging-/)]);
    expect(await versionIn(root)).toBe(1);
  });
});
