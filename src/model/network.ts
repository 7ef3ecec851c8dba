export const USUAL_NETWORKS: readonly string[] = ['mainnet', 'testnet', 'devnet', 'localnet'];

/** Each lasting chain's short id and its genesis digest. Files and nodes may give either. */
export const CHAIN_IDS: ReadonlyMap<string, readonly string[]> = new Map([
  ['mainnet', ['35834a8a', '4btiuiMPvEENsttpZC7CZ53DruC3MAgfznDbASZ7DR6S']],
  ['testnet', ['4c78adac', '69WiPg3DAQiwdxfncX6wYQ2siKwAe6L9BZthQea3JNMD']],
]);

/** `mainnet` or `testnet`, if that is the chain with this id. */
export function lastingNetworkOf(chainId: string): string | undefined {
  return [...CHAIN_IDS].find(([, ids]) => ids.includes(chainId) || ids.includes(chainId.toLowerCase()))?.[0];
}

export interface Endpoint {
  url?: string | undefined;
  transport?: 'grpc' | 'graphql' | undefined;
  mvrUrl?: string | undefined;
  faucet?: string | undefined;
}

/** Whether what is published there stays, as opposed to a chain that is reset. */
export function isLasting(network: string | undefined): boolean {
  return network !== undefined && CHAIN_IDS.has(network);
}
