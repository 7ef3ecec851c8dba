import type { ClientWithCoreApi } from '@mysten/sui/client';
import { type Layout, tagOf } from './layout.ts';

/** A package on one network. */
export interface PackageIds {
  /** The version that calls go to. */
  packageId: string;
  /** The first version. */
  originalId: string;
  /** `module::Name` to the version that introduced the type, where that is not the first. */
  types: Record<string, string>;
}

export interface Package {
  name: string;
  /** The default network. */
  network: string;
  ids: Record<string, PackageIds>;
  /** The ids of a system package, which hold on every network. */
  everywhere?: PackageIds;
  /** The networks where it was upgraded, and the origins of its types could not be fetched. */
  originsUnknown?: string[];
}

/** Whose ids to use. `network` outranks `client`; with neither, they are the default network's. */
export interface Where {
  network?: string | undefined;
  client?: ClientWithCoreApi | undefined;
}

/** The client extension leaves a lookup here on `client.core`, the one object that every caller of a plugin shares. */
export interface CoreWithIds {
  $moveIds?(client: ClientWithCoreApi, name: string): PackageIds | undefined;
}

export function findIds(from: Package, { network, client }: Where): PackageIds | undefined {
  const replaced = !network && (client?.core as CoreWithIds | undefined)?.$moveIds?.(client!, from.name);
  const ids = replaced || from.everywhere || from.ids[network ?? client?.network ?? from.network];
  // A network named `constructor` finds something that is no ids.
  return ids?.packageId ? ids : undefined;
}

export function idsOf(from: Package, where: Where): PackageIds {
  const ids = findIds(from, where);
  if (ids) return ids;
  const network = where.network ?? where.client?.network ?? from.network;
  throw new Error(`Move package "${from.name}" has no id on ${network}. Publish it there, or set its "ids".`);
}

export function tagWith(layout: Layout, idsFor: (from: Package) => PackageIds): string {
  return tagOf(layout, ({ package: from, name }) => {
    const ids = idsFor(from);
    return `${ids.types[name] ?? ids.originalId}::${name}`;
  });
}
