import type { ClientWithCoreApi } from '@mysten/sui/client';
import type { CoreWithIds, Replacement } from '../codec/ids.ts';
import { own } from '../codec/write.ts';

type Replacements = Record<string, Replacement>;

interface CoreWithExtensions extends CoreWithIds {
  /** For each extension name, the distinct ids that were given under it over this core. */
  $moveExtensions?: Map<string, Map<string, Replacements>>;
}

/**
 * Makes `ids` count for clients that carry the extension `name`, and returns such a client.
 * `$extend` gives a proxy, and the SDK often goes on with the bare `client.core`, so the lookup has to live there.
 */
export function registerIds(client: ClientWithCoreApi, name: string, ids: Replacements): ClientWithCoreApi {
  const core = client.core as CoreWithExtensions;
  core.$moveExtensions ??= new Map();
  core.$moveExtensions.set(name, (core.$moveExtensions.get(name) ?? new Map()).set(JSON.stringify(ids), ids));
  core.$moveIds = lookUp;
  return client.$extend({ name: '$moveOwnIds', register: () => ids }, { name, register: () => ({}) });
}

function lookUp(client: ClientWithCoreApi, key: string): Replacement | undefined {
  const properties = client as unknown as Record<string, { $ids?: Replacements } | undefined>;
  const find = (ids: object = {}): Replacement | undefined => own(ids, key) as Replacement | undefined;
  const ownIds = find(properties.$moveOwnIds);
  if (ownIds) return ownIds;
  const candidates = [...((client.core as CoreWithExtensions).$moveExtensions ?? [])]
    .flatMap(([name, tables]) => (client === client.core ? [...tables.values()] : [properties[name]?.$ids]))
    .flatMap((ids) => find(ids) ?? []);
  if (new Set(candidates.map((ids) => JSON.stringify(ids))).size <= 1) return candidates[0];
  throw new Error(
    `Extensions of one client give "${key}" different ids. Call through the extension, or make a client for each.`,
  );
}
