import type { ClientWithCoreApi } from '@mysten/sui/client';
import { type Definition, type Layout, tagOf } from './layout.ts';
import type { Package, PackageIds } from './package.ts';
import { own } from './write.ts';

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
