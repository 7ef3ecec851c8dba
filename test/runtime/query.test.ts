import { bcs } from '@mysten/sui/bcs';
import { coinWithBalance } from '@mysten/sui/transactions';
import { QueryClient, QueryObserver } from '@tanstack/react-query';
import { invalidate, objectQuery, ownedQuery, viewQuery } from 'vite-plugin-sui-move/query';
import { execute } from 'vite-plugin-sui-move/runtime';
import { beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/dev-server.ts';
import { id } from '../support/files.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';
import { importShop, SHOP_FILES, SHOP_PACKAGES } from '../support/shop.ts';

const SUI = '0x2::sui::SUI';
const u64 = (value) => bcs.u64().serialize(value).toBytes();
const item = (objectId, name) => bcs.tuple([bcs.Address, bcs.string()]).serialize([objectId, name]).toBytes();

let [shop, store, gold] = [];
beforeAll(async () => {
  ({ shop, store, gold } = await importShop());
});
const priceOf = (name, coin = SUI) => store.price({ typeArguments: [coin], arguments: { store: '0x51', name } });

describe.for(TRANSPORTS)('over %s', (transport) => {
  let [node, ledger, client, queryClient] = [];
  beforeEach(async () => {
    node = await startNode('mainnet');
    await node.deploy(SHOP_FILES, SHOP_PACKAGES);
    [ledger, client] = [node.ledger, node.client(transport)];
    ledger.addObject('0x51', `0x3a::store::Store<${SUI}>`, undefined, 'shared');
    ledger.addObject('0x11', '0x3a::store::Item', item('0x11', 'tea'));
    queryClient = new QueryClient({ defaultOptions: { queries: { retry: false, staleTime: Infinity } } });
    onTestFinished(() => queryClient.clear());
  });

  /** A query that is on screen, with a count of its fetches. */
  function show({ queryKey, queryFn }) {
    const shown = { fetches: 0, data: () => observer.getCurrentResult().data };
    const counted = (context) => {
      shown.fetches++;
      return queryFn(context);
    };
    const observer = new QueryObserver(queryClient, { queryKey, queryFn: counted });
    onTestFinished(observer.subscribe(() => {}));
    return shown;
  }
  const settled = () => eventually(() => expect(queryClient.isFetching()).toBe(0));

  test('each query gives what its read gives', async () => {
    ledger.onCall = (call) => (call.function === 'price' ? { returns: [u64(7)] } : {});
    const fetch = (query) => queryClient.fetchQuery(query);
    expect(await fetch(objectQuery(store.Item, { client, objectId: '0x11' }))).toMatchObject({ json: { name: 'tea' } });
    expect(await fetch(ownedQuery(store.Item, { client, owner: '0xa11ce' }))).toMatchObject([
      { json: { name: 'tea' } },
    ]);
    expect(await fetch(viewQuery(client, priceOf('tea')))).toBe(7n);
    expect(await fetch(viewQuery(client, [priceOf('tea')]))).toEqual([7n]);
    expect(await fetch(viewQuery(client, store.ping()))).toBeNull();
  });

  test('a view that takes a coin by amount can be fetched again and again', async () => {
    ledger.addCoin('0xa11ce', 100n);
    const buying = (payment) =>
      viewQuery(client, store.buy({ typeArguments: [SUI], arguments: { store: '0x51', payment } }), {
        sender: '0xa11ce',
      });
    const { queryFn } = buying({ balance: 5n });
    for (const _ of [1, 2]) expect(await queryFn()).toHaveLength(2);
    await expect(buying(coinWithBalance({ balance: 5n })).queryFn()).rejects.toThrow('another transaction');
  });

  test('a transaction refreshes what it may have changed, and no other object or query', async () => {
    const signer = node.account();
    const owner = signer.toSuiAddress();
    const till = objectQuery(store.Store, { client, objectId: '0x51' });
    const shown = {
      till: show(till),
      derived: show({ queryKey: [...till.queryKey, 'prices'], queryFn: () => 1 }),
      owned: show(ownedQuery(store.Item, { client, owner })),
      price: show(viewQuery(client, priceOf('tea'))),
      untouched: show(objectQuery(store.Item, { client, objectId: '0x11' })),
      foreign: show({ queryKey: ['weather'], queryFn: () => 1 }),
    };
    await settled();
    const { version } = shown.till.data();

    ledger.lag = 1;
    const newItem = { type: '0x3a::store::Item', owner, fields: bcs.string().serialize('milk').toBytes() };
    ledger.onCall = (call) => ({ price: { returns: [u64(8)] }, change: { objects: [newItem] } })[call.function] ?? {};
    const change = store.change({ typeArguments: [SUI], arguments: ['0x51'] });
    const transaction = (tx) => tx.transferObjects([change], owner);
    await invalidate(queryClient, await execute({ client, signer, transaction }));

    expect(shown.till.data().version).not.toBe(version);
    expect(shown.owned.data()).toMatchObject([{ json: { name: 'milk' } }]);
    expect(shown.price.data()).toBe(8n);
    expect([shown.derived.fetches, shown.untouched.fetches, shown.foreign.fetches]).toEqual([2, 1, 1]);
  });

  test("a signer's result counts too, failed or not, and one without effects refreshes every object", async () => {
    const shown = show(objectQuery(store.Item, { client, objectId: '0x11' }));
    await settled();
    const changing = (objectId) => ({ effects: { changedObjects: [{ objectId: id(objectId) }] } });
    const results = [
      { Transaction: changing('0x12') },
      { FailedTransaction: changing('0x12') },
      { Transaction: changing('0x11') },
      { effects: null },
    ];
    const counts = [];
    for (const result of results) counts.push(await invalidate(queryClient, result).then(() => shown.fetches));
    expect(counts).toEqual([1, 1, 2, 3]);
  });

  test('a first fetch that began before the transaction is not kept', async () => {
    const query = objectQuery(store.Item, { client, objectId: '0x11' });
    const before = await query.queryFn();
    const slow = Promise.withResolvers();
    const answers = [slow.promise];
    const shown = show({ ...query, queryFn: (context) => answers.shift() ?? query.queryFn(context) });
    ledger.addObject('0x11', '0x3a::store::Item', item('0x11', 'coffee'));
    const refreshed = invalidate(queryClient, {});
    slow.resolve(before);
    await refreshed;
    expect(shown.data().json.name).toBe('coffee');
  });

  test('a cancelled query stops its request', async () => {
    const { promise: closed, resolve } = Promise.withResolvers();
    node.faults.push((response) => {
      response.on('close', resolve);
      queryClient.cancelQueries();
    });
    const shown = show(ownedQuery(store.Item, { client, owner: '0xa11ce' }));
    await closed;
    expect(shown.data()).toBeUndefined();
  });
});

test.for(TRANSPORTS)('a known object needs no id over %s, in `get` or in a query', async (transport) => {
  const objects = { mainnet: { 'shop::store::Item': '0x11' } };
  const { Item, Voucher } = (await importShop({ objects })).store;
  const node = await startNode('mainnet');
  const client = node.client(transport);
  for (const objectId of ['0x11', '0x12'])
    node.ledger.addObject(objectId, '0x3a::store::Item', item(objectId, objectId));

  expect((await Item.get({ client })).json.name).toBe('0x11');
  expect((await Item.get({ client, objectId: '0x12' })).json.name).toBe('0x12');
  await expect(Item.get({ client, objectId: null })).rejects.toThrow('objectId: expected an object id');
  await expect(Voucher.get({ client })).rejects.toThrow('the "objects" option does not name the type');

  const known = objectQuery(Item, { client });
  expect((await known.queryFn()).json.name).toBe('0x11');
  expect(known.queryKey).toEqual(objectQuery(Item, { client, objectId: '0x11' }).queryKey);
});

describe('a key', () => {
  let [mainnet, testnet, devnet] = [];
  beforeEach(async () => {
    [mainnet, testnet, devnet] = await Promise.all(
      ['mainnet', 'testnet', 'devnet'].map(async (name) => (await startNode(name)).client()),
    );
  });
  const QUERIES = {
    object: (client) => objectQuery(store.Store(gold.GOLD), { client, objectId: '0x51' }),
    owned: (client) => ownedQuery(store.Store(gold.GOLD), { client, owner: '0xa11ce' }),
    view: (client) => viewQuery(client, priceOf('tea', gold.GOLD)),
  };
  const distinct = (queries) => new Set(queries.map(({ queryKey }) => JSON.stringify(queryKey))).size;

  test.for(Object.keys(QUERIES))('of %s is JSON, is stable, and changes with the network and with any id', (kind) => {
    const { queryKey } = QUERIES[kind](mainnet);
    expect(JSON.parse(JSON.stringify(queryKey))).toStrictEqual(QUERIES[kind](mainnet).queryKey);
    for (const part of ['mainnet', id('0x3b'), id('0x3d')]) expect(JSON.stringify(queryKey)).toContain(part);
    const replaced = [
      { shop: { packageId: '0x5a' } },
      { shop: { packageId: '0x3c', originalId: '0x3a' } },
      { money: { packageId: '0x5d' } },
    ];
    const clients = [mainnet, testnet, ...replaced.map((ids) => mainnet.$extend(shop.default({ ids })))];
    expect(distinct(clients.map(QUERIES[kind]))).toBe(clients.length);
  });

  test('differs with each argument, but not with its spelling', () => {
    const client = mainnet;
    const tip = (balance) => store.tip({ typeArguments: [SUI], arguments: [coinWithBalance({ balance })] });
    const queries = [
      objectQuery(store.Item, { client, objectId: '0x11' }),
      objectQuery(store.Item, { client, objectId: '0x12' }),
      objectQuery(store.Voucher, { client, objectId: '0x11' }),
      objectQuery(store.Item, { client, objectId: '0x11', include: { display: true } }),
      ownedQuery(store.Item, { client, owner: '0x11' }),
      ownedQuery(store.Item, { client, owner: '0x12' }),
      viewQuery(client, priceOf('tea')),
      viewQuery(client, priceOf('milk')),
      viewQuery(client, priceOf('tea'), { sender: '0x1' }),
      viewQuery(client, [priceOf('tea')]),
      viewQuery(client, store.sum({ arguments: [[priceOf('tea')]] })),
      viewQuery(client, store.sum({ arguments: [[priceOf('milk')]] })),
      viewQuery(client, tip(1n)),
      viewQuery(client, tip(2n)),
    ];
    expect(distinct(queries)).toBe(queries.length);
    expect(queries.filter(({ queryKey }) => queryKey[1].error)).toEqual([]);
    expect(distinct(['0xAB', id('0xab')].map((objectId) => objectQuery(store.Item, { client, objectId })))).toBe(1);
  });

  test('is made without throwing, and the query then fails with the cause', async () => {
    const failing = [
      ...Object.values(QUERIES).map((query) => [query(devnet), 'has no id on devnet']),
      [ownedQuery(store.Item, { client: mainnet, owner: '' }), 'owner: expected an address'],
      [objectQuery(store.Item, { client: mainnet, objectId: 'x' }), 'objectId: expected'],
      [
        viewQuery(
          mainnet,
          priceOf(async (tx) => tx.pure.string('tea')),
        ),
        'async thunk',
      ],
    ];
    for (const [{ queryFn }, message] of failing) await expect(queryFn()).rejects.toThrow(message);
  });
});
