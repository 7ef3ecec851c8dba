import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';

const FULL_NODES = new Map([
  ['mainnet', 'https://fullnode.mainnet.sui.io:443'],
  ['testnet', 'https://fullnode.testnet.sui.io:443'],
  ['devnet', 'https://fullnode.devnet.sui.io:443'],
  ['localnet', 'http://127.0.0.1:9000'],
]);

const PUBLIC_NETWORKS = ['mainnet', 'testnet'];

export interface NodeEndpoint {
  network: string;
  url: string;
  transport: 'grpc' | 'graphql';
}

export function nodeEndpoint({ networks }: ProjectContext, network: string): NodeEndpoint {
  const { url: configured, transport = 'grpc' } = networks[network] ?? {};
  const graphql = PUBLIC_NETWORKS.includes(network) ? `https://graphql.${network}.sui.io/graphql` : undefined;
  const url = configured ?? (transport === 'grpc' ? FULL_NODES.get(network) : graphql);
  if (!url) throw new MoveError(`There is no endpoint for the network "${network}". Set networks.${network}.url.`);
  return { network, url, transport };
}

/** The Move Registry of each network that has one. */
export function registryEndpoints({ networks }: ProjectContext): Map<string, string> {
  const urls = new Map(PUBLIC_NETWORKS.map((network) => [network, `https://${network}.mvr.mystenlabs.com`]));
  for (const [network, { mvrUrl }] of Object.entries(networks))
    if (mvrUrl) urls.set(network, mvrUrl.replace(/\/$/, ''));
  return urls;
}
