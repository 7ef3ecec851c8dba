import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { createApp, REPOSITORY } from '../support/files.ts';
import { SHOP_FILES } from '../support/shop.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

const PAGES = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(REPOSITORY, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(REPOSITORY, page), 'utf8');

/** What the examples take for granted. */
const GLOBALS = `
  declare const client: import('@mysten/sui/grpc').SuiGrpcClient;
  declare const signer: import('@mysten/sui/keypairs/ed25519').Ed25519Keypair;
  declare const tx: import('@mysten/sui/transactions').Transaction;
  declare const USDC: string, poolId: string, coinId: string, address: string, digest: string;
  declare const bytes: Uint8Array, signal: AbortSignal;`;

test('every TypeScript example in the docs type-checks', async () => {
  const examples = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => [`src/${page}-${index + 1}.ts`, code]),
  );
  expect(examples.length).toBeGreaterThan(15);
  const root = createApp(
    {
      ...SHOP_FILES,
      ...Object.fromEntries(examples),
      'src/globals.d.ts': GLOBALS,
      'tsconfig.json': tsconfig(),
    },
    ['@tanstack'],
  );
  cpSync(join(REPOSITORY, 'playground/move/amm'), join(root, 'amm'), { recursive: true });
  expect((await runCli(root, ['sync'], { MOVE_OFFLINE: '1' })).code).toBe(0);
  expect(await typeCheck(root)).toBe('');
});

test('every link between the pages leads to a heading or a file', () => {
  const anchorsOf = (page) =>
    textOf(page)
      .match(/^#+ .*/gm)
      .map((line) =>
        line
          .replace(/^#+ |[^\w -]/g, '')
          .replaceAll(' ', '-')
          .toLowerCase(),
      );
  for (const page of PAGES) {
    for (const [link, path, anchor] of textOf(page).matchAll(/]\((?!https:)([^)#]+)(?:#([^)]+))?\)/g)) {
      const target = join(dirname(page), path);
      expect(existsSync(join(REPOSITORY, target)), `${page}: ${link}`).toBe(true);
      if (anchor) expect(anchorsOf(target), `${page}: ${link}`).toContain(anchor);
    }
  }
});
