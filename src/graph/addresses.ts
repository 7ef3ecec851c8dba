import type { Dependency } from '../manifest/dependency.ts';
import { MoveError } from '../model/error.ts';
import {
  fullAddress,
  isAddress,
  isSystemPackageName,
  SYSTEM_PACKAGES,
  type SystemPackageName,
  systemPackageAt,
} from '../model/package.ts';
import type { PackageNode } from './node.ts';
import type { Resolver } from './resolver.ts';
import { isSpare, resembles, searchesFor, walk } from './walk.ts';

/** The embedded package that an address means in the sources of `node`, if any. */
export function systemPackageSeenBy(node: PackageNode, address: string): SystemPackageName | undefined {
  const manifest = node.source?.manifest;
  if (isAddress(address)) return systemPackageAt(address);
  const listed = node.dependencies().find(({ key, system }) => system && (key === address || system === address));
  if (listed) return listed.system;
  const value = manifest?.addresses.get(address);
  if (value) return systemPackageAt(value);
  if (!isSystemPackageName(address)) return undefined;
  // An old-style package also sees what its dependencies see.
  return manifest?.isOldStyle && address !== node.location.name ? address : undefined;
}

/** The packages that may stand at an address in the sources of `node`, in batches that cost ever more to fetch. */
export async function* packagesAt(
  resolver: Resolver,
  node: PackageNode,
  address: string,
  mayFetch: boolean,
): AsyncGenerator<PackageNode[]> {
  const manifest = node.source?.manifest;
  if (!manifest?.isOldStyle && !isAddress(address)) {
    const dependency = node.dependencies().find(({ key }) => key === address);
    const child = dependency && (await resolver.child(node, dependency, mayFetch));
    if (child) yield [child];
    return;
  }
  const value = isAddress(address) ? address : manifest?.addresses.get(address);
  for (const fetch of [() => false, ...(mayFetch ? searchesFor(address) : [])]) {
    const named = await namedBelow(resolver, node, address, fetch, new Set());
    const below = value ? await walk(resolver, [node], { fetch }) : [];
    yield [...named, ...below.filter((other) => originalIdsOf(other).includes(value))];
  }
}

/** Sources that spell an id out were written for one network, which need not be the default one. */
function originalIdsOf({ ids, source }: PackageNode): (string | undefined)[] {
  return [ids, ...[...(source?.publications.values() ?? [])].map((publication) => publication.ids)].map(
    (each) => each?.originalId,
  );
}

/** Old-style lookup: every package below is visible, under the name that `addr_subst` leaves it. */
async function namedBelow(
  resolver: Resolver,
  node: PackageNode,
  name: string,
  fetch: (dependency: Dependency) => boolean,
  seen: Set<string>,
): Promise<PackageNode[]> {
  const found: PackageNode[] = [];
  for (const dependency of node.dependencies()) {
    const inner = nameInside(dependency, name);
    if (inner === undefined || dependency.system || (isSpare(dependency) && !fetch(dependency))) continue;
    const child = await resolver.child(node, dependency, fetch(dependency));
    if (!child || seen.has(`${inner} ${child.identity}`)) continue;
    seen.add(`${inner} ${child.identity}`);
    // A chain package has no address name, so any name may mean it, if nothing nearer has the module.
    const matches = child.source
      ? child.source.name === inner || child.source.manifest.addresses.has(inner)
      : fetch(dependency) || resembles(dependency, inner);
    if (matches) found.push(child);
    found.push(...(await namedBelow(resolver, child, inner, fetch, seen)));
  }
  return found;
}

function nameInside({ substitutions }: Dependency, name: string): string | undefined {
  const renames = Object.entries(substitutions).filter(([, old]) => !isAddress(old));
  const renamed = renames.find(([outer]) => outer === name);
  if (renamed) return renamed[1];
  return renames.some(([, old]) => old === name) ? undefined : name;
}

/**
 * The named addresses of `node` that are no package's, such as `admin = "0x…"`, and those of the framework.
 * A package's address is left out, because it depends on the network.
 */
export async function fixedAddresses(resolver: Resolver, node: PackageNode): Promise<Map<string, string>> {
  const nodes = node.source?.manifest.isOldStyle ? await walk(resolver, [node]) : [];
  const packageNames = new Set(nodes.flatMap(({ name, location }) => [name, location.name]));
  const found = new Map<string, { value: string; owner: PackageNode }>();
  for (const owner of [...nodes, ...node.path.slice(0, -1)]) {
    const isImporter = !nodes.includes(owner);
    for (const [name, value] of assignmentsOf(owner)) {
      // An importer only fills in the names that were left as `_`.
      const isOpen = nodes.some(({ source }) => source?.manifest.addresses.has(name));
      if (packageNames.has(name) || (isImporter && !isOpen)) continue;
      const earlier = found.get(name);
      if (!earlier) found.set(name, { value, owner });
      else if (earlier.value !== value && !isImporter && !isRenamed(name, [owner, earlier.owner])) {
        throw new MoveError(
          `The address "${name}" has two values. Make them agree.\n  ${earlier.value} in ${earlier.owner.describePath()}\n  ${value} in ${owner.describePath()}`,
        );
      }
    }
  }
  const system = Object.entries(SYSTEM_PACKAGES).filter(([name]) => systemPackageSeenBy(node, name) === name);
  return new Map([
    ...system.map(([name, address]) => [name, fullAddress(address)] as const),
    ...[...found].map(([name, { value }]) => [name, value] as const),
  ]);
}

function assignmentsOf(node: PackageNode): [string, string][] {
  const substitutions = node.dependencies().flatMap((dependency) => Object.entries(dependency.substitutions));
  const all = [...(node.source?.manifest.addresses ?? []), ...substitutions];
  return all.filter((entry): entry is [string, string] => isAddress(entry[1] ?? ''));
}

function isRenamed(name: string, owners: PackageNode[]): boolean {
  const edges = owners.flatMap(({ path }) => path.flatMap(({ edge }) => (edge ? [edge.dependency] : [])));
  return edges.some((dependency) => nameInside(dependency, name) === undefined);
}
