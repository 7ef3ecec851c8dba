import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import react from '@vitejs/plugin-react';
import { build, preview } from 'vite';
import move from 'vite-plugin-sui-move';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksBrowser, launchBrowser } from '../support/browser.ts';
import { runCli } from '../support/cli.ts';
import { eventually, startDevServer } from '../support/dev-server.ts';
import { createApp, REPOSITORY } from '../support/files.ts';
import { typeCheck } from '../support/typescript.ts';

function copyPlayground() {
  const root = createApp({}, ['react', 'react-dom', '@types', 'vite']);
  cpSync(join(REPOSITORY, 'playground'), root, {
    recursive: true,
    filter: (path) => !/\.move-bindings|playground\/(node_modules|dist)/.test(path),
  });
  return root;
}

async function openPage(url) {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const seen = { loads: 0, errors: [] };
  page.on('load', () => seen.loads++).on('pageerror', (error) => seen.errors.push(error.message));
  await page.goto(url);
  await page.waitForSelector('.commands');
  return { page, seen };
}

test('the playground type-checks', async () => {
  const root = copyPlayground();
  expect((await runCli(root, ['sync'], { MOVE_OFFLINE: '1' })).code).toBe(0);
  expect(await typeCheck(root)).toBe('');
});

describe.skipIf(lacksBrowser('the playground in a browser'))('in a browser', () => {
  test('breaking, mending and editing pool.move keep the form as it was, with no reload', async () => {
    const root = copyPlayground();
    const { url, logs } = await startDevServer(root, { compile: 'auto' }, { plugins: [react()] });
    const { page, seen } = await openPage(url);
    const file = join(root, 'move/amm/sources/pool.move');
    const source = readFileSync(file, 'utf8');
    expect(await page.textContent('.notice')).toContain('The pool is a sample');
    expect(await page.textContent('.decoded')).toContain('{ value: 25000000000000n }');
    await page.fill('[name=amount]', '123.5');
    expect(await page.textContent('.commands')).toMatch(
      /SplitCoins.*123500000000u64.*MoveCall.*pool::swap_a.*TransferObjects/,
    );

    writeFileSync(file, source.replace('min_out: u64, ctx', 'min_out u64, ctx'));
    const overlay = page.locator('vite-error-overlay');
    expect(await overlay.locator('.message-body').textContent()).toBe("Expected ':', but found 'u64'.");
    expect(await overlay.locator('.file').textContent()).toMatch(/pool\.move:\d+:\d+$/);
    expect(await overlay.locator('.frame').textContent()).toContain('| public fun swap_a');
    writeFileSync(file, source);
    await overlay.waitFor({ state: 'detached' });

    writeFileSync(file, `${source}\npublic fun fee_bps<A, B>(pool: &Pool<A, B>): u16 { pool.fee_bps }\n`);
    await eventually(async () => expect(await page.textContent('.bindings')).toContain('feeBps'));
    expect(await page.inputValue('[name=amount]')).toBe('123.5');
    expect(seen).toEqual({ loads: 1, errors: [] });
    expect(logs.join('\n')).not.toMatch(/new dependencies optimized|reloading/);
  });

  test('editing the fee or the formula in Move moves the quote and the curve, with no framework', async () => {
    const root = copyPlayground();
    const { url, logs } = await startDevServer(root, { compile: 'auto' }, { plugins: [react()] });
    const { page, seen } = await openPage(url);
    const file = join(root, 'move/amm/sources/math.move');
    const source = readFileSync(file, 'utf8');
    await page.fill('[name=amount]', '25000');
    const shown = async () => [await page.textContent('[name=expected]'), await page.textContent('.price')];
    const curves = new Set();
    const expectShown = async (...figures) => {
      await eventually(async () => expect(await shown()).toEqual(figures));
      curves.add(await page.getAttribute('.curve', 'points'));
    };
    await expectShown('49,924.8873', '1.997');

    writeFileSync(file, source.replace('    30\n', '    1_000\n'));
    await expectShown('47,368.4211', '1.8947');
    writeFileSync(file, source.replace('    30\n', '    10_001\n'));
    expect(await page.textContent('[role=alert]')).toContain('math::amount_out failed: arithmetic underflow');
    writeFileSync(file, source.replace('out as u64', 'out as bool'));
    const overlay = page.locator('vite-error-overlay');
    expect(await overlay.locator('.file').textContent()).toMatch(/math\.move:\d+:\d+$/);
    writeFileSync(file, source.replace('(fee_bps as u256)', '0 * (fee_bps as u256)'));
    await expectShown('50,000', '2');
    await overlay.waitFor({ state: 'detached' });

    expect(curves.size).toBe(3);
    expect(await page.inputValue('[name=amount]')).toBe('25000');
    expect(seen).toEqual({ loads: 1, errors: [] });
    expect(logs.join('\n')).not.toMatch(/new dependencies optimized|reloading/);
  });

  test('the production build runs', async () => {
    const root = copyPlayground();
    const config = { root, configFile: false, logLevel: 'silent', plugins: [react(), move({ offline: true })] };
    await build(config);
    const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
    onTestFinished(() => server.close());
    const { page, seen } = await openPage(server.resolvedUrls.local[0]);
    expect(await page.textContent('[name=expected]')).toBe('9,066.1089');
    await page.click('.flip');
    expect(await page.textContent('.commands')).toContain('0xa33::pool::swap_b');
    expect(seen.errors).toEqual([]);
  });
});
