import type { ChainDeployment } from '../chain/chain-package.ts';
import { type Upgrade, withTypeOrigins } from '../chain/origins.ts';
import type { Deployment } from '../graph/node.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import type { ChainSource } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { USUAL_NETWORKS } from '../model/network.ts';
import { fullAddress, type IdsByNetwork, SYSTEM_PACKAGES, type SystemPackageName } from '../model/package.ts';
import { debug } from '../support/debug.ts';

export function systemIds(name: SystemPackageName): IdsByNetwork {
  const id = fullAddress(SYSTEM_PACKAGES[name]);
  return Object.fromEntries(USUAL_NETWORKS.map((network) => [network, { packageId: id, originalId: id, types: {} }]));
}

/** Turns what local files say of each network into whole ids, asking a chain where they do not suffice. */
export async function completeIds(
  context: ProjectContext,
  label: string,
  deployments: Map<string, Deployment>,
  loadChain: (source: ChainSource) => Promise<ChainDeployment | undefined>,
): Promise<IdsByNetwork> {
  const table: IdsByNetwork = {};
  const upgrades = new Map<string, Upgrade>();
  for (const [network, deployment] of deployments) {
    const lacks = (error: MoveError): undefined =>
      void context.log.warn(`"${label}" gets no ids for ${network}: ${error.message}`);
    if (deployment.kind === 'broken') lacks(deployment.error);
    if ('doubt' in deployment && deployment.doubt) context.log.warn(deployment.doubt);
    if (deployment.kind === 'chain') {
      const loaded = await loadChain(deployment.source).catch((error: unknown) => {
        if (!(error instanceof MoveError) || network === context.network) throw error;
        return lacks(error);
      });
      const found = Object.entries(loaded?.ids ?? {});
      const ids = deployment.networks.map((name) => found.find(([other]) => other === name)?.[1]).find(Boolean);
      if (ids) table[network] = ids;
    }
    if (deployment.kind !== 'ids') continue;
    const { ids, isEphemeral, hasTypes, origin } = deployment;
    debug('"%s" is %s on %s, from %s', label, ids.packageId, network, origin);
    table[network] = ids;
    if (ids.packageId === ids.originalId || hasTypes) continue;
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
