import { SuiGrpcClient } from '@mysten/sui/grpc';
import { Transaction } from '@mysten/sui/transactions';
import { view } from 'vite-plugin-sui-move/runtime';
import { beforeAll, describe, expect, test } from 'vitest';
import { id } from '../support/files.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';
import { importShop, SHOP_FILES, startShopNode } from '../support/shop.ts';
import {
  checkedCommands,
  commandsOf,
  describeCommands,
  kept,
  serializedCommands,
  transactionWith,
} from '../support/transactions.ts';

/** Serializing asks a client nothing. */
const clientOn = (network) => new SuiGrpcClient({ network, baseUrl: 'http://127.0.0.1:1' });

let [shop, store, gold] = [];
beforeAll(async () => {
  ({ shop, store, gold } = await importShop());
});

/** A node where the packages have other ids than the bindings know. */
async function startNodeWith(network, { shop, money = { packageId: '0xed' } }) {
  const node = await startNode(network);
  await node.deploy(SHOP_FILES, { shop: { ids: { [network]: shop } }, money: { ids: { [network]: money } } });
  return node;
}

const sample = () =>
  transactionWith(
    store.melt({ arguments: [[], null] }),
    kept(store.change({ typeArguments: [gold.GOLD], arguments: ['0x52'] })),
  );
const expected = (call, voucher, money) => [
  `vector<${money}::gold::Bar>[]`,
  `0x1::option::none<${voucher}::store::Voucher>()`,
  `${call}::store::melt(r0, r1)`,
  `${call}::store::change<${money}::gold::GOLD>(0x52)`,
  'TransferObjects',
];
const ON = {
  testnet: expected('0x7a', '0x7a', '0x7d'),
  mainnet: expected('0x3b', '0x3b', '0x3d'),
  localnet: expected('0x1a', '0x1a', '0x1d'),
};

test('one transaction is right for each client in turn', async () => {
  const tx = sample();
  expect(await serializedCommands(tx)).toEqual(ON.testnet);
  for (const network of ['mainnet', 'localnet', 'testnet', 'mainnet']) {
    expect(await serializedCommands(tx, clientOn(network))).toEqual(ON[network]);
  }
  expect(await serializedCommands(tx), 'with no client it stays as it was').toEqual(ON.mainnet);
});

test.for(Object.keys(ON))('what a client on %s gets holds on its node', async (network) => {
  expect(describeCommands(await (await startShopNode(network)).check(sample()))).toEqual(ON[network]);
});

test('two clients at once do not affect each other', async () => {
  const networks = ['mainnet', 'localnet', 'testnet'];
  expect(await Promise.all(networks.map((network) => serializedCommands(sample(), clientOn(network))))).toEqual(
    networks.map((network) => ON[network]),
  );
});

test('two clients serializing one transaction at once never get wrong ids', async () => {
  const tx = sample();
  const results = await Promise.allSettled(
    ['mainnet', 'localnet'].map((network) => serializedCommands(tx, clientOn(network))),
  );
  expect(results[0].reason.message).toContain('Two clients are serializing one transaction at once');
  expect(results[1].value).toEqual(ON.localnet);
});

test('each type of an upgraded package has its own origin', () => {
  expect(store.Item.typeTag({ network: 'mainnet' })).toBe(`${id('0x3a')}::store::Item`);
  expect(store.Voucher.typeTag({ client: clientOn('mainnet') })).toBe(`${id('0x3b')}::store::Voucher`);
  expect(store.Voucher.is('0x3b::store::Voucher')).toBe(true);
  expect(store.Voucher.is('0x3b::store::Voucher', { network: 'testnet' })).toBe(false);
  expect(store.Store(gold.GOLD).is('0x3a::store::Store<0x7d::gold::GOLD>'), 'networks do not mix').toBe(false);
  expect(shop.packageIds.mainnet).toEqual({
    packageId: id('0x3b'),
    originalId: id('0x3a'),
    types: { 'store::Voucher': id('0x3b') },
  });
});

test("a call's own network or package outranks the client, and a hand-written call is left alone", async () => {
  const tx = transactionWith(
    store.ping({ network: 'localnet' }),
    store.keep({ package: '0xfe', typeArguments: [store.Item], arguments: ['0x1'] }),
  );
  tx.moveCall({ target: '0x7a::store::ping' });
  expect(await serializedCommands(tx, clientOn('mainnet'))).toEqual([
    '0x1a::store::ping()',
    '0xfe::store::keep<0x3a::store::Item>(0x1)',
    '0x7a::store::ping()',
  ]);
});

