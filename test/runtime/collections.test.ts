import { bcs } from '@mysten/sui/bcs';
import { deriveObjectID } from '@mysten/sui/utils';
import { collection, derivedId, dynamicField, dynamicObjectField } from 'vite-plugin-sui-move/runtime';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { createFolder, id } from '../support/files.ts';
import { LIBRARY_FILES } from '../support/library.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';

const stored = (type, layout) => (value) => ({ type, bytes: layout.serialize(value).toBytes() });
const u64 = stored('u64', bcs.u64());
const text = stored('0x1::string::String', bcs.string());
const book = stored('0x3a::shelf::Book', bcs.tuple([bcs.Address, bcs.string()]));
const typeName = stored('0x1::type_name::TypeName', bcs.string());
const SUI_NAME = `${'2'.padStart(64, '0')}::sui::SUI`;

let [library, shelf, names] = [];
beforeAll(async () => {
  const imports = { library: 'move:library', shelf: 'move:library/shelf', names: 'move:std/type_name' };
  ({ library, shelf, names } = await importBindings(imports, { root: createFolder(LIBRARY_FILES) }));
});

// The default network is testnet, so on mainnet every id must have come from the client.
describe.for(TRANSPORTS)('over %s', (transport) => {
  let [node, ledger, client, parent] = [];
  beforeEach(async () => {
    node = await startNode('mainnet');
    [ledger, client] = [node.ledger, node.client(transport)];
    const table = (digits) => ({ id: id(digits), size: 0n });
    parent = {
      id: id('0x50'),
      fees: table('0x51'),
      books: table('0x52'),
      queue: { ...table('0x53'), head: null, tail: null },
      log: { contents: table('0x54') },
      deposits: table('0x55'),
      extras: table('0x56'),
    };
  });
  const list = (table, more) => Array.fromAsync(table.list({ client, parent, ...more }));

  test('a Table is read by key, by many keys in batches, and whole', async () => {
    const keys = Array.from({ length: 60 }, (_, index) => `k${index}`);
    const entries = keys.map((key, fee) => ({
      fieldId: ledger.addField('0x51', text(key), u64(fee)),
      key,
      value: BigInt(fee),
    }));
    const fees = collection(shelf.Library, 'fees');
    expect(await fees.getMany({ client, parent, keys: ['none', ...keys, 'k0'] })).toEqual([
      null,
      ...entries,
      entries[0],
    ]);
    expect(node.requests).toHaveLength(2);
    expect(await fees.getMany({ client, parent, keys: [] })).toEqual([]);
    expect(await fees.get({ client, parent, key: 'k7' })).toEqual(entries[7]);
    expect(await fees.get({ client, parent, key: 'none' })).toBeNull();
    expect(new Set(await list(fees))).toEqual(new Set(entries));
  });

  test('an ObjectTable gives its objects, under a key of the package', async () => {
    const isbn = stored('0x3a::shelf::Isbn', bcs.u32());
    const entries = [1, 2, 3].map((n) => ({
      fieldId: ledger.addField('0x52', isbn(n), book([`0x20${n}`, `t${n}`]), `0x20${n}`),
      key: [n],
      value: { id: id(`0x20${n}`), title: `t${n}` },
    }));
    const books = collection(shelf.Library, 'books');
    expect(await books.getMany({ client, parent, keys: [[3], [9], [1]] })).toEqual([entries[2], null, entries[0]]);
    expect(node.requests).toHaveLength(2);
    expect(await books.get({ client, parent, key: [2] })).toEqual(entries[1]);
    expect(new Set(await list(books))).toEqual(new Set(entries));
  });

  describe('a LinkedTable', () => {
    const link = bcs.option(bcs.u64());
    const linked = stored('0x2::linked_table::Node<u64,0x1::string::String>', bcs.tuple([link, link, bcs.string()]));
    const addNode = (key, next) => ledger.addField('0x53', u64(key), linked([null, next, `v${key}`]));
    const queue = () => collection(shelf.Library, 'queue');

    test('is listed in its own order, with a key of zero too, and gives values without their links', async () => {
      expect(await list(queue())).toEqual([]);
      const [last, , first] = [addNode(2, null), addNode(0, 2), addNode(9, 0)];
      parent.queue.head = 9n;
      expect((await list(queue())).map(({ key, value }) => `${key}${value}`)).toEqual(['9v9', '0v0', '2v2']);
      expect(await queue().get({ client, parent, key: 9 })).toEqual({ fieldId: first, key: 9n, value: 'v9' });
      expect(await queue().getMany({ client, parent, keys: [5, '2'] })).toEqual([
        null,
        { fieldId: last, key: 2n, value: 'v2' },
      ]);
    });

    test('that changed under the reader is an error, and never a short or an endless list', async () => {
      addNode(1, 2);
      parent.queue.head = 1n;
      await expect(list(queue())).rejects.toThrow('Fetch the parent again');
      addNode(2, 1);
      await expect(list(queue())).rejects.toThrow('Fetch the parent again');
    });

    test('stops at its signal', async () => {
      addNode(1, 2);
      addNode(2, null);
      parent.queue.head = 1n;
      const controller = new AbortController();
      const entries = queue().list({ client, parent, signal: controller.signal });
      await entries.next();
      controller.abort(new Error('enough'));
      await expect(entries.next()).rejects.toThrow('enough');
    });

    test('may have options as keys', async () => {
      const key = stored('0x1::option::Option<u8>', bcs.option(bcs.u8()));
      const last = (bytes) => ({
        type: '0x2::linked_table::Node<0x1::option::Option<u8>,bool>',
        bytes: Uint8Array.from(bytes),
      });
      ledger.addField('0x57', key(4), last([0, 1, 0, 1]));
      ledger.addField('0x57', key(null), last([1, 1, 4, 0, 0]));
      parent = [{ id: id('0x57'), size: 2n, head: { $kind: 'Some', Some: 4 }, tail: { $kind: 'Some', Some: null } }];
      expect(await list(collection(shelf.Odd, 0))).toMatchObject([
        { key: 4, value: true },
        { key: null, value: false },
      ]);
    });
  });

  test('a TableVec is listed by index, in batches', async () => {
    const log = collection(shelf.Library, 'log');
    expect(await list(log)).toEqual([]);
    expect(node.requests).toEqual([]);
    const lines = Array.from({ length: 90 }, (_, index) => `line ${index}`);
    for (const [index, line] of [...lines.entries()].reverse()) ledger.addField('0x54', u64(index), text(line));
    parent.log.contents.size = 90n;
    expect((await list(log)).map(({ value }) => value)).toEqual(lines);
    expect(node.requests).toHaveLength(3);
    expect(await log.get({ client, parent, key: 89 })).toMatchObject({ key: 89n, value: 'line 89' });
    expect(await log.getMany({ client, parent, keys: [90, 0n] })).toMatchObject([null, { value: 'line 0' }]);
  });

  test("a generic struct's table has the struct's type arguments", async () => {
    ledger.addField('0x55', typeName(SUI_NAME), { ...u64(5), type: '0x2::balance::Balance<0x2::sui::SUI>' });
    const deposits = collection(shelf.Library('0x2::sui::SUI'), 'deposits');
    expect(await list(deposits)).toMatchObject([{ key: { name: SUI_NAME }, value: { value: 5n } }]);
    expect(await deposits.get({ client, parent, key: { name: SUI_NAME } })).toMatchObject({ value: { value: 5n } });
    const other = collection(shelf.Library('0x9::a::B'), 'deposits');
    await expect(other.get({ client, parent, key: { name: SUI_NAME } })).rejects.toThrow('not a');

    ledger.addField('0x58', u64(1), book(['0x7', 'kept']));
    parent = { entries: { id: id('0x58'), size: 1n } };
    expect(await list(collection(shelf.Index('u64', shelf.Book), 'entries'))).toMatchObject([
      { value: { title: 'kept' } },
    ]);
  });

  test("an extension's type reads with the extension's ids", async () => {
    ledger.addField(
      '0x52',
      stored('0x5a::shelf::Isbn', bcs.u32())(1),
      { ...book(['0x7', 'staged']), type: '0x5a::shelf::Book' },
      '0x7',
    );
    const { bcs: types } = client.$extend(library.default({ ids: { library: { packageId: '0x5a' } } })).library;
    expect(await list(collection(types.shelf.Library, 'books'))).toMatchObject([{ value: { title: 'staged' } }]);
    const books = dynamicObjectField(types.shelf.Isbn, types.shelf.Book);
    expect(await books.get({ client, parentId: '0x52', key: [1] })).toMatchObject({ fieldId: books.id('0x52', [1]) });
    expect(await Array.fromAsync(books.list({ client, parentId: '0x52' }))).toHaveLength(1);
  });

  test('a wrong key or parent is named, before any request', async () => {
    const fees = collection(shelf.Library, 'fees');
    await expect(fees.getMany({ client, parent, keys: ['a', 1] })).rejects.toThrow(
      'keys[1]: expected a Unicode string',
    );
    await expect(fees.getMany({ client, parent, keys: 'ab' })).rejects.toThrow('keys: expected an array');
    for (const wrong of [{ json: parent }, parent.fees, parent.id, undefined]) {
      await expect(fees.get({ client, parent: wrong, key: 'a' })).rejects.toThrow(
        'parent: expected a decoded shelf::Library',
      );
    }
    const deposits = collection(shelf.Library('u8'), 'deposits');
    await expect(deposits.get({ client, parent, key: { name: '0x2::sui::SUI' } })).rejects.toThrow(
      'A TypeName has no 0x',
    );
    expect(node.requests).toEqual([]);
  });
});

