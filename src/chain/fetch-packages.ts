// This file loads the SDK's clients, so it is imported only when a request is due.
import { bcs } from '@mysten/sui/bcs';
import type { SuiClientTypes } from '@mysten/sui/client';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { CHAIN_IDS } from '../model/network.ts';
import { fullAddress } from '../model/package.ts';
import { type NodeEndpoint, nodeEndpoint } from './endpoints.ts';
import { chainIdOf, findObjects } from './node-client.ts';
import { hostOf } from './requests.ts';
import type { StoredPackage } from './stored-package.ts';

/** The package objects with these ids, in order. */
export async function fetchPackages(context: ProjectContext, network: string, ids: string[]): Promise<StoredPackage[]> {
  const objects = await findObjects(context, network, ids, { objectBcs: true });
  const packages: StoredPackage[] = [];
  for (const id of ids) {
    const object = objects.get(id);
    if (!object) {
      const served = await chainIdOf(context, network).catch(() => undefined);
      throw notFound(id, nodeEndpoint(context, network), served);
    }
    packages.push(toStoredPackage(id, network, object));
  }
  return packages;
}

export interface FoundPackage extends StoredPackage {
  version: number;
}

/** The package with this id, if the network has one. */
export async function findPackage(
  context: ProjectContext,
  network: string,
  id: string,
): Promise<FoundPackage | undefined> {
  const object = (await findObjects(context, network, [id], { objectBcs: true })).get(id);
  if (object?.type !== 'package') return undefined;
  return { ...toStoredPackage(id, network, object), version: Number(object.version) };
}

function notFound(id: string, { network, url }: NodeEndpoint, chainId: string | undefined): MoveError {
  if (chainId && CHAIN_IDS.get(network)?.includes(chainId) === false) {
    const actual = [...CHAIN_IDS].find(([, ids]) => ids.includes(chainId))?.[0] ?? `the chain ${chainId}`;
    return new MoveError(`${hostOf(url)} serves ${actual}, not ${network}. Correct networks.${network}.url.`);
  }
  return new MoveError(
    `There is no package ${id} on ${network}. If it is on another network, say which, as in id: { mainnet: '0x…' }.`,
  );
}

function toStoredPackage(
  id: string,
  network: string,
  object: SuiClientTypes.Object<{ objectBcs: true }>,
): StoredPackage {
  if (object.type !== 'package') {
    throw new MoveError(
      `${id} on ${network} is not a package, but an object of type ${object.type}. Give the package's id.`,
    );
  }
  let data: ReturnType<typeof bcs.Object.parse>['data']['Package'];
  try {
    data = bcs.Object.parse(object.objectBcs).data.Package;
  } catch {
    // Reported below.
  }
  if (data?.id !== id)
    throw new MoveError(`The node returned malformed data for the package ${id} on ${network}. Try another endpoint.`);
  const sorted = (entries: [string, string][]): [string, string][] => entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    id,
    modules: sorted([...data.moduleMap].map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')])),
    origins: sorted(
      data.typeOriginTable.map((origin) => [
        `${origin.moduleName}::${origin.datatypeName}`,
        fullAddress(origin.package),
      ]),
    ),
    linkage: sorted(
      [...data.linkageTable].map(([original, { upgradedId }]) => [fullAddress(original), fullAddress(upgradedId)]),
    ),
  };
}
