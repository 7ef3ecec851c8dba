import { bcs } from '@mysten/sui/bcs';
import { dynamicField, dynamicObjectField, eventsOf, listEvents, listOwned } from 'vite-plugin-sui-move/runtime';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { id } from '../support/files.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';
import { importShop } from '../support/shop.ts';

const SUI = '0x2::sui::SUI';
const u64 = (value) => ({ type: 'u64', bytes: bcs.u64().serialize(value).toBytes() });
const text = (value) => ({ type: '0x1::string::String', bytes: bcs.string().serialize(value).toBytes() });
const item = (objectId, name) => ({
  type: '0x3a::store::Item',
  bytes: bcs.tuple([bcs.Address, bcs.string()]).serialize([objectId, name]).toBytes(),
});

let [shop, store, gold, string] = [];
beforeAll(async () => {
  ({ shop, store, gold, string } = await importShop());
});

// The default network is testnet, so on mainnet every id must have come from the client.
describe.for(TRANSPORTS)('over %s', (transport) => {
  const VALUE = {
    id: id('0x51'),
    till: { value: 9n },
    prices: { id: id('0x52'), size: 5n },
    extras: { id: id('0x53'), size: 3n },
    shelf: { id: id('0x54'), size: 3n },
  };
  let [ledger, client, node] = [];
  beforeEach(async () => {
    node = await startNode('mainnet');
    [ledger, client] = [node.ledger, node.client(transport)];
    ledger.addObject('0x51', `0x3a::store::Store<${SUI}>`, store.Store.serialize(VALUE).toBytes());
  });
  const addItems = (count) => {
    const ids = Array.from({ length: count }, (_, index) => id((0x100 + index).toString(16)));
    for (const [index, objectId] of ids.entries())
      ledger.addObject(objectId, item(objectId, '').type, item(objectId, `n${index}`).bytes);
    return ids;
  };

  test("get gives the Core API's object with the value in json, and checks the whole type", async () => {
    expect(await store.Store(SUI).get({ client, objectId: '0x51' })).toMatchObject({
      objectId: id('0x51'),
      version: '1',
      json: VALUE,
    });
    expect((await store.Store.get({ client, objectId: '0x51' })).json).toEqual(VALUE);
    await expect(store.Store(gold.GOLD).get({ client, objectId: '0x51' })).rejects.toThrow(
      /is a 0x0+3a::store::Store<0x0+2::sui::SUI>, not a .*GOLD>/,
    );
    await expect(store.Item.get({ client, objectId: '0x404' })).rejects.toMatchObject({ reason: 'notFound' });
    expect(store.Receipt.get).toBeUndefined();
  });

  test('getMany keeps the order over several batches, and reports each failure in its place', async () => {
    const ids = addItems(60).reverse();
    const [missing, wrong, ...items] = await store.Item.getMany({ client, objectIds: ['0x404', '0x51', ...ids] });
    expect(missing).toMatchObject({ reason: 'notFound' });
    expect(wrong.message).toContain('not a');
    expect(items.map(({ json }) => json.id)).toEqual(ids);
    expect(await store.Item.getMany({ client, objectIds: [] })).toEqual([]);
  });

  test('listOwned follows every page, empty ones too', async () => {
    const ids = addItems(7);
    const items = await Array.fromAsync(listOwned(store.Item, { client, owner: '0xa11ce' }));
    expect(items.map(({ json }) => json.id)).toEqual(ids);
    expect(node.requests).toHaveLength(7);
    expect(await Array.fromAsync(listOwned(store.Store, { client, owner: '0xa11ce' }))).toHaveLength(1);
  });

  test('an iterator stops at its signal, between items and during a request', async () => {
    addItems(7);
    const controller = new AbortController();
    const items = listOwned(store.Item, { client, owner: '0xa11ce', signal: controller.signal });
    await items.next();
    controller.abort(new Error('enough'));
    await expect(items.next()).rejects.toThrow('enough');
    expect(node.requests).toHaveLength(1);

    const during = new AbortController();
    node.faults.push(() => during.abort(new Error('too slow')));
    await expect(listEvents(store.Sold, { client, signal: during.signal }).next()).rejects.toThrow('too slow');
  });

  test('listEvents filters by the type on that network, in either order', async () => {
    ledger.events = [1, 2, 3, 4, 5].map((price) => ({
      type: `0x3a::store::Sold<${price === 3 ? '0x3d::gold::GOLD' : SUI}>`,
      bytes: u64(price).bytes,
    }));
    const prices = async (type, order) =>
      (await Array.fromAsync(listEvents(type, { client, order }))).map(({ json }) => json.price);
    expect(await prices(store.Sold)).toEqual([1n, 2n, 3n, 4n, 5n]);
    expect(await prices(store.Sold(SUI), 'descending')).toEqual([5n, 4n, 2n, 1n]);
    expect(await prices(store.Sold(gold.GOLD))).toEqual([3n]);
  });

  test('a Table is read by key and listed', async () => {
    const parentId = (await store.Store.get({ client, objectId: '0x51' })).json.prices.id;
    const fieldIds = ['a', 'b', 'c', 'd', 'e'].map((name, price) => ledger.addField(parentId, text(name), u64(price)));
    const prices = dynamicField(string.String, 'u64');
    expect(prices.id(parentId, 'a')).toBe(fieldIds[0]);
    expect(await prices.get({ client, parentId, key: 'c' })).toEqual({ fieldId: fieldIds[2], key: 'c', value: 2n });
    expect(await prices.get({ client, parentId, key: 'z' })).toBeNull();
    expect((await Array.fromAsync(prices.list({ client, parentId }))).map(({ key, value }) => key + value)).toEqual([
      'a0',
      'b1',
      'c2',
      'd3',
      'e4',
    ]);
  });

  test('a Bag gives only the fields of the types asked for, and an empty struct as a key is one byte', async () => {
    const parentId = VALUE.extras.id;
    const fieldId = ledger.addField(parentId, { type: '0x3a::store::Key', bytes: Uint8Array.of(0) }, text('motto'));
    ledger.addField(parentId, u64(1), text('one'));
    ledger.addField(parentId, u64(2), u64(22));
    expect(await dynamicField(store.Key, string.String).get({ client, parentId, key: {} })).toEqual({
      fieldId,
      key: {},
      value: 'motto',
    });
    expect(dynamicField(store.Key, string.String).id(parentId, {}, { client })).toBe(fieldId);
    expect(await Array.fromAsync(dynamicField('u64', 'u64').list({ client, parentId }))).toMatchObject([
      { key: 2n, value: 22n },
    ]);
    await expect(dynamicField('u64', 'u64').get({ client, parentId, key: 1 })).rejects.toThrow(
      /String>, not a .*u64,u64>/,
    );
  });

  test('an ObjectTable gives its objects', async () => {
    const parentId = VALUE.shelf.id;
    const fieldIds = [1, 2, 3].map((key) =>
      ledger.addField(parentId, u64(key), item(`0x20${key}`, `n${key}`), `0x20${key}`),
    );
    const shelf = dynamicObjectField('u64', store.Item);
    expect(shelf.id(parentId, 1)).toBe(fieldIds[0]);
    expect(await shelf.get({ client, parentId, key: 2n })).toEqual({
      fieldId: fieldIds[1],
      key: 2n,
      value: { id: id('0x202'), name: 'n2' },
    });
    expect((await Array.fromAsync(shelf.list({ client, parentId }))).map(({ value }) => value.name)).toEqual([
      'n1',
      'n2',
      'n3',
    ]);
  });

  test.for([
    ['gained a field', (bytes) => bytes.subarray(0, -1)],
    ['lost a field', (bytes) => Uint8Array.of(...bytes, 0)],
  ])('when a struct %s in source only, every read says that the source may differ', async ([, published]) => {
    const { type, bytes } = item('0x11', 'tea');
    ledger.addObject('0x11', type, published(bytes));
    ledger.addField('0x53', u64(1), { type, bytes: published(bytes) });
    const sale = { type: `0x3a::store::Sold<${SUI}>`, bytes: published(u64(1).bytes) };
    ledger.events = [sale];
    const reads = [
      () => store.Item.get({ client, objectId: '0x11' }),
      async () => Promise.reject((await store.Item.getMany({ client, objectIds: ['0x11'] }))[0]),
      () => listOwned(store.Item, { client, owner: '0xa11ce' }).next(),
      () => dynamicField('u64', store.Item).get({ client, parentId: '0x53', key: 1 }),
      () => listEvents(store.Sold, { client }).next(),
      async () => eventsOf(store.Sold, [{ eventType: sale.type, bcs: sale.bytes }]),
    ];
    for (const read of reads) {
      await expect(read()).rejects.toThrow(
        /^Cannot decode (?!.*objectBcs).* The source may differ from what is published/,
      );
    }
  });

  test("an extension's types read with its ids, also through the client that was extended", async () => {
    const { Item, Sold } = client.$extend(shop.default({ ids: { shop: { packageId: '0x5a' } } })).shop.bcs.store;
    const sale = { type: `0x5a::store::Sold<${SUI}>`, bytes: u64(1).bytes };
    ledger.addObject('0x11', '0x5a::store::Item', item('0x11', 'tea').bytes);
    ledger.events = [sale];
    expect(await Array.fromAsync(listOwned(Item, { client, owner: '0xa11ce' }))).toHaveLength(1);
    expect(await Array.fromAsync(listEvents(Sold, { client }))).toHaveLength(1);
    expect(eventsOf(Sold, [{ eventType: sale.type, bcs: sale.bytes }])).toHaveLength(1);
  });

  test('a Move Registry name may stand in a type argument', async () => {
    ledger.addObject('0x61', '0x3a::store::Store<0xab::usd::USD>', store.Store.serialize(VALUE).toBytes());
    const reply = { resolution: { '@org/usd::usd::USD': { type_tag: `${id('0xab')}::usd::USD` } } };
    node.faults.push((response) => response.end(JSON.stringify(reply)));
    expect((await store.Store('@org/usd::usd::USD').get({ client, objectId: '0x61' })).json).toEqual(VALUE);
  });
});

test("eventsOf picks and decodes a transaction's events", () => {
  const events = [`0x3a::store::Sold<${SUI}>`, `0x99::store::Sold<${SUI}>`, '0x3a::store::Sold<0x3d::gold::GOLD>'].map(
    (eventType, price) => ({ eventType, bcs: u64(price).bytes, sender: '0x1' }),
  );
  expect(eventsOf(store.Sold, events)).toMatchObject([{ json: { price: 0n }, sender: '0x1' }, { json: { price: 2n } }]);
  expect(eventsOf(store.Sold(gold.GOLD), events)).toHaveLength(1);
  expect(eventsOf(store.Sold, events, { network: 'testnet' })).toEqual([]);
  expect(() => eventsOf(store.Sold, undefined)).toThrow('include: { events: true }');
});
