import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksBrowser, launchBrowser } from '../support/browser.ts';
import { eventually, startDevServer } from '../support/dev-server.ts';
import { startNode } from '../support/node/server.ts';
import { createGame, publishingTo, recordOf, scriptGame } from './app.ts';

/** The click handler takes updates, and the counter's id is the one that `setup` created. */
const pageFiles = (node, secretKey) => ({
  'index.html':
    '<link rel="icon" href="data:,"><input><button>Bump</button><output></output><script type="module" src="/main.js"></script>',
  'main.js': `import * as counter from 'move:game/counter';
    import { packageIds } from 'move:game';
    import { SuiGrpcClient } from '@mysten/sui/grpc';
    import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
    import { execute } from 'vite-plugin-sui-move/runtime';
    const client = new SuiGrpcClient({ network: 'localnet', baseUrl: '${node.url}' });
    const signer = Ed25519Keypair.fromSecretKey('${secretKey}');
    document.title = packageIds.localnet?.packageId;
    document.querySelector('button').onclick = async () => {
      const outcome = execute({ client, signer, transaction: counter.bump({ arguments: {} }) });
      document.querySelector('output').value = await outcome.then(({ digest }) => digest, String);
    };
    import.meta.hot.accept();`,
});

describe.skipIf(lacksBrowser('publishing on save in a browser'))('in a browser', () => {
  test('after a new body the page calls the upgrade with the same object, and after a new field a new package', async () => {
    const node = await startNode('localnet');
    scriptGame(node);
    const { root, edit } = createGame(pageFiles(node, node.account().getSecretKey()));
    const options = {
      ...publishingTo(node, { setup: 'move.setup.ts' }),
      objects: { localnet: { 'game::counter::Counter': 'auto' } },
    };
    const { url, logs } = await startDevServer(root, options);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(url);

    /** Clicks until the page's call has run on the package that is recorded, and gives that call. */
    const bump = (previous) =>
      eventually(async () => {
        const record = recordOf(root, 'game');
        expect(record.id).not.toBe(previous?.id);
        expect(await page.title()).toBe(record.id);
        await page.evaluate("document.querySelector('button').onclick()");
        const { digest, commands, changes, failure } = node.ledger.executed.at(-1);
        expect([await page.textContent('output'), failure], logs.join('\n')).toEqual([digest, undefined]);
        expect(commands).toMatchObject([{ MoveCall: { package: record.id, function: 'bump' } }]);
        return { ...record, counter: changes.find(({ after }) => after?.type.endsWith('::Counter')).after };
      });
    const first = await bump();
    await page.fill('input', 'kept');

    edit({ step: 2 });
    const upgraded = await bump(first);
    expect(upgraded).toMatchObject({ originalId: first.id, version: 2, counter: { objectId: first.counter.objectId } });

    edit({ step: 2, fields: ', owner: address', values: ', owner: @0x1' });
    const fresh = await bump(upgraded);
    expect(fresh).toMatchObject({ originalId: fresh.id, counter: { type: `${fresh.id}::counter::Counter` } });
    expect(await page.inputValue('input')).toBe('kept');
    expect(await page.locator('vite-error-overlay').count()).toBe(0);
  });
});
