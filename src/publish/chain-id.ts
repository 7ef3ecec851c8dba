import { fromBase58, toHex } from '@mysten/bcs';
import { nodeEndpoint } from '../chain/endpoints.ts';
import { chainIdOf } from '../chain/node-client.ts';
import { hostOf } from '../chain/requests.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { CHAIN_IDS, lastingNetworkOf } from '../model/network.ts';

/** The first four bytes of the genesis digest in hex, as the Sui CLI writes a chain's id. Anything else stays as it is. */
export function shortChainId(chainId: string): string {
  if (/^(?:0x)?[0-9a-f]{8}$/i.test(chainId)) return chainId.slice(-8).toLowerCase();
  return /^[1-9A-HJ-NP-Za-km-z]{32,44}$/.test(chainId) ? toHex(fromBase58(chainId).slice(0, 4)) : chainId;
}

/** The short id of the chain that the default network's node serves now. Mainnet and testnet are refused. */
export async function throwawayChainId(context: ProjectContext): Promise<string> {
  const { network, networks } = context;
  const refusal = (finding: string): MoveError =>
    new MoveError(
      `${finding}, and publishing never signs on mainnet or testnet. Use the network "localnet" or "devnet", or the Sui CLI.`,
    );
  if (CHAIN_IDS.has(network) && !networks[network]?.url) throw refusal(`The network is ${network}`);
  const chainId = shortChainId(await chainIdOf(context, network));
  const lasting = lastingNetworkOf(chainId);
  const node = `The node of "${network}" at ${hostOf(nodeEndpoint(context, network).url)}`;
  if (lasting) throw refusal(`${node} serves ${lasting}`);
  if (!/^[0-9a-f]{8}$/.test(chainId)) throw refusal(`${node} does not say which chain it serves`);
  return chainId;
}
