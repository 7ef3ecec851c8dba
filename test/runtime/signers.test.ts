import { CurrentAccountSigner } from '@mysten/dapp-kit-core';
import {
  coinWithBalance,
  ParallelTransactionExecutor,
  SerialTransactionExecutor,
  Transaction,
} from '@mysten/sui/transactions';
import { signAndExecuteTransaction } from '@mysten/wallet-standard';
import { createdOf, eventsOf, execute } from 'vite-plugin-sui-move/runtime';
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { createFolder, id, movePackage, publishedToml } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { transactionWith } from '../support/transactions.ts';
import { connectDAppKit, createWallet } from '../support/wallet.ts';

const FILES = {
  ...movePackage(
    'fair',
    'fair',
    {
      stall: `
        use sui::{balance::Balance, clock::Clock, coin::Coin, transfer::Receiving};
        use sui_system::sui_system::SuiSystemState;
        public struct TOKEN has drop {}
        public struct Stall has key { id: UID }
        public struct Prize has key, store { id: UID }
        public struct Won has copy, drop { place: u8 }
        public fun play<T>(stall: &mut Stall, fee: Coin<T>, clock: &Clock, ctx: &mut TxContext): Prize { abort 0 }
        public fun donate(stall: &mut Stall, gift: Balance<TOKEN>) { abort 0 }
        public fun collect(stall: &mut Stall, prizes: vector<Receiving<Prize>>) { abort 0 }
        public fun visit(ctx: &mut TxContext, stall: &Stall) { abort 0 }
        public fun show(prize: &Option<Prize>) { abort 0 }
        public fun watch(state: &SuiSystemState) { abort 0 }
        public fun stake(state: &mut SuiSystemState) { abort 0 }`,
    },
    '[dependencies]\nsui_system = { system = "sui_system" }\n',
  ),
  'fair/Published.toml': publishedToml({ testnet: '0x7f', mainnet: '0x3f' }),
};
const [STALL, PRIZE, TOKEN] = ['0x51', '0x52', '0x3f::stall::TOKEN'];

const importFair = () => importBindings({ fair: 'move:fair', stall: 'move:fair/stall' }, { root: createFolder(FILES) });

let [fair, stall] = [];
beforeAll(async () => {
  ({ fair, stall } = await importFair());
});

