import { bcs } from '@mysten/sui/bcs';
import { SuiJsonRpcClient } from '@mysten/sui/jsonRpc';
import { listEvents } from 'vite-plugin-sui-move/runtime';
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../support/dev-server.ts';
import { id } from '../support/files.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';
import { importShop } from '../support/shop.ts';

const SUI = `${id('0x2')}::sui::SUI`;
const sale = (price, coin = SUI) => ({
  type: `${id('0x3a')}::store::Sold<${coin}>`,
  bytes: bcs.u64().serialize(price).toBytes(),
});
const OTHER = { type: `${id('0x3a')}::store::Key`, bytes: Uint8Array.of(0) };
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const pricesOf = (events) => Array.fromAsync(events, ({ json }) => Number(json.price));

let [shop, store] = [];
beforeAll(async () => {
  ({ shop, store } = await importShop());
});

describe.for(TRANSPORTS)('over %s', (transport) => {
  let [node, ledger, client] = [];
  beforeEach(async () => {
    node = await startNode('mainnet');
    [ledger, client] = [node.ledger, node.client(transport)];
    // On gRPC, the run of other events is longer than one scan, and so gives empty pages.
    ledger.scanLimit = 60;
    ledger.events = [
      ...range(0, 70).map((price) => sale(price)),
      ...Array(150).fill(OTHER),
      ...range(70, 120).map((price) => sale(price)),
    ];
  });

  /** Follows in the background. `end` is what the loop ends with. */
  function follow(options) {
    const controller = new AbortController();
    onTestFinished(() => controller.abort());
    const seen = [];
    const loop = async () => {
      const events = listEvents(store.Sold, { client, follow: true, signal: controller.signal, ...options });
      for await (const { json } of events) seen.push(Number(json.price));
    };
    return { seen, controller, end: loop().catch((error) => error) };
  }

  test.for(['ascending', 'descending'])(
    'each cursor leads to exactly the events that were still to come, %s',
    async (order) => {
      const [seen, stops] = [[], []];
      const onCursor = (cursor) => stops.push({ cursor, count: seen.length });
      for await (const { json } of listEvents(store.Sold, { client, order, onCursor })) seen.push(Number(json.price));
      expect(seen).toEqual(order === 'ascending' ? range(0, 120) : range(0, 120).reverse());
      expect(stops.length).toBeGreaterThan(2);
      expect(stops.at(-1).count).toBe(120);
      for (const { cursor, count } of stops) {
        expect(await pricesOf(listEvents(store.Sold, { client, order, cursor }))).toEqual(seen.slice(count));
      }
    },
  );

  test('no cursor passes an event that the loop has not handled, and a failure to save one ends the loop', async () => {
    const onCursor = vi.fn(() => Promise.reject(new Error('the disk is full')));
    for await (const { json } of listEvents(store.Sold, { client, onCursor })) if (json.price === 49n) break;
    expect(onCursor).not.toHaveBeenCalled();
    const { seen, end } = follow({ onCursor });
    expect((await end).message).toBe('the disk is full');
    expect(seen).toEqual(range(0, 50));
  });

  test('follow loses and repeats nothing over an empty poll and a node that fails, and ends with its signal', async () => {
    const unavailable = (response) => response.writeHead(503).end();
    node.faults.push(unavailable);
    const { seen, controller, end } = follow();
    await eventually(() => expect(seen).toHaveLength(120));
    const asked = node.requests.length;
    await eventually(() => expect(node.requests.length).toBeGreaterThan(asked));
    node.faults.push((response) => response.destroy(), unavailable);
    ledger.events.push(OTHER, sale(120), sale(121));
    await eventually(() => expect([seen.length >= 122, node.faults]).toEqual([true, []]));
    ledger.events.push(sale(122));
    await eventually(() => expect(seen).toContain(122));
    controller.abort(new Error('enough'));
    expect((await end).message).toBe('enough');
    expect(seen).toEqual(range(0, 123));
  });

  test("the SDK's newest cursor follows only what is new", async () => {
    const { startCursor: cursor } = await client.core.listEvents({ order: 'descending', limit: 1 });
    ledger.events.push(sale(120));
    const { seen } = follow({ cursor });
    await eventually(() => expect(seen).toEqual([120]));
  });

  test('follow does not wait for what can never succeed', async () => {
    for (const cursor of ['not a cursor!', 'AAAA']) expect(await follow({ cursor }).end).toBeInstanceOf(Error);
    node.faults.push((response) => response.writeHead(401).end());
    expect(await follow().end).toBeInstanceOf(Error);
    expect((await follow({ order: 'descending' }).end).message).toContain('"ascending" with `follow`');
    expect((await follow({ cursor: 5 }).end).message).toContain('cursor: expected a string');
    ledger.events = [{ ...sale(1), bytes: Uint8Array.of(1) }];
    expect((await follow().end).message).toContain('Cannot decode');
  });

  test('without follow, a failure is thrown', async () => {
    node.faults.push((response) => response.writeHead(503).end());
    await expect(pricesOf(listEvents(store.Sold, { client }))).rejects.toThrow();
  });
});

describe('over JSON-RPC', () => {
  const EVENTS = [sale(1), OTHER, OTHER, OTHER, sale(2, `${id('0x3d')}::gold::GOLD`), sale(3)];

  /** As Sui's indexes do, it matches a type with its arguments, or a module. Its pages hold two events. */
  function jsonRpcClient(queries) {
    const request = async ({ params: [query, cursor] }) => {
      queries.push(Object.keys(query)[0]);
      const { MoveEventType: type, MoveEventModule: module } = query;
      const data = EVENTS.map(({ type, bytes }, index) => ({
        id: { txDigest: 'digest', eventSeq: `${index}` },
        packageId: '0x3b',
        sender: '0x1',
        type,
        bcs: Buffer.from(bytes).toString('base64'),
      }))
        .slice(cursor ? Number(cursor.eventSeq) + 1 : 0)
        .filter((event) =>
          type ? event.type === type : event.type.startsWith(`${module.package}::${module.module}::`),
        );
      return { data: data.slice(0, 2), hasNextPage: data.length > 2 };
    };
    return new SuiJsonRpcClient({ network: 'mainnet', transport: { request } });
  }

  test('a bare generic type finds every instantiation, whichever way the client is given', async () => {
    const client = jsonRpcClient([]);
    for (const given of [client, client.core, client.$extend(shop.default())]) {
      expect(await pricesOf(listEvents(store.Sold, { client: given }))).toEqual([1, 2, 3]);
    }
  });

  test('any other type is asked for by name', async () => {
    const queries = [];
    const client = jsonRpcClient(queries);
    expect(await pricesOf(listEvents(store.Sold(SUI), { client }))).toEqual([1, 3]);
    expect(await Array.fromAsync(listEvents(store.Key, { client }))).toHaveLength(3);
    expect(queries).not.toContain('MoveEventModule');
  });
});
