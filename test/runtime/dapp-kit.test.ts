import { createDAppKit } from '@mysten/dapp-kit-core';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Transaction } from '@mysten/sui/transactions';
import { getWallets, ReadonlyWalletAccount } from '@mysten/wallet-standard';
import { expect, test, vi } from 'vitest';
import { startNode } from '../support/node/server.ts';
import { importShop } from '../support/shop.ts';
import { describeCommands, transactionWith } from '../support/transactions.ts';

function testWallet(clients) {
  const keypair = Ed25519Keypair.fromSecretKey(new Uint8Array(32).fill(2));
  const chains = ['sui:testnet', 'sui:mainnet'];
  const features = ['sui:signTransaction'];
  const accounts = [
    new ReadonlyWalletAccount({
      address: keypair.toSuiAddress(),
      publicKey: keypair.getPublicKey().toRawBytes(),
      chains,
      features,
    }),
  ];
  const signTransaction = async ({ transaction, chain }) =>
    Transaction.from(await transaction.toJSON()).sign({ signer: keypair, client: clients[chain.slice('sui:'.length)] });
  return {
    version: '1.0.0',
    name: 'Test wallet',
    icon: 'data:image/png;base64,',
    chains,
    accounts,
    features: {
      'standard:connect': { version: '1.0.0', connect: async () => ({ accounts }) },
      'standard:events': { version: '1.0.0', on: () => () => {} },
      'sui:signTransaction': { version: '2.0.0', signTransaction },
    },
  };
}

test("a wallet's network switch between two signatures changes the ids", async () => {
  const { store, gold } = await importShop();
  const clients = { testnet: (await startNode('testnet')).client(), mainnet: (await startNode('mainnet')).client() };
  const dAppKit = createDAppKit({
    networks: ['testnet', 'mainnet'],
    createClient: (network) => clients[network],
    autoConnect: false,
    slushWalletConfig: null,
  });
  const stopListening = dAppKit.stores.$wallets.subscribe(() => {});
  getWallets().register(testWallet(clients));
  await vi.waitUntil(() => dAppKit.stores.$wallets.get().length > 0);
  await dAppKit.connectWallet({ wallet: dAppKit.stores.$wallets.get()[0] });

  const transaction = transactionWith(store.change({ typeArguments: [gold.GOLD], arguments: ['0x51'] }));
  const signed = async () =>
    describeCommands(Transaction.from((await dAppKit.signTransaction({ transaction })).bytes).getData());
  expect(await signed()).toEqual(['0x7a::store::change<0x7d::gold::GOLD>(0x51)']);
  dAppKit.switchNetwork('mainnet');
  expect(await signed()).toEqual(['0x3b::store::change<0x3d::gold::GOLD>(0x51)']);
  stopListening();
});
