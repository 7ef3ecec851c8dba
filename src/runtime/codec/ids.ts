import type { ClientWithCoreApi } from '@mysten/sui/client';
import { type Definition, type Layout, tagOf } from './layout.ts';
import type { Package, PackageIds } from './package.ts';
import { own } from './write.ts';

/** Whose ids to use. `network` outranks `client`; with neither, they are the default network's. */
export interface Where {
  network?: string | undefined;
  client?: ClientWithCoreApi | undefined;
}

/** A package's ids, and whether `types` may be incomplete. */
export interface KnownIds extends PackageIds {
  originsUnknown?: boolean | undefined;
}

/** What a client extension puts in the place of generated ids: a package's by its name, a known object's by its type. */
export type Replacement = KnownIds | string;

/** The client extension leaves a lookup here on `client.core`, the one object that every caller of a plugin shares. */
export interface CoreWithIds {
  $moveIds?(client: ClientWithCoreApi, key: string): Replacement | undefined;
}

export function networkOf(from: Package, { network, client }: Where): string {
  return network ?? client?.network ?? from.network;
}

export function replacementOf(key: string, { network, client }: Where): Replacement | undefined {
  return client && !network ? (client.core as CoreWithIds | undefined)?.$moveIds?.(client, key) : undefined;
}

export function findIds(from: Package, where: Where): KnownIds | undefined {
  const ids = replacementOf(from.name, where) ?? from.everywhere ?? own(from.ids, networkOf(from, where));
  return ids as KnownIds | undefined;
}

export function idsOf(from: Package, where: Where): KnownIds {
  const ids = findIds(from, where);
  if (ids) return ids;
  throw new Error(
    `Move package "${from.name}" has no id on ${networkOf(from, where)}. Publish it there, or set its "ids".`,
  );
}

export function tagWith(layout: Layout, idsFor: (from: Package) => PackageIds, typeArguments?: Layout[]): string {
  const nameOf = ({ package: from, name }: Definition): string =>
    `${idsFor(from).types[name] ?? idsFor(from).originalId}::${name}`;
  return tagOf(layout, nameOf, typeArguments);
}
