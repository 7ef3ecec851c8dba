import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bcs } from '@mysten/sui/bcs';
import react from '@vitejs/plugin-react';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksBrowser, launchBrowser } from '../support/browser.ts';
import { runCli } from '../support/cli.ts';
import { eventually, startDevServer } from '../support/dev-server.ts';
import { createApp, REPOSITORY, writeFiles } from '../support/files.ts';
import { createFramework } from '../support/framework.ts';
import { startNode } from '../support/node/server.ts';
import { standInFiles } from '../support/node/stand-in.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

/** Each block of the guide that comes after a file's name. */
const FILES = Object.fromEntries(
  [...readFileSync(join(REPOSITORY, 'docs/guide.md'), 'utf8').matchAll(/^`(\S+)`\n\n```\w+\n(.*?)^```/gms)].map(
    ([, path, text]) => [path, text],
  ),
);
const CONTRACT = 'move/jar/sources/jar.move';

/** What `npm create vite` adds to them. */
const TEMPLATE = {
  'index.html':
    '<link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/src/main.tsx"></script>',
  'tsconfig.json': tsconfig({
    jsx: 'react-jsx',
    types: ['vite/client'],
    allowImportingTsExtensions: true,
    skipLibCheck: true,
  }),
};

const createJar = (changes = {}) =>
  createApp({ ...TEMPLATE, ...FILES, ...changes }, ['react', 'react-dom', '@tanstack', '@types', 'vite']);

function replaced(path, before, after) {
  expect(FILES[path]).toContain(before);
  return { [path]: FILES[path].replace(before, after) };
}

test("the guide's app type-checks before anything is published", async () => {
  const root = createJar();
  const { code, output } = await runCli(root, ['sync'], { MOVE_OFFLINE: '1' });
  expect(code, output).toBe(0);
  expect(Object.keys(FILES)).toContain('src/App.tsx');
  expect(await typeCheck(root)).toBe('');
});

/** The test node runs no Move, so this does what the contract would. `more` are the bytes of added fields. */
function scriptJar({ ledger }, more = []) {
  const Jar = bcs.struct('Jar', { id: bcs.Address, funds: bcs.u64(), tips: bcs.u64() });
  const fieldsOf = (jar) => Uint8Array.of(...Jar.serialize(jar).toBytes().subarray(32), ...more);
  ledger.onInit = (call) => ({
    objects: [
      { type: `${call.package}::jar::Jar`, owner: 'shared', fields: fieldsOf({ id: '0x0', funds: 0, tips: 0 }) },
    ],
  });
  ledger.onCall = ({ arguments: [jar, payment] }) => {
    const { id, funds, tips } = Jar.parse(jar.bytes);
    const paid = BigInt(bcs.u64().parse(payment.bytes.slice(32)));
    return {
      objects: [{ objectId: id, fields: fieldsOf({ id, funds: BigInt(funds) + paid, tips: BigInt(tips) + 1n }) }],
    };
  };
}

describe.skipIf(lacksBrowser("the guide's app in a browser"))('in a browser', () => {
  test('it is published, takes a tip from a wallet, shows it, and follows edits to the contract', {
    timeout: 300_000,
  }, async () => {
    const node = await startNode('devnet');
    scriptJar(node);
    const root = createJar({
      'move/jar/Move.lock': createFramework(standInFiles(FILES[CONTRACT])).lock,
      ...replaced('src/wallet.ts', 'https://fullnode.devnet.sui.io:443', node.url),
      ...replaced('src/App.tsx', "getFaucetHost('devnet')", `'${node.faucetUrl}'`),
    });
    const networks = { devnet: { url: node.url, faucet: node.faucetUrl } };
    const { url, logs } = await startDevServer(
      root,
      { networks, offline: false, compile: 'auto' },
      { plugins: [react()] },
    );
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.route(
      ({ hostname }) => hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    const press = (name) => page.getByRole('button', { name }).click();
    const shows = (name) => page.getByRole('heading', { name }).waitFor();

    await page.goto(url);
    await shows('Tips: 0, worth 0 MIST');
    await press('Connect Wallet');
    await press('Unsafe Burner Wallet');
    await press('Get SUI');
    await press('Tip');
    await shows('Tips: 1, worth 1000 MIST');

    writeFiles(root, replaced(CONTRACT, 'jar.tips + 1', '1 + jar.tips'));
    await eventually(() => expect(logs.join('\n')).toContain('Upgraded "jar"'));
    await press('Tip');
    await shows('Tips: 2, worth 2000 MIST');

    scriptJar(node, [0]);
    const withField = FILES[CONTRACT]
      .replace('tips: u64,', 'tips: u64, full: bool,')
      .replace('tips: 0', 'tips: 0, full: false');
    writeFiles(root, { [CONTRACT]: withField });
    await shows('Tips: 0, worth 0 MIST');
    await press('Tip');
    await shows('Tips: 1, worth 1000 MIST');
    expect(await page.getByRole('alert').allTextContents()).toEqual(['']);
  });
});