test('collection refuses a field that is no table, and says which are', () => {
  for (const field of ['extras', 'id', 'fee', 'toString']) {
    expect(() => collection(shelf.Library, field)).toThrow(
      `named "${field}". It has: fees, books, queue, log, deposits.`,
    );
  }
  expect(() => collection(shelf.Imitation, 'entries')).toThrow('It has: none.');
  expect(() => collection(shelf.Library, 'deposits')).toThrow('depends on the type arguments of shelf::Library');
  expect(() => collection(shelf.Box, 'entries')).toThrow('a generated type with its type arguments');
});

describe('a TypeName in a key', () => {
  const COIN_NAME = `${'2'.padStart(64, '0')}::coin::Coin<${SUI_NAME}>`;
  const PAIR_NAME = `${'a'.padStart(64, '0')}::m::Pair<u8,${SUI_NAME}>`;

  test.for([
    [{ name: '0x2::sui::SUI' }, SUI_NAME],
    [{ name: `0x${SUI_NAME}` }, SUI_NAME],
    [{ name: '2::sui::SUI' }, SUI_NAME],
    [{ name: COIN_NAME.replace('<', '<0x') }, COIN_NAME],
    [{ name: PAIR_NAME.replace(',', ', ') }, PAIR_NAME],
    [{ name: PAIR_NAME.replace('a', 'A') }, PAIR_NAME],
    ['0x2::sui::SUI', SUI_NAME],
    [SUI_NAME, SUI_NAME],
  ])('is refused as %j, with the right spelling', ([key, spelled]) => {
    const ids = dynamicField(names.TypeName, 'u64');
    expect(() => ids.id('0x1', key)).toThrow(
      `A TypeName has no 0x and no spaces, and each address in it has 64 digits. Write { name: "${spelled}" }.`,
    );
    expect(ids.id('0x1', { name: spelled })).toMatch(/^0x/);
  });

  test('is checked at any depth, and for every kind of id', () => {
    const key = { name: '0x2::sui::SUI' };
    expect(() => dynamicField(shelf.Box(names.TypeName), 'u8').id('0x1', { items: [key] })).toThrow(
      'key.items[0]: A TypeName',
    );
    expect(() => dynamicObjectField(names.TypeName, shelf.Book).id('0x1', key)).toThrow('A TypeName');
    expect(() => derivedId(names.TypeName, '0x1', key)).toThrow('A TypeName');
    expect(() => derivedId(names.TypeName, '0x1', { name: '@org/usd::usd::USD' })).toThrow('has a registry name');
  });
});