// The default network is testnet, so an id that did not come from the client is one that this node lacks.
let [node, client, keypair, sender, warn] = [];
beforeEach(async () => {
  node = await startNode('mainnet');
  await node.deploy(FILES);
  [client, keypair] = [node.client(), node.account()];
  sender = keypair.toSuiAddress();
  node.ledger.addObject(STALL, '0x3f::stall::Stall', undefined, 'shared');
  node.ledger.addObject(PRIZE, '0x3f::stall::Prize', undefined, STALL);
  node.ledger.addCoin(sender, 100n, TOKEN);
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => vi.restoreAllMocks());

const play = (fee) => (tx) =>
  tx.transferObjects([tx.add(stall.play({ typeArguments: [stall.TOKEN], arguments: [STALL, fee()] }))], sender);
const visit = (from = stall) => transactionWith(from.visit({ arguments: [STALL] }));

/** Each with what it costs in tokens. */
const TRANSACTIONS = [
  ['a coin by amount', play(() => ({ balance: 5 })), 5n],
  ["the SDK's coinWithBalance", play(() => coinWithBalance({ type: TOKEN, balance: 6 })), 6n],
  ['a balance by amount', (tx) => tx.add(stall.donate({ arguments: [STALL, { balance: 7 }] })), 7n],
  ['ids to receive in a vector', (tx) => tx.add(stall.collect({ arguments: [STALL, [PRIZE]] }))],
  ['a context that comes first', (tx) => tx.add(stall.visit({ arguments: [STALL] }))],
  ['nothing for a borrowed option', (tx) => tx.add(stall.show({ arguments: [null] }))],
  [
    'a system object that a binding reads and a hand-written call writes',
    (tx) => {
      tx.add(stall.watch());
      tx.moveCall({ target: '0x3f::stall::stake', arguments: [tx.object('0x5')] });
    },
  ],
];

async function throughDAppKit(transaction, options) {
  const nodes = { mainnet: node };
  const dAppKit = await connectDAppKit(createWallet(keypair, nodes, options), nodes);
  await dAppKit.signAndExecuteTransaction({ transaction });
}

async function throughBareWallet(transaction) {
  const wallet = createWallet(keypair, { mainnet: node });
  await signAndExecuteTransaction(wallet, { transaction, account: wallet.accounts[0], chain: 'sui:mainnet' });
  return wallet;
}

async function dAppKitSigner(nodes = { mainnet: node }) {
  const wallet = createWallet(keypair, nodes);
  const dAppKit = await connectDAppKit(wallet, nodes);
  return { wallet, dAppKit, signer: new CurrentAccountSigner(dAppKit) };
}

const WAYS = {
  'a keypair': (transaction) => keypair.signAndExecuteTransaction({ transaction, client }),
  '`execute` and a keypair, over GraphQL': (transaction) =>
    execute({ client: node.client('graphql'), signer: keypair, transaction }),
  "`execute` and dApp Kit's signer": async (transaction) =>
    execute({ client, signer: (await dAppKitSigner()).signer, transaction }),
  'dApp Kit': (transaction) => throughDAppKit(transaction),
  'dApp Kit and a wallet that picks the coins': (transaction) =>
    throughDAppKit(transaction, { supportedIntents: ['CoinWithBalance'] }),
  async 'a bare wallet, once a client has prepared it'(transaction) {
    transaction.setSender(sender);
    await transaction.prepareForSerialization({ client });
    await throughBareWallet(transaction);
  },
  'the serial executor': (transaction) =>
    new SerialTransactionExecutor({ client, signer: keypair }).executeTransaction(transaction),
  'the parallel executor'(transaction) {
    // It looks for the sender's coins before it sets the sender.
    transaction.setSender(sender);
    return new ParallelTransactionExecutor({ client, signer: keypair }).executeTransaction(transaction);
  },
  async 'a sponsor who gets the kind bytes'(transaction) {
    transaction.setSender(sender);
    const sponsored = Transaction.fromKind(await transaction.build({ client, onlyTransactionKind: true }));
    const sponsor = node.account();
    sponsored.setSender(sender);
    sponsored.setGasOwner(sponsor.toSuiAddress());
    const bytes = await sponsored.build({ client: node.client() });
    const signed = await Promise.all([keypair, sponsor].map((signer) => signer.signTransaction(bytes)));
    await client.core.executeTransaction({ transaction: bytes, signatures: signed.map(({ signature }) => signature) });
  },
};

const calledPackages = ({ ledger } = node) =>
  ledger.executed.flatMap(({ commands }) => commands.flatMap(({ MoveCall }) => MoveCall?.package ?? []));

describe.for(Object.keys(WAYS))('signed by %s', (way) => {
  test.for(TRANSACTIONS)('%s', async ([, write, cost = 0n]) => {
    await WAYS[way](transactionWith(write));
    expect(node.ledger.executed.at(-1)).toMatchObject({ sender, failure: undefined });
    expect(calledPackages()).toContain(id('0x3f'));
    expect(node.ledger.balance(sender, TOKEN).balance).toBe(100n - cost);
    expect(warn).not.toHaveBeenCalled();
  });
});

describe.for([SerialTransactionExecutor, ParallelTransactionExecutor])('$name', (Executor) => {
  test('uses one call in many transactions', async () => {
    const executor = new Executor({ client, signer: keypair });
    const donation = stall.donate({ arguments: [STALL, { balance: 10 }] });
    for (let round = 0; round < 3; round++) {
      const tx = transactionWith(donation);
      tx.setSender(sender);
      expect((await executor.executeTransaction(tx)).$kind).toBe('Transaction');
    }
    expect(node.ledger.balance(sender, TOKEN).balance).toBe(70n);
  });

  test('pays for gas from the address balance', async () => {
    node.ledger.deposit(sender, 10n ** 9n);
    const executor = new Executor({ client, signer: keypair, gasMode: 'addressBalance' });
    const results = await Promise.all([visit(), visit()].map((tx) => executor.executeTransaction(tx)));
    expect(results).toMatchObject([{ $kind: 'Transaction' }, { $kind: 'Transaction' }]);
  });
});

describe('with dApp Kit', () => {
  async function onBothNetworks() {
    const testnet = await startNode('testnet');
    await testnet.deploy(FILES);
    testnet.ledger.addCoin(sender);
    testnet.ledger.addObject(STALL, '0x7f::stall::Stall', undefined, 'shared');
    return { testnet, ...(await dAppKitSigner({ mainnet: node, testnet })) };
  }

  test('a switch of network between two signatures changes the ids', async () => {
    const { testnet, dAppKit } = await onBothNetworks();
    const transaction = visit();
    await dAppKit.signAndExecuteTransaction({ transaction });
    dAppKit.switchNetwork('testnet');
    await dAppKit.signAndExecuteTransaction({ transaction });
    expect([calledPackages(), calledPackages(testnet)]).toEqual([[id('0x3f')], [id('0x7f')]]);
  });

  test("`execute` throws before the wallet is asked to sign on another network than the client's", async () => {
    const { testnet, wallet, signer } = await onBothNetworks();
    await expect(execute({ client: testnet.client(), signer, transaction: visit() })).rejects.toThrow(
      /mainnet.*testnet|testnet.*mainnet/,
    );
    expect(wallet.asked).toEqual([]);
  });

  test("`execute` keeps an extension's ids", async () => {
    await node.deploy(FILES, { fair: { ids: { mainnet: { packageId: '0xef' } } } });
    const extended = client.$extend(fair.default({ ids: { fair: { packageId: '0xef' } } }));
    await execute({ client: extended, signer: (await dAppKitSigner()).signer, transaction: stall.watch() });
    expect(calledPackages()).toEqual([id('0xef')]);
  });

  test('`execute` waits for a node that lags, and adds what the wallet does not report', async () => {
    node.ledger.lag = 1;
    const won = { type: '0x3f::stall::Won', bytes: Uint8Array.of(1) };
    node.ledger.onCall = () => ({ events: [won] });
    const transaction = transactionWith(play(() => ({ balance: 5 })));
    const result = await execute({ client, signer: (await dAppKitSigner()).signer, transaction });
    expect(eventsOf(stall.Won, result.events)).toMatchObject([{ json: { place: 1 } }]);
    const [objectId] = createdOf(stall.Prize, result);
    expect((await stall.Prize.get({ client, objectId })).owner.AddressOwner).toBe(sender);
  });
});

test("a wallet that serializes with no client gets the default network's ids, and the app one warning", async () => {
  // The warning is given once for each package, so this one is loaded anew.
  const fresh = await importFair();
  for (let round = 0; round < 2; round++) {
    await expect(throughBareWallet(visit(fresh.stall))).rejects.toThrow(`Object ${id('0x7f')} not found`);
  }
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/"fair".*testnet.*client/));
});
