import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bcs } from '@mysten/sui/bcs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksBrowser, launchBrowser } from '../support/browser.ts';
import { startDevServer } from '../support/dev-server.ts';
import { createApp, movePackage, publishedToml } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';

const SIGN = movePackage('sign', 'sign', {
  sign: `public struct Sign has key { id: UID, text: std::string::String }
    public fun text(sign: &Sign): std::string::String { sign.text }`,
});

/** Logs what each render shows. Nothing is ever stale, so only a new key brings new data. */
const page = (urls) => `
  import { Sign, text } from 'move:sign/sign';
  import { SuiGrpcClient } from '@mysten/sui/grpc';
  import { QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query';
  import { createElement } from 'react';
  import { createRoot } from 'react-dom/client';
  import { objectQuery, ownedQuery, viewQuery } from 'vite-plugin-sui-move/query';

  function App({ client }) {
    const object = useQuery(objectQuery(Sign, { client, objectId: '0x51' })).data?.json.text;
    const owned = useQuery(ownedQuery(Sign, { client, owner: '0xa11ce' })).data?.[0].json.text;
    const viewed = useQuery(viewQuery(client, text({ arguments: ['0x51'] }))).data;
    const shown = [object, owned, viewed].filter(Boolean).join(' ');
    renders.push(shown);
    return createElement('h1', null, shown);
  }

  // These outlive a hot update of this module.
  window.queryClient ??= new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } });
  window.root ??= createRoot(document.querySelector('main'));
  window.show = (network) => {
    window.network = network;
    window.renders = [];
    const client = new SuiGrpcClient({ network, baseUrl: ${JSON.stringify(urls)}[network] });
    root.render(createElement(QueryClientProvider, { client: queryClient }, createElement(App, { client })));
  };
  show(window.network ?? 'testnet');
  import.meta.hot.accept();`;

describe.skipIf(lacksBrowser('queries in React'))('in React', () => {
  test("a network switch and a republish never show the other's data", async () => {
    const published = (ids) => ({ ...SIGN, 'sign/Published.toml': publishedToml(ids) });
    // The same ids everywhere, so that only the network tells them apart.
    const files = published({ testnet: '0xa1', mainnet: '0xa1' });
    const nodes = { testnet: await startNode('testnet'), mainnet: await startNode('mainnet') };
    const putUp = async (node, sources, packageId, text) => {
      await node.deploy(sources);
      const content = bcs.tuple([bcs.Address, bcs.string()]).serialize(['0x51', text]).toBytes();
      node.ledger.addObject('0x51', `${packageId}::sign::Sign`, content);
      node.ledger.onCall = () => ({ returns: [bcs.string().serialize(text).toBytes()] });
    };
    await putUp(nodes.testnet, files, '0xa1', 'test');
    await putUp(nodes.mainnet, files, '0xa1', 'main');
    const root = createApp(
      {
        ...files,
        'index.html': '<main></main><script type="module" src="/main.js"></script>',
        'main.js': page({ testnet: nodes.testnet.url, mainnet: nodes.mainnet.url }),
      },
      ['react', 'react-dom', '@tanstack'],
    );
    const { url } = await startDevServer(root);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const tab = await browser.newPage();
    tab.setDefaultTimeout(90_000);
    const expectOnly = async (text) => {
      await tab.getByText(`${text} ${text} ${text}`).waitFor();
      const words = (await tab.evaluate('renders')).join(' ').match(/\w+/g);
      expect(new Set(words)).toEqual(new Set([text]));
    };

    await tab.goto(url);
    await expectOnly('test');
    await tab.evaluate("show('mainnet')");
    await expectOnly('main');

    const again = published({ testnet: '0xa1', mainnet: '0xa2' });
    await putUp(nodes.mainnet, again, '0xa2', 'again');
    writeFileSync(join(root, 'sign/Published.toml'), again['sign/Published.toml']);
    await expectOnly('again');
    // The page was not reloaded: the cache still has all three sets of queries.
    expect(await tab.evaluate('queryClient.getQueryCache().getAll().length')).toBe(9);
  });
});