test('a copy keeps the ids that it had', async () => {
  expect(await serializedCommands(Transaction.from(sample()), clientOn('mainnet'))).toEqual(ON.testnet);
});

describe('a type that an upgrade added, where no `types` says so', () => {
  const upgraded = { packageId: '0xe2', originalId: '0xe1' };
  const startUpgraded = () => startNodeWith('devnet', { shop: { ...upgraded, types: { 'store::Voucher': '0xe2' } } });
  const callsOf = ({ store }) => [
    store.melt({ arguments: [[], null] }),
    store.wrapAll({ typeArguments: [store.Voucher], arguments: [[], null] }),
  ];

  test('goes by the latest id in a transaction, and by the first in a tag', async () => {
    const packages = {
      shop: { local: 'shop', ids: { devnet: upgraded } },
      money: { local: 'money', ids: { devnet: { packageId: '0xed' } } },
    };
    const bindings = await importShop({ packages });
    expect(await checkedCommands(await startUpgraded(), ...callsOf(bindings))).toContain(
      '0xe2::store::wrap_all<0xe2::store::Voucher>(r3, r4)',
    );
    expect(bindings.store.Item.typeTag({ network: 'devnet' })).toBe(`${id('0xe1')}::store::Item`);
  });

  test("does so with an extension's ids too", async () => {
    const node = await startUpgraded();
    const client = node.client().$extend(shop.default({ ids: { shop: upgraded, money: { packageId: '0xed' } } }));
    const built = await node.check(transactionWith(...callsOf({ store })), { client });
    expect(describeCommands(built)).toContain('0x1::option::none<0xe2::store::Voucher>()');
  });
});

test('a registry name in a type argument is resolved for each client, and stays so for the digest', async () => {
  const node = await startShopNode('mainnet');
  const clientWith = (network, type) =>
    new SuiGrpcClient({
      network,
      baseUrl: node.url,
      mvr: { overrides: { types: { '@acme/money::gold::GOLD': type } } },
    });
  const tx = transactionWith(kept(store.change({ typeArguments: ['@acme/money::gold::GOLD'], arguments: ['0x52'] })));
  expect(await serializedCommands(tx, clientWith('testnet', '0x7d::gold::GOLD'))).toContain(ON.testnet[3]);
  expect(describeCommands(await node.check(tx, { client: clientWith('mainnet', '0x3d::gold::GOLD') }))).toContain(
    ON.mainnet[3],
  );
  expect(await tx.getDigest()).toBe(await Transaction.from(await tx.build()).getDigest());
});

test('a client that serializes while another builds spoils that build, rather than its ids', async () => {
  const node = await startShopNode('mainnet');
  const tx = transactionWith(store.ping());
  tx.addBuildPlugin(async (_data, _options, next) => {
    await next();
    await tx.toJSON({ client: clientOn('testnet') });
  });
  await expect(node.check(tx)).rejects.toThrow('Two clients are serializing one transaction at once');
});

describe('where a package is not published', () => {
  const MESSAGE = 'Move package "shop" has no id on devnet. Publish it there, or set its "ids".';

  test('every way to its id throws', async () => {
    await expect(transactionWith(store.ping()).toJSON({ client: clientOn('devnet') })).rejects.toThrow(MESSAGE);
    expect(() => commandsOf(store.ping({ network: 'devnet' }))).toThrow(MESSAGE);
    expect(() => store.Item.typeTag({ network: 'devnet' })).toThrow(MESSAGE);
    expect(() => store.Item.typeTag({ network: 'constructor' })).toThrow('has no id on constructor');
    await expect(store.Item.get({ client: clientOn('devnet'), objectId: '0x1' })).rejects.toThrow(MESSAGE);
  });

  test('as the default network, it does not keep the others from working', async () => {
    const { store } = await importShop({ network: 'devnet' });
    const tx = transactionWith(store.ping(), (tx) =>
      tx.add(store.tip({ typeArguments: ['u8'], arguments: [tx.splitCoins(tx.gas, [1])] })),
    );
    expect(describeCommands(tx.getData())[0], 'other SDKs look at a transaction').toBe('0x0::store::ping()');
    await expect(tx.toJSON()).rejects.toThrow(MESSAGE);
    expect(await serializedCommands(tx, clientOn('mainnet'))).toEqual([
      '0x3b::store::ping()',
      'SplitCoins',
      '0x1::option::some<0x2::coin::Coin<u8>>(r1)',
      '0x3b::store::tip<u8>(r2)',
    ]);
  });
});

