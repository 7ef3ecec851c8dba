import { mkdirSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { buildError, bundle, importBindings } from '../support/bindings.ts';
import { createFolder, id, movePackage, publishedToml } from '../support/files.ts';

const CLEAN = {
  ...movePackage('p', 'p', {
    m: '/// Größe 大小 😀\nconst EBig: u64 = 1;\npublic struct S has drop {\n    n: u8, // ñ\n}\npublic fun f(s: S) {\n    /* } */\n}',
  }),
  'p/Published.toml': `# Généré.\n${publishedToml({ testnet: '0xa1' })}`,
};
const codeOf = async (root, options) => (await bundle("export * from 'move:p';", { root, ...options })).code;
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('files as people save them', () => {
  test.for([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['UTF-16', (text) => utf16(`\ufeff${text}`)],
    ['UTF-16 without a mark', utf16],
    ['big-endian UTF-16', (text) => utf16(`\ufeff${text}`).swap16()],
    ['tabs', (text) => text.replaceAll('    ', '\t')],
    ['no final line break', (text) => text.trimEnd()],
  ])('%s gives what a clean file gives', async ([, save]) => {
    const saved = Object.fromEntries(Object.entries(CLEAN).map(([path, text]) => [path, save(text)]));
    expect(await codeOf(createFolder(saved))).toBe(await codeOf(createFolder(CLEAN)));
  });

  test('so do spaces and accents in paths, linked folders, backups and build output', async () => {
    const folder = 'mön projet/ça va';
    const litter = [
      'm.move~',
      'm.move.bak',
      '.#m.move',
      '._m.move',
      '#m.move#',
      '.m.move.swp',
      '../build/p/sources/m.move',
    ];
    const root = createFolder({
      [`${folder}/Move.toml`]: CLEAN['p/Move.toml'],
      [`${folder}/Published.toml`]: CLEAN['p/Published.toml'],
      'elsewhere/m.move': CLEAN['p/sources/m.move'],
      ...Object.fromEntries(litter.map((name) => [`${folder}/sources/${name}`, 'not Move'])),
    });
    symlinkSync(`${root}/elsewhere`, `${root}/${folder}/sources/linked`);
    symlinkSync(`${root}/${folder}/sources`, `${root}/${folder}/sources/loop`);
    symlinkSync(`${root}/gone`, `${root}/${folder}/sources/dangling.move`);
    symlinkSync(`${root}/${folder}`, `${root}/shortcut`);
    mkdirSync(`${root}/${folder}/sources/folder.move`);
    const clean = await codeOf(createFolder(CLEAN));
    expect(await codeOf(root)).toBe(clean);
    expect(await codeOf(root, { packages: { p: 'shortcut' } })).toBe(clean);
  });

  test.for([
    [
      'a legacy code page',
      Buffer.from('module p::m;\n// caf\xe9', 'latin1'),
      'm.move:2:7: The file is neither UTF-8 nor UTF-16',
    ],
    ['carriage returns alone', '// a\rmodule p::m;', 'm.move:1:5: A line ends in a carriage return alone'],
    ['a no-break space', 'module\u00a0p::m;', 'm.move:1:7: The character U+00A0'],
    ['a huge file', ' '.repeat(9 << 20), 'larger than the limit of 8 MiB'],
  ])('%s gets a message that names the cause', async ([, content, message]) => {
    expect(await buildError('move:p/m', { root: createFolder({ ...CLEAN, 'p/sources/m.move': content }) })).toContain(
      message,
    );
  });
});

describe('errors in Move', () => {
  test.for([
    ['public fun f(a u8) {}', "2:16: Expected ':', but found 'u8'"],
    ['public fun f() { if (true) {', "2:16: This '{' is never closed"],
    ['public struct Pool {} public fun f(p: Pol) {}', '2:39: Unknown type "Pol". Did you mean "Pool"?'],
    ['public fun f(s: String) {}', 'Add `use std::string::String;`'],
    ['public fun f(c: coin::Coin<u8>) {}', '2:17: Unknown module "coin"'],
    ['public fun f(c: sui::coin::Coim<u8>) {}', 'sui::coin has no type "Coim". Did you mean "Coin"?'],
    ['public fun f(c: sui::coin::Coin) {}', '2:17: "Coin" takes 1 type arguments, but has 0 here'],
    ['use p::m as p; public struct S {} public fun f(s: p::m::S) {}', 'hides the address. Write ::p::m::S'],
    ['#[test_only] use sui::clock::Clock; public fun f(c: &Clock) {}', 'Unknown type "Clock"'],
    ['public fun f() {} public fun f() {}', '2:30: "f" is declared twice'],
    ['const A: u8 = 255 + 1;', '2:19: 256 does not fit in a u8'],
    ['const A: u8 = B; const B: u8 = A;', 'is defined in terms of itself'],
    ['const A: u8 = 1 / 0;', 'divides by zero'],
    ['const A: u8 = true;', 'does not have the type'],
    ['const A: u8 = 1\npublic fun f() {}', "3:1: Expected ';'"],
    [`public fun f(v: ${'vector<'.repeat(5000)}) {}`, 'nests deeper than the limit of 128'],
    [`const A: u8 = ${'('.repeat(5000)}1;`, 'nests deeper than the limit of 128'],
    [`const A: u64 = 1${' + 1'.repeat(5000)};`, 'more than 512 operators'],
  ])('case %#', async ([body, message]) => {
    expect(await buildError('move:p/m', { root: createFolder(movePackage('p', 'p', { m: body })) })).toContain(message);
  });

  test('2024 names in a package with no edition get a hint', async () => {
    const root = createFolder({
      'Move.toml': '[package]\nname = "p"',
      'sources/m.move': 'module p::m { struct S { id: UID } }',
    });
    expect(await buildError('move:p/m', { root })).toContain('set edition = "2024" in Move.toml');
  });
});

test('a module without braces may end in one, as the compiler lets it', async () => {
  const root = createFolder(
    movePackage('p', 'p', { m: 'public fun f(): u8 { 7 }\n}\n' }, 'implicit-dependencies = false'),
  );
  const { m, run } = await importBindings({ m: 'move:p/m', run: 'move:p/m?run' }, { root, compile: true });
  expect([typeof m.f, run.f()]).toEqual(['function', 7]);
});

test('rarer syntax is read', async () => {
  const chain = Array.from({ length: 3000 }, (_, n) => `const C${n}: u64 = C${n + 1} + 1;`).join('\n');
  const root = createFolder({
    ...movePackage('p', 'p', {
      a: `public(package) const BASE: u8 = 2; ${chain} const C3000: u64 = 0;`,
      b: `
        use p::a;
        const BORROWED: u8 = a::BASE << 7;
        const BLOCK: vector<address> = { (); vector<address>[@0x1, @std] };
        const TEXT: vector<u8> = "é\\xff";
        #[mode(fuzz)] public fun gone() {}
        #[spec_only, ext(a = 1, b(c))] public fun kept(mut \`for\`: (u8),): () { 'label: { b"}" }; }
        #[test_only] extend module p::b { public fun extra() {} }`,
    }),
    'old/Move.toml': '[package]\nname = "Old"\n[addresses]\nold = "0x0"',
    'old/sources/m.move':
      'module old::m { native struct N; spec module { pragma x; } spec fun g(): u64; native public fun n(mut: u8); } spec old::m { }',
  });
  const { a, b, m } = await importBindings({ a: 'move:p/a', b: 'move:p/b', m: 'move:old/m' }, { root });
  expect(a.C0).toBe(3000n);
  expect({ ...b }).toEqual({
    BORROWED: 0,
    BLOCK: [id('0x1'), id('0x1')],
    TEXT: Uint8Array.of(0xc3, 0xa9, 0xff),
    kept: expect.any(Function),
  });
  expect(m.n({ arguments: { mut: 1 } })).toBeTypeOf('function');
});
