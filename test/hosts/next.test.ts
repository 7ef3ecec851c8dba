import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { beforeAll, describe, expect, test } from 'vitest';
import { lacksBrowser } from '../support/browser.ts';
import { writeFiles } from '../support/files.ts';
import { startProgram } from '../support/program.ts';
import { bin, counter, ENVIRONMENT, editFile, failure, installApp, startBin } from './app.ts';
import {
  COMPILE_ERROR,
  expectPublishing,
  expectText,
  FULL_USE,
  freePort,
  fullReport,
  OPTIONS,
  openPage,
  patiently,
  WRONG_TYPES,
} from './framework.ts';

const CONFIG = `import type { NextConfig } from 'next';

const nextConfig: NextConfig = { allowedDevOrigins: ['127.0.0.1'], experimental: { cpus: 1 } };

export default nextConfig;
`;

const APP = {
  ...counter('move'),
  'lib/use.ts': FULL_USE,
  'app/layout.tsx':
    'export default function Layout({ children }: { children: React.ReactNode }) { return <html><body>{children}</body></html>; }',
  'app/page.tsx': `
    import { report } from '../lib/use';
    import { Client } from './client';
    export default function Page() { return <main><p id="server">{report}</p><Client /></main>; }`,
  'app/client.tsx': `'use client';
    import { useState } from 'react';
    import { report } from '../lib/use';
    export function Client() {
      const [clicks, setClicks] = useState(0);
      return <><p id="client">{report}</p><button id="clicks" onClick={() => setClicks(clicks + 1)}>{clicks}</button></>;
    }`,
  'app/api/route.ts': `
    import { report } from '../../lib/use';
    export const dynamic = 'force-dynamic';
    export const GET = () => new Response(report);`,
};
const PACKAGES = ['next@16', 'react@19', 'react-dom@19', 'typescript@6', '@types/react@19', '@types/node@22'];

const noBrowser = lacksBrowser('Next.js in a browser');
let root;

beforeAll(async () => {
  root = await installApp({ ...APP, 'next.config.ts': CONFIG }, PACKAGES);
  await bin(root, 'move-bindings', 'init');
  editFile(root, 'next.config.ts', 'withMove(nextConfig)', `withMove(nextConfig, ${OPTIONS})`);
});

function asFreshClone() {
  for (const folder of ['.next', '.move-bindings']) rmSync(`${root}/${folder}`, { recursive: true, force: true });
  writeFiles(root, APP);
}

test('init writes no Vite config, and the command line takes the options in the config of Next', async () => {
  expect(['js', 'ts'].some((extension) => existsSync(`${root}/vite.config.${extension}`))).toBe(false);
  await bin(root, 'move-bindings', 'generate', '--out', 'gen', 'counter');
  expect(readFileSync(`${root}/gen/counter/package-ids.js`, 'utf8')).toContain('devnet');
  rmSync(`${root}/gen`, { recursive: true });
});

describe.for(['--turbopack', '--webpack'])('%s', (bundler) => {
  test.skipIf(noBrowser)('dev serves components and routes, keeps state, shows errors, and ends', async () => {
    asFreshClone();
    const port = await freePort();
    const url = `http://127.0.0.1:${port}`;
    const server = startProgram(root, 'node_modules/.bin/next', ['dev', bundler, '-H', '127.0.0.1', '-p', port], {
      ...ENVIRONMENT,
      NODE_DEBUG: 'move',
    });
    await expectText(`${url}/api`, fullReport(), server);
    const { page, shows, click } = await openPage(url, server);
    const showsStep = async (step) => {
      for (const selector of ['#server', '#client']) await shows(selector, fullReport(step));
      await expectText(`${url}/api`, fullReport(step), server);
    };
    await showsStep(1);
    // Next loses an edit of any file that comes before the page has subscribed to updates.
    await patiently(async () => {
      const mark = `${performance.now()}`;
      writeFiles(root, { 'app/client.tsx': APP['app/client.tsx'].replace('id="client"', `$& title="${mark}"`) });
      await page.waitForSelector(`[title="${mark}"]`, { timeout: 10_000 });
    });
    const state = await click();
    writeFiles(root, counter('move', 5));
    await showsStep(5);
    expect(await page.innerText('#clicks')).toBe(state);

    const overlay = '[data-nextjs-dialog]';
    writeFiles(root, { 'move/sources/count.move': 'module counter::count; const' });
    await shows(overlay, 'count.move:1:29: Expected a constant name');
    writeFiles(root, COMPILE_ERROR);
    await shows(overlay, 'Incompatible types');
    writeFiles(root, { ...counter('move', 6), 'move/sources/late.move': 'module counter::late; const LATE: u8 = 9;' });
    writeFiles(root, {
      'lib/use.ts': "import { LATE } from 'move:counter/late'; export const report = `late ${LATE}`;",
    });
    await shows('#client', 'late 9');
    await patiently(async () => expect(await page.locator(overlay).count()).toBe(0));
    await patiently(() => expect(existsSync(`${root}/.move-bindings/types/counter/late.d.ts`)).toBe(true));
    rmSync(`${root}/move/sources/late.move`);

    expect(server.output().match(/starts the session/g)).toHaveLength(1);
    const session = JSON.parse(readFileSync(`${root}/.move-bindings/next/dev/import.move-bindings`, 'utf8'));
    await server.stop();
    await patiently(() => expect(once(connect(session.port, '127.0.0.1').unref(), 'connect')).rejects.toThrow());
  });

  test('a build on a fresh clone checks types, and runs without the Move sources', async () => {
    asFreshClone();
    await bin(root, 'next', 'build', bundler);
    for (const folder of ['move', '.move-bindings']) rmSync(`${root}/${folder}`, { recursive: true });
    const port = await freePort();
    const server = startBin(root, 'next', 'start', '-H', '127.0.0.1', '-p', port);
    await expectText(`http://127.0.0.1:${port}/api`, fullReport(), server);
    expect(existsSync(`${root}/.move-bindings`)).toBe(false);
    if (noBrowser) return;
    const { shows, click } = await openPage(`http://127.0.0.1:${port}`, server);
    await click();
    for (const selector of ['#server', '#client']) await shows(selector, fullReport());
  });
});

test.skipIf(noBrowser)('in dev, a save publishes', () => {
  asFreshClone();
  return expectPublishing(root, 'next', (port) => ['dev', '-H', '127.0.0.1', '-p', port], '#client');
});

test('a build fails on a wrong argument, and then on a Move error, whatever it has cached', async () => {
  asFreshClone();
  writeFiles(root, { 'lib/wrong.ts': WRONG_TYPES });
  expect(await failure(root, 'next', 'build')).toMatch(/wrong\.ts.*not assignable/s);
  rmSync(`${root}/lib/wrong.ts`);
  writeFiles(root, COMPILE_ERROR);
  expect(await failure(root, 'next', 'build')).toMatch(/count\.move:3:\d+: Incompatible types/);
});