describe.for(TRANSPORTS)('over %s', (transport) => {
  test('build and simulation use the ids of the client', async () => {
    const node = await startShopNode('mainnet');
    const client = node.client(transport);
    expect(describeCommands(await node.check(sample(), { client }))).toEqual(ON.mainnet);
    await client.core.simulateTransaction({ transaction: transactionWith(store.ping()) });
    expect(node.ledger.transactions.at(-1)).toMatchObject([{ package: id('0x3b') }]);
  });

  test("an extension's ids reach a simulation through the bare core", async () => {
    const node = await startNodeWith('devnet', { shop: { packageId: '0xee' } });
    const client = node.client(transport).$extend(shop.default({ ids: { shop: { packageId: '0xee' } } }));
    await client.core.simulateTransaction({ transaction: transactionWith(store.ping()) });
    expect(node.ledger.transactions).toMatchObject([[{ package: id('0xee') }]]);
  });
});

describe('ids set at run time', () => {
  const ids = { shop: { packageId: '0xe2', originalId: '0xe1' }, money: { packageId: '0xed' } };

  test('hold for that client alone', async () => {
    const base = clientOn('testnet');
    const [replaced, other] = [
      base.$extend(shop.default({ ids })),
      base.$extend(shop.default({ ids: { shop: { packageId: '0xf1' } } })),
    ];
    const tx = sample();
    expect(await serializedCommands(tx, replaced)).toEqual(expected('0xe2', '0xe2', '0xed'));
    expect(await serializedCommands(tx, other)).toEqual(expected('0xf1', '0xf1', '0x7d'));
    expect(await serializedCommands(tx, base)).toEqual(ON.testnet);
    expect(await serializedCommands(tx, clientOn('testnet'))).toEqual(ON.testnet);
    expect(replaced.shop.bcs.store.Box(gold.Bar).typeTag()).toBe(`${id('0xe1')}::store::Box<${id('0xed')}::gold::Bar>`);
    expect(await serializedCommands(replaced.shop.tx.store.ping(), clientOn('testnet'))).toEqual([
      '0xe2::store::ping()',
    ]);
    expect(await serializedCommands(replaced.shop.tx.store.ping(), clientOn('mainnet'))).toEqual([
      '0x3b::store::ping()',
    ]);
  });

  test('two extensions of one client each keep theirs, and a bare call is refused rather than guessed', async () => {
    const node = await startNodeWith('testnet', { shop: { packageId: '0xf1' } });
    const client = node
      .client()
      .$extend(shop.default({ name: 'a', ids }), shop.default({ name: 'b', ids: { shop: { packageId: '0xf1' } } }));
    const tx = transactionWith(client.a.call.store.ping(), client.b.call.store.ping());
    expect(await serializedCommands(tx, client)).toEqual(['0xe2::store::ping()', '0xf1::store::ping()']);
    await client.b.view.store.ping();
    expect(node.ledger.transactions).toMatchObject([[{ package: id('0xf1') }]]);
    await expect(view(client, store.ping())).rejects.toThrow('give "shop" different ids');
  });

  test("give way to a call's own network", async () => {
    const client = clientOn('testnet').$extend(shop.default({ ids }));
    const options = { network: 'localnet', typeArguments: [gold.GOLD], arguments: ['0x51'] };
    const tx = transactionWith(store.change(options), client.shop.call.store.change(options));
    const onLocalnet = '0x1a::store::change<0x1d::gold::GOLD>(0x51)';
    expect(await serializedCommands(tx, client)).toEqual([onLocalnet, onLocalnet]);
    expect(store.Item.typeTag({ client, network: 'localnet' })).toBe(`${id('0x1a')}::store::Item`);
  });

  test('are checked', () => {
    expect(() => shop.default({ ids: { shpo: { packageId: '0x1' } } })).toThrow('one of the packages shop, money');
    expect(() => shop.default({ ids: { shop: { packageId: '0x0' } } })).toThrow(
      'ids.shop.packageId: expected the id of a published package',
    );
    expect(() => shop.default({ ids: { shop: {} } })).toThrow('ids.shop.packageId');
  });
});
