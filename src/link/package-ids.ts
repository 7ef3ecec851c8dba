import type { ChainDeployment } from '../chain/chain-package.ts';
import { type Upgrade, withTypeOrigins } from '../chain/origins.ts';
import type { Deployment } from '../graph/graph.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import type { ChainSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { USUAL_NETWORKS } from '../model/network.ts';
import { fullAddress, type IdsByNetwork, SYSTEM_PACKAGES, type SystemPackageName } from '../model/package.ts';

export function systemIds(name: SystemPackageName): IdsByNetwork {
  const id = fullAddress(SYSTEM_PACKAGES[name]);
  return Object.fromEntries(USUAL_NETWORKS.map((network) => [network, { packageId: id, originalId: id, types: {} }]));
}

/** Turns what local files say of each network into whole ids, asking a chain where they do not suffice. */
export async function completeIds(
  context: ProjectContext,
  label: string,
  deployments: Map<string, Deployment>,
  loadChain: (source: ChainSource) => Promise<ChainDeployment>,
): Promise<IdsByNetwork> {
  const table: IdsByNetwork = {};
  const upgrades = new Map<string, Upgrade>();
  for (const [network, deployment] of deployments) {
    if ('chain' in deployment) {
      const loaded = await loadChain(deployment.chain).catch((error: unknown) => {
        if (!(error instanceof MoveError) || network === context.network) throw error;
        context.log.warn(`"${label}" gets no ids for ${network}: ${error.message}`);
      });
      if (loaded && Object.hasOwn(loaded.ids, network)) table[network] = loaded.ids[network]!;
      continue;
    }
    const { ids, isEphemeral } = deployment;
    table[network] = ids;
    if (ids.packageId === ids.originalId || Object.keys(ids.types).length > 0) continue;
    const upgrade = upgrades.get(ids.packageId) ?? { label, ids, networks: [], isEphemeral };
    upgrades.set(ids.packageId, {
      ...upgrade,
      networks: [...upgrade.networks, network],
      isEphemeral: upgrade.isEphemeral && isEphemeral,
    });
  }
  for (const upgrade of upgrades.values()) {
    const ids = await withTypeOrigins(context, upgrade);
    for (const network of upgrade.networks) table[network] = ids;
  }
  return table;
}
