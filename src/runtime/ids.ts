import type { ClientWithCoreApi } from '@mysten/sui/client';
import { type Definition, type Layout, tagOf } from './layout.ts';
import { own } from './write.ts';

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
  return (
    replaced || from.everywhere || (own(from.ids, network ?? client?.network ?? from.network) as PackageIds | undefined)
  );
}

export function idsOf(from: Package, { network, client }: Where): PackageIds {
  const ids = findIds(from, { network, client });
  if (ids) return ids;
  throw new Error(
    `Move package "${from.name}" has no id on ${network ?? client?.network ?? from.network}. Publish it there, or set its "ids".`,
  );
}

export function tagWith(layout: Layout, idsFor: (from: Package) => PackageIds, typeArguments?: Layout[]): string {
  const nameOf = ({ package: from, name }: Definition): string =>
    `${idsFor(from).types[name] ?? idsFor(from).originalId}::${name}`;
  return tagOf(layout, nameOf, typeArguments);
}
