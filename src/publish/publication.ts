import { bcs } from '@mysten/sui/bcs';
import { normalizeStructTag } from '@mysten/sui/utils';
import { type FoundPackage, findPackage } from '../chain/fetch-packages.ts';
import { findObjects } from '../chain/node-client.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { fullAddress, type PackageIds } from '../model/package.ts';
import { packageCode } from './package-code.ts';

/** One version of a package, as the default network has it. */
export interface Publication {
  ids: PackageIds;
  version: number;
  /** In Base64. */
  modules: string[];
  /** For every dependency at any depth: its original id, and the version that is linked. */
  linkage: Map<string, string>;
}

export interface UpgradeCap {
  id: string;
  /** The latest version of its package. */
  packageId: string;
  policy: number;
  /** Absent unless an address owns it. */
  owner: string | undefined;
}

export const UPGRADE_CAP_TYPE: string = `${fullAddress('0x2')}::package::UpgradeCap`;

const CapLayout = bcs.struct('UpgradeCap', {
  id: bcs.Address,
  package: bcs.Address,
  version: bcs.u64(),
  policy: bcs.u8(),
});

export async function findPublication(context: ProjectContext, id: string): Promise<Publication | undefined> {
  const found = await findPackage(context, context.network, id);
  return found && publicationOf(found);
}

export async function findUpgradeCap(context: ProjectContext, id: string): Promise<UpgradeCap | undefined> {
  const object = (await findObjects(context, context.network, [id], { content: true })).get(id);
  if (!object || object.type === 'package' || normalizeStructTag(object.type) !== UPGRADE_CAP_TYPE) return undefined;
  const { package: packageId, policy } = CapLayout.parse(object.content);
  return {
    id,
    packageId,
    policy,
    owner: object.owner.$kind === 'AddressOwner' ? object.owner.AddressOwner : undefined,
  };
}

function publicationOf({ id, version, modules: named, origins, linkage }: FoundPackage): Publication {
  const modules = named.map(([, base64]) => base64);
  // A package object does not hold its original id, but each of its modules does.
  const [first] = packageCode(modules.slice(0, 1)).values();
  const originalId = first?.declarations.address ?? id;
  const types = Object.fromEntries(origins.filter(([, origin]) => origin !== originalId));
  return { ids: { packageId: id, originalId, types }, version, modules, linkage: new Map(linkage) };
}
