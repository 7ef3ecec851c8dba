import { createDAppKit } from '@mysten/dapp-kit-core';
import { Transaction } from '@mysten/sui/transactions';
import { toBase64 } from '@mysten/sui/utils';
import { getWallets, ReadonlyWalletAccount } from '@mysten/wallet-standard';
import { onTestFinished, vi } from 'vitest';

/**
 * A wallet that, like a real one, gets only JSON, and builds it with a client of its own for the chain that is named.
 * `nodes` are by network. `asked` lists the chain of each request.
 */
export function createWallet(keypair, nodes, { supportedIntents = [] } = {}) {
  const chains = Object.keys(nodes).map((network) => `sui:${network}`);
  const address = keypair.toSuiAddress();
  const features = ['sui:signTransaction', 'sui:signAndExecuteTransaction'];
  const accounts = [
    new ReadonlyWalletAccount({ address, publicKey: keypair.getPublicKey().toSuiBytes(), chains, features }),
  ];
  const asked = [];
  const clientOn = (chain) => nodes[chain.slice('sui:'.length)].client();

  async function signTransaction({ transaction, chain }) {
    const copy = Transaction.from(await transaction.toJSON());
    asked.push(chain);
    copy.setSenderIfNotSet(address);
    return copy.sign({ signer: keypair, client: clientOn(chain) });
  }
  async function signAndExecuteTransaction(input) {
    const { bytes, signature } = await signTransaction(input);
    const result = await clientOn(input.chain).core.executeTransaction({
      transaction: Buffer.from(bytes, 'base64'),
      signatures: [signature],
      include: { effects: true },
    });
    const { digest, effects } = result.Transaction ?? result.FailedTransaction;
    return { bytes, signature, digest, effects: toBase64(effects.bcs) };
  }
  return {
    version: '1.0.0',
    name: `Wallet of ${address}`,
    icon: 'data:image/png;base64,',
    chains,
    accounts,
    asked,
    features: {
      'standard:connect': { version: '1.0.0', connect: async () => ({ accounts, supportedIntents }) },
      'standard:events': { version: '1.0.0', on: () => () => {} },
      'sui:signTransaction': { version: '2.0.0', signTransaction },
      'sui:signAndExecuteTransaction': { version: '2.0.0', signAndExecuteTransaction },
    },
  };
}

/** A dApp Kit on the first of `nodes`, connected to `wallet` for the running test. */
export async function connectDAppKit(wallet, nodes) {
  const dAppKit = createDAppKit({
    networks: Object.keys(nodes),
    createClient: (network) => nodes[network].client(),
    autoConnect: false,
    slushWalletConfig: null,
  });
  onTestFinished(dAppKit.stores.$wallets.subscribe(() => {}));
  onTestFinished(getWallets().register(wallet));
  const registered = await vi.waitUntil(
    () => dAppKit.stores.$wallets.get().find(({ name }) => name === wallet.name),
    30_000,
  );
  await dAppKit.connectWallet({ wallet: registered });
  return dAppKit;
}
