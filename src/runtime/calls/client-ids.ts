import type { ClientWithCoreApi } from '@mysten/sui/client';
import type { CoreWithIds } from '../codec/ids.ts';
import type { Package, PackageIds } from '../codec/package.ts';
import { checkedAddress, own, refuse } from '../codec/write.ts';

/** Ids given at run time. `originalId` defaults to `packageId`. */
export interface ReplacedIds {
  packageId: string;
  originalId?: string | undefined;
  types?: Record<string, string> | undefined;
}

type IdTable = Record<string, PackageIds>;

interface Registry extends CoreWithIds {
  /** For each extension name, the distinct ids that were given under it over this core. */
  $moveExtensions?: Map<string, Map<string, IdTable>>;
}

export function checkedIds(given: Record<string, ReplacedIds | undefined>, packages: Package[]): IdTable {
  const table: IdTable = {};
  for (const [name, ids] of Object.entries(given)) {
    const from =
      packages.find((each) => each.name === name) ??
      packages.find(({ aliases }) => aliases?.includes(name)) ??
      refuse('ids', `one of the packages ${packages.map((each) => each.name).join(', ')}`, name);
    if (ids === undefined) continue;
    const full = (id: unknown, path: string): string => {
      const digits = checkedAddress(id, `ids.${name}.${path}`, 'a package id').slice(2);
      if (!/[^0]/.test(digits)) refuse(`ids.${name}.${path}`, 'the id of a published package', id);
      return `0x${digits.toLowerCase().padStart(64, '0')}`;
    };
    const { packageId, originalId = packageId, types = {} } = Object(ids) as ReplacedIds;
    table[from.name] = {
      packageId: full(packageId, 'packageId'),
      originalId: full(originalId, 'originalId'),
      types: Object.fromEntries(Object.entries(types).map(([type, id]) => [type, full(id, `types.${type}`)])),
    };
  }
  return table;
}

/**
 * Makes `ids` count for clients that carry the extension `name`, and returns such a client.
 * `$extend` gives a proxy, and the SDK often goes on with the bare `client.core`, so the lookup has to live there.
 */
export function registerIds(client: ClientWithCoreApi, name: string, ids: IdTable): ClientWithCoreApi {
  const core = client.core as Registry;
  core.$moveExtensions ??= new Map();
  core.$moveExtensions.set(name, (core.$moveExtensions.get(name) ?? new Map()).set(JSON.stringify(ids), ids));
  core.$moveIds = lookUp;
  return client.$extend({ name: '$moveOwnIds', register: () => ids }, { name, register: () => ({}) });
}

function lookUp(client: ClientWithCoreApi, packageName: string): PackageIds | undefined {
  const properties = client as unknown as Record<string, { $ids?: IdTable } | undefined> & { $moveOwnIds?: IdTable };
  const ownIds = own(properties.$moveOwnIds ?? {}, packageName);
  if (ownIds) return ownIds as PackageIds;
  const candidates = [...(client.core as Registry).$moveExtensions!]
    .flatMap(([name, tables]) => (client === client.core ? [...tables.values()] : [properties[name]?.$ids ?? {}]))
    .flatMap((ids) => (Object.hasOwn(ids, packageName) ? [ids[packageName]!] : []));
  if (new Set(candidates.map((ids) => JSON.stringify(ids))).size <= 1) return candidates[0];
  throw new Error(
    `Extensions of one client give "${packageName}" different ids. Call through the extension, or make a client for each.`,
  );
}
