import { fork } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchBrowser } from '../test/support/browser.ts';
import { createApp, movePackage, writeFiles } from '../test/support/files.ts';
import { createFramework } from '../test/support/framework.ts';
import { createNode } from '../test/support/node/node.ts';
import { standInFiles } from '../test/support/node/stand-in.ts';
import { madeModule } from './apps.ts';
import type { Row } from './measure.ts';

const MODULES = 10;
const WARM_UPS = 3;
const ROUNDS = 11;

/** Long enough for the types to be rewritten, so that one sample does not run into the next. */
const PAUSE = 700;

const now = (): number => performance.timeOrigin + performance.now();

/** The made functions use few of their parameters, and would bring hundreds of warnings. */
const moduleFile = (index: number, revision: number): Record<string, string> => ({
  [`made/sources/m${index}.move`]: `#[allow(unused, lint(all))] module made::m${index};
${madeModule(index)}
public fun revision(): u32 { ${revision} }`,
});

function createPublishingApp(url: string): string {
  const options = { network: 'localnet', networks: { localnet: { url, faucet: url } }, publish: true };
  return createApp(
    {
      ...movePackage('made', 'made', {}),
      ...Object.assign({}, ...Array.from({ length: MODULES }, (_, index) => moduleFile(index, 0))),
      'made/Move.lock': createFramework(standInFiles(madeModule(0))).lock,
      'vite.config.js': `import move from 'vite-plugin-sui-move';\nexport default { plugins: [move(${JSON.stringify(options)})] };`,
      'index.html': '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
      'main.js': `import { packageIds } from 'move:made';
        const [id, seen] = [packageIds.localnet?.packageId, (window.seen ??= new Map())];
        if (id && !seen.has(id)) seen.set(id, performance.timeOrigin + performance.now());
        import.meta.hot.accept();`,
    },
    ['vite'],
  );
}

/** When this process's HTTP servers began and finished each answer, until `stop` is called. */
function watchAnswers(): { answers: { start: number; end: number }[]; stop(): void } {
  const answers: { start: number; end: number }[] = [];
  const onRequest = (message: unknown): void => {
    const start = now();
    Object(message).response.once('finish', () => answers.push({ start, end: now() }));
  };
  subscribe('http.server.request.start', onRequest);
  return { answers, stop: () => unsubscribe('http.server.request.start', onRequest) };
}

/** Upgrades on save, against the tests' node. Our share is what the compiler's worker and the node's answers do not take. */
export async function* publishing(): AsyncGenerator<Row> {
  const node = await createNode('localnet');
  const root = createPublishingApp(node.url);
  const { answers, stop } = watchAnswers();
  const env = { ...process.env, MOVE_OFFLINE: '', NODE_DEBUG: 'move' };
  const server = fork(join(import.meta.dirname, 'children/serve.ts'), { cwd: root, env, silent: true });
  let debugLog = '';
  server.stderr?.on('data', (text) => {
    debugLog += text;
  });
  const [{ url }] = await once(server, 'message');
  const browser = await launchBrowser();
  const samples: { ours: number; theirs: number }[] = [];
  try {
    const page = await browser.newPage();
    await page.goto(url);
    const arrivalOf = async (version: number): Promise<number> => {
      await page.waitForFunction(`window.seen?.size === ${version}`, undefined, { polling: 200, timeout: 120_000 });
      return page.evaluate('[...window.seen.values()].at(-1)');
    };
    await arrivalOf(1);
    for (let revision = 1; revision <= WARM_UPS + ROUNDS; revision++) {
      await sleep(PAUSE);
      debugLog = '';
      const savedAt = now();
      writeFiles(root, moduleFile(0, revision));
      const total = (await arrivalOf(revision + 1)) - savedAt;
      const recordedAt = statSync(join(root, 'Pub.localnet.toml')).mtimeMs;
      const waits = [
        ...[...debugLog.matchAll(/compile of made: done in (\d+) ms/g)].map(([, time]) => Number(time)),
        ...answers.filter(({ start }) => start > savedAt && start < recordedAt).map(({ start, end }) => end - start),
      ];
      const theirs = waits.reduce((sum, time) => sum + time, 0);
      if (revision > WARM_UPS) samples.push({ ours: total, theirs });
    }
  } finally {
    await browser.close();
    server.disconnect();
    await once(server, 'exit');
    stop();
    await node.close();
  }
  yield {
    work: `From a save to the upgrade's id in the page, ${MODULES} modules`,
    unit: 'ms',
    ours: samples.map(({ ours }) => ours),
    beside: "The compile and the node's answers",
    isPart: true,
    theirs: samples.map(({ theirs }) => theirs),
  };
}
