import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, vi } from 'vitest';
import { configFor, packagesOn, recordOf } from '../publish/app.ts';
import { launchBrowser } from '../support/browser.ts';
import { writeFiles } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { startProgram } from '../support/program.ts';
import { counter, ENVIRONMENT, USE } from './app.ts';

/** A framework compiles a page when it is first asked for, which takes long on a busy machine. */
export const patiently = (check) => vi.waitFor(check, { timeout: 180_000, interval: 250 });

/** A module whose `report` is `fullReport(step)` when bindings, `?run`, `?bytecode` and the options all work. */
export const FULL_USE = `${USE.replace('export const report', 'const bindings')}
  import { packageIds } from 'move:counter';
  import { modules } from 'move:counter?bytecode';
  import { scaled } from 'move:counter/count?run';
  const id = packageIds['devnet']?.packageId.slice(-2);
  const localId = packageIds['localnet']?.packageId;
  export const report: string = [bindings, scaled({ arguments: [10] }), modules.length, id, localId].join(' ').trim();`;

export const fullReport = (step = 1) => `add 7 ${step} ${10 * step} 1 d0`;

/** Without them the report lacks its id, and the types are not where the command line would look. */
export const OPTIONS = `{ compile: true, packages: { counter: { local: 'move', ids: { devnet: { packageId: '0xd0' } } } } }`;

export const WRONG_TYPES = "import { add } from 'move:counter/count';\nadd({ arguments: { c: true, n: 1 } });\n";

export const COMPILE_ERROR = {
  'move/sources/count.move': `${counter('move')['move/sources/count.move']}public fun wrong(): u8 { true }`,
};

/** For servers that do not take port 0. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return `${port}`;
}

export const expectText = (url, text, server) =>
  patiently(async () => {
    const response = await fetch(url).catch(() => undefined);
    expect(await response?.text(), server.output()).toContain(text);
  });

/** Opens a page once its server answers. The browser reaches nothing but that server. */
export async function openPage(url, server) {
  await expectText(url, '<', server);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.route(
    ({ hostname }) => hostname !== '127.0.0.1',
    (route) => route.abort(),
  );
  await page.goto(url, { timeout: 180_000 });
  const shows = (selector, text) =>
    patiently(async () =>
      expect((await page.locator(selector).allInnerTexts()).join(), server.output()).toContain(text),
    );
  /** Clicks count only once the page has hydrated. Returns the button's text, which is the page's state. */
  const click = () =>
    patiently(async () => {
      await page.click('#clicks', { timeout: 1000 });
      const text = await page.innerText('#clicks');
      expect(text).toMatch(/[1-9]/);
      return text;
    });
  return { page, shows, click };
}

/** Runs a dev server that publishes to a test node. Each save is published once, and its id reaches the page and `/api`. */
export async function expectPublishing(root, program, argsFor, selector) {
  const node = await startNode('localnet');
  writeFiles(root, { ...counter('move'), ...configFor(node, 'publish = true') });
  onTestFinished(() => {
    for (const name of ['move-bindings.toml', 'Pub.localnet.toml']) rmSync(`${root}/${name}`, { force: true });
  });
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const server = startProgram(root, `node_modules/.bin/${program}`, argsFor(port), {
    ...ENVIRONMENT,
    MOVE_OFFLINE: '',
  });
  const { page } = await openPage(url, server);
  for (const step of [1, 2]) {
    writeFiles(root, counter('move', step));
    await patiently(() => expect(recordOf(root, 'move')?.version, server.output()).toBe(step));
    const report = `${fullReport(step)} ${recordOf(root, 'move').id}`;
    await expectText(`${url}/api`, report, server);
    await page.goto(url).catch(() => {});
    await patiently(async () => expect(await page.innerText(selector), server.output()).toBe(report));
    expect(packagesOn(node)).toHaveLength(step);
  }
}