describe('derivedId', () => {
  test("gives Sui's test vector", () => {
    expect(derivedId('vector<u8>', '0x2', new TextEncoder().encode('foo'))).toBe(
      '0xa2b411aa9588c398d8e3bc97dddbdd430b5ded7f81545d05e33916c3ca0f30c3',
    );
  });

  test("hashes the key's type as it is on the network", async () => {
    const on = (address) => deriveObjectID('0x50', `${address}::shelf::Isbn`, Uint8Array.of(7, 0, 0, 0));
    const client = (await startNode('mainnet')).client();
    expect(derivedId(shelf.Isbn, '0x50', [7])).toBe(on('0x7a'));
    expect(derivedId(shelf.Isbn, '0x50', [7], { network: 'mainnet' })).toBe(on('0x3a'));
    expect(derivedId(shelf.Isbn, '0x50', [7], { client })).toBe(on('0x3a'));
    expect(derivedId(client.$extend(library.default()).library.bcs.shelf.Isbn, '0x50', [7])).toBe(on('0x3a'));
  });

  test('names what is wrong', () => {
    expect(() => derivedId('u8', 'registry', 1)).toThrow('parentId: expected an object id');
    expect(() => derivedId('u8', '0x1', 256)).toThrow('key: expected');
    expect(() => derivedId(shelf.Isbn, '0x1', [7], { network: 'devnet' })).toThrow('no id on devnet');
    expect(() => derivedId(shelf.Mark('@org/usd::usd::USD'), '0x1', {})).toThrow('a registry name takes a request');
  });
});
