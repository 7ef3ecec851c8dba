import type { ClientWithCoreApi } from '@mysten/sui/client';
import { idsOf, type KnownIds } from '../codec/ids.ts';
import { knownObjectKey } from '../codec/known-objects.ts';
import { headOf, type Layout, tagOf, typeArgumentsOf } from '../codec/layout.ts';
import type { Package } from '../codec/package.ts';
import { parseTags } from '../codec/tags.ts';
import { checkedAddress, own, refuse } from '../codec/write.ts';

/** Ids given at run time. `originalId` defaults to `packageId`. */
export interface ReplacedIds {
  packageId: string;
  originalId?: string | undefined;
  types?: Record<string, string> | undefined;
}

function packageNamed(name: string, packages: Package[]): Package | undefined {
  return packages.find((from) => from.name === name) ?? packages.find(({ aliases }) => aliases?.includes(name));
}

function fullId(id: unknown, path: string, expected: string): string {
  return `0x${checkedAddress(id, path, expected).slice(2).toLowerCase().padStart(64, '0')}`;
}

/** The extension's `ids`, by package name. */
export function checkedIds(
  given: Record<string, ReplacedIds | undefined>,
  packages: Package[],
): Record<string, KnownIds> {
  const table: Record<string, KnownIds> = {};
  for (const [name, ids] of Object.entries(given)) {
    const from =
      packageNamed(name, packages) ??
      refuse('ids', `one of the packages ${packages.map((each) => each.name).join(', ')}`, name);
    if (ids === undefined) continue;
    const full = (id: unknown, key: string): string => {
      const path = `ids.${name}.${key}`;
      const checked = fullId(id, path, 'a package id');
      return BigInt(checked) ? checked : refuse(path, 'the id of a published package', id);
    };
    const { packageId, originalId = packageId, types } = Object(ids) as ReplacedIds;
    table[from.name] = {
      packageId: full(packageId, 'packageId'),
      originalId: full(originalId, 'originalId'),
      types: Object.fromEntries(Object.entries(types ?? {}).map(([type, id]) => [type, full(id, `types.${type}`)])),
      originsUnknown: !types,
    };
  }
  return table;
}

export interface ObjectScope {
  /** The package and its dependencies, the framework among them. */
  packages: Package[];
  /** Whether the package has such an object type, as far as the extension can tell. */
  hasObjectType(from: Package, name: string): boolean;
  /** The extension's own `ids`, and the client for the others. */
  ids: Record<string, KnownIds>;
  client: ClientWithCoreApi;
}

/** The extension's `objects`, by the types that `knownObjectId` asks for. */
export function checkedObjects(given: Record<string, string | undefined>, scope: ObjectScope): Record<string, string> {
  const { packages, ids, client } = scope;
  const split = (layout: Layout): { from: Package | undefined; name: string } => {
    const [address = '', ...rest] = `${headOf(layout)}`.split('::');
    const isAt = ({ everywhere }: Package): boolean => Number(everywhere?.originalId) === Number(address);
    // A name of hex digits alone, such as `cafe`, was parsed as an address.
    const from =
      packageNamed(address, packages) ?? packages.find(isAt) ?? packageNamed(address.replace('0x', ''), packages);
    return { from, name: rest.join('::') };
  };
  /** A type argument may name its package, as the type itself does. */
  const withIds = (layout: Layout): Layout => {
    const { from, name } = split(layout);
    const found = from && name ? ((own(ids, from.name) as KnownIds | undefined) ?? idsOf(from, { client })) : undefined;
    const head = found ? `${found.types[name] ?? found.originalId}::${name}` : headOf(layout);
    return [head, ...typeArgumentsOf(layout).map(withIds)];
  };
  const table: Record<string, string> = {};
  for (const [type, id] of Object.entries(given)) {
    const layout = parseTags(type);
    const { from, name } = split(layout);
    if (!from || !scope.hasObjectType(from, name))
      refuse('objects', 'an object type of this package, or one that the "objects" option names', type);
    if (id === undefined) continue;
    const tags = typeArgumentsOf(layout).map((argument) => tagOf(withIds(argument), String));
    table[`${from.name}::${knownObjectKey(name, tags)}`] = fullId(id, `objects["${type}"]`, 'an object id');
  }
  return table;
}
