import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { createApp, FIXTURES, id, movePackage, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { startNode } from '../support/node/server.ts';

const lib = (body, name = 'lib') => movePackage(`move/${name}`, name, { m: body });
const read = (root, name) => (existsSync(join(root, name)) ? readFileSync(join(root, name), 'utf8') : undefined);
const stored = (root) => [read(root, 'move-bindings.toml'), read(root, 'move-bindings.lock')];

async function succeed(root, args, env) {
  const { code, stdout, output } = await runCli(root, args, env);
  expect(code, output).toBe(0);
  return stdout;
}

describe('add', () => {
  test('takes a path, and first lists what was discovered, so that no import breaks', async () => {
    const root = createApp({ ...lib(''), ...lib('', 'other') });
    expect(await succeed(root, ['add', './move/lib/'])).toContain("Import one as 'move:lib/m'");
    expect(stored(root)).toEqual(['[packages]\nother = "move/other"\nlib = "move/lib"\n', undefined]);
    expect(read(root, '.move-bindings/types/index.d.ts')).toContain('lib/m.d.ts');
  });

  test('takes a git URL, and keeps comments, line ends and the tables that follow', async () => {
    const repository = createRepository(lib(''));
    const before =
      '# Top.\r\n[packages] # Ours.\r\n# None yet.\r\n\r\n# Nodes.\r\n[networks.localnet]\r\ntransport = "grpc" # Default.';
    const root = createApp({ 'move-bindings.toml': before });
    await succeed(root, ['add', repository.url, '--subdir', 'move/lib', '--name', 'mine']);
    const line = `mine = { git = "${repository.url}", subdir = "move/lib" }\r\n`;
    expect(stored(root)).toEqual([
      `${before.replace('# None', `${line}# None`)}\r\n`,
      expect.stringContaining(repository.head),
    ]);
  });

  test('takes a pasted GitHub page, whose branch may have slashes', async () => {
    const repository = createRepository(lib(''));
    repository.git('branch', 'release/v2');
    const env = {
      GIT_CONFIG_COUNT: '1',
      GIT_CONFIG_KEY_0: `url.${repository.url}.insteadOf`,
      GIT_CONFIG_VALUE_0: 'https://github.com/org/repo.git',
    };
    for (const page of ['tree/release/v2/move/lib', 'blob/release/v2/move/lib/Move.toml#L1']) {
      const root = createApp();
      await succeed(root, ['add', `https://github.com/org/repo/${page}`], env);
      expect(stored(root)[0]).toBe(
        '[packages]\nlib = { git = "https://github.com/org/repo.git", rev = "release/v2", subdir = "move/lib" }\n',
      );
    }
  });

  test('takes a package id and a registry name, and update moves the name', async () => {
    const [testnet, mainnet] = [await startNode('testnet'), await startNode('mainnet')];
    const { old } = JSON.parse(readFileSync(join(FIXTURES, 'bytecode.json'), 'utf8'));
    testnet.ledger.addPackage('0xb1', { ledger: old.ledger });
    testnet.ledger.addPackage('0xb2', old);
    testnet.ledger.names['@suins/core'] = '0xb1';
    const table = (name, node) =>
      `[networks.${name}]\nurl = "${node.endpoint().url}"\nmvrUrl = "${node.endpoint().url}"\n`;
    const root = createApp({ 'move-bindings.toml': table('testnet', testnet) + table('mainnet', mainnet) });
    expect(await runCli(root, ['add', '0xb1'])).toMatchObject({ code: 2, stderr: expect.stringContaining('--name') });
    await succeed(root, ['add', '0xb1', '--name', 'fixed']);
    await succeed(root, ['add', '@suins/core']);
    expect(stored(root)[0]).toContain(
      `[packages]\nfixed = { id = { testnet = "${id('0xb1')}" } }\nsuins = { mvr = "@suins/core" }\n`,
    );

    testnet.ledger.names['@suins/core'] = '0xb2';
    expect(await succeed(root, ['update', 'suins'])).toMatch(
      /suins:\n {2}- id on testnet: 0x0+b1\n {2}\+ id on testnet: 0x0+b2\n.*\+ audit::empty: public fun empty\(\): Report/s,
    );
    await succeed(root, ['sync', '--frozen'], { MOVE_OFFLINE: '1' });
  });

  test('that fails leaves both files as they were', async () => {
    const repository = createRepository({ ...lib(''), ...lib('public fun f(x: Nope) {}', 'broken') });
    const root = createApp();
    await succeed(root, ['add', repository.url, '--subdir', 'move/lib']);
    repository.git('branch', 'other');
    const before = stored(root);
    for (const [args, message] of [
      [['nowhere'], 'There is no Move.toml in nowhere'],
      [[repository.url, '--subdir', 'move/lib'], 'There is a package "lib" already'],
      [[repository.url, '--rev', 'other', '--subdir', 'move/broken'], 'Unknown type "Nope"'],
      [['https://user:secret@git.invalid/x.git'], 'The URL holds credentials'],
    ]) {
      expect(await runCli(root, ['add', ...args])).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
      expect(stored(root)).toEqual(before);
    }
  });
});

describe('with two git packages', () => {
  async function start() {
    const [first, second] = [
      createRepository(lib('public fun gone() {} public fun f(a: u8) {}')),
      createRepository(lib('', 'other')),
    ];
    const toml = `# Ours.\n[packages.lib]\ngit = "${first.url}"\n# Why.\nsubdir = """\nmove/lib"""\n\n[packages.other]\ngit = "${second.url}"\nsubdir = "move/other"\n`;
    const root = createApp({ 'move-bindings.toml': toml });
    expect(await runCli(root, ['sync', '--frozen'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('move-bindings.lock would change'),
    });
    expect(stored(root)[1]).toBeUndefined();
    await succeed(root, ['sync']);
    await succeed(root, ['sync', '--frozen']);
    return { root, first, second };
  }

  test('update moves one pin or all, and prints what changed in the interface', async () => {
    const { root, first, second } = await start();
    const [newFirst, newSecond] = [
      first.commit(lib('public fun f(a: u16) {} public struct S { n: u8 }')),
      second.commit({}),
    ];
    const report = await succeed(root, ['update', 'lib']);
    expect(report.split('\n').slice(3)).toEqual([
      '  - m::gone: public fun gone()',
      '  - m::f: public fun f(a: u8)',
      '  + m::f: public fun f(a: u16)',
      '  + m::S: public struct S { n: u8 }',
      '',
    ]);
    expect(
      stored(root)[1]
        .match(/(?<=commit = ")\w+/g)
        .sort(),
    ).toEqual([newFirst, second.head].sort());
    await succeed(root, ['update']);
    expect(stored(root)[1]).toContain(newSecond);
    expect(await succeed(root, ['update'])).toBe('Everything is up to date.\n');

    const before = stored(root);
    first.commit(lib('public fun'));
    expect((await runCli(root, ['update'])).code).toBe(1);
    expect(stored(root)).toEqual(before);
  });

  test('remove takes the entry, its pin and its types, and keeps the comments', async () => {
    const { root, first, second } = await start();
    expect(await runCli(root, ['remove', 'lbi'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Did you mean "lib"?'),
    });
    await succeed(root, ['remove', 'lib']);
    const [toml, lock] = stored(root);
    expect(toml).toBe(`# Ours.\n# Why.\n\n[packages.other]\ngit = "${second.url}"\nsubdir = "move/other"\n`);
    expect([lock.includes(first.head), lock.includes(second.head)]).toEqual([false, true]);
    expect(existsSync(`${root}/.move-bindings/types/lib`)).toBe(false);
    writeFiles(root, lib('', 'third'));
    await succeed(root, ['add', 'move/third']);
    expect(stored(root)[0]).toContain('third = "move/third"');
  });
});
