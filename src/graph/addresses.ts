import { type FrameworkName, nameInside, resembles } from '../manifest/dependency.ts';
import { MoveError } from '../model/error.ts';
import {
  fullAddress,
  isAddress,
  isSystemPackageName,
  SYSTEM_PACKAGES,
  type SystemPackageName,
  systemPackageAt,
  ZERO_ADDRESS,
} from '../model/package.ts';
import { describePath, gapsBelow, nameOf, type PackageNode, type Reached, walk } from './node.ts';
import type { PackageFolder } from './places.ts';

/** A node whose package has sources. */
export type SourceNode = PackageNode & { place: PackageFolder };

export function hasSources(node: PackageNode): node is SourceNode {
  return node.place.kind === 'folder';
}

/** The framework package that an address means in the sources of `node`, if any. */
export function frameworkAt({ place, edges }: SourceNode, address: string): FrameworkName | undefined {
  if (isAddress(address)) return systemPackageAt(address);
  for (const { dependency, target } of edges) {
    const name = target.kind === 'node' && target.place.kind === 'framework' ? target.place.name : undefined;
    // Every old-style package gets `bridge` unasked, and may have a package of its own by that name.
    if (name && [dependency.key, name].includes(address) && (dependency.setting || isSystemPackageName(name)))
      return name;
  }
  // An old-style package also sees what its dependencies see.
  const isInherited = place.manifest.isOldStyle && address !== place.name && !place.manifest.addresses.get(address);
  return isInherited && isSystemPackageName(address) ? address : undefined;
}

/** The framework package that an address may mean when no other package claims it: an alias, or `bridge`. */
export function frameworkBehind({ place, edges }: SourceNode, address: string): FrameworkName | undefined {
  if (address === place.name) return undefined;
  const implicit = edges.find(({ dependency }) => !dependency.setting && dependency.key === address)?.dependency.source;
  return (
    systemPackageAt(place.manifest.addresses.get(address) ?? '') ??
    (implicit?.kind === 'system' ? implicit.name : undefined)
  );
}

/** The packages that may stand at an address in the sources of `node`. With `isLastResort`, any from a chain may. */
export function packagesAt(
  node: SourceNode,
  address: string,
  { isLastResort }: { isLastResort: boolean },
): PackageNode[] {
  const { manifest } = node.place;
  if (!manifest.isOldStyle && !isAddress(address)) {
    const target = node.edges.find(({ dependency }) => dependency.key === address)?.target;
    if (target?.kind === 'broken') throw target.error;
    return target?.kind === 'node' ? [target] : [];
  }
  const below = isAddress(address) ? [] : namesBelow(node, address);
  const named = below.filter(({ child: { place }, key, name }) =>
    // A chain package has no address name, so any name may mean it, if nothing nearer has the module.
    place.kind === 'folder' ? place.name === name : isLastResort || resembles(key, name),
  );
  const declaring = below.filter(({ child, name }) => hasSources(child) && child.place.manifest.addresses.has(name));
  const value = isAddress(address) ? address : manifest.addresses.get(address);
  const numbered =
    value && !named.length ? walk(node).filter((other) => originalIdsOf(other.node).includes(value)) : [];
  const found = [
    ...(named.length > 0 ? named : declaring).map(({ child }) => child),
    ...numbered.map((other) => other.node),
  ];
  return [...new Set(found)];
}

/** Whether a module that is declared at `address` is published with this package, and so gets its id. */
export function isOwnAddress(node: SourceNode, address: string): boolean {
  const { name, manifest } = node.place;
  if (address === name) return true;
  if (!isAddress(address)) {
    const isDependency = namesBelow(node, address).some(
      (each) => hasSources(each.child) && each.child.place.name === each.name,
    );
    if (!manifest.addresses.has(address) || isDependency) return false;
  }
  const addressOf = (key: string): string => manifest.addresses.get(key) ?? node.assigned.get(key) ?? ZERO_ADDRESS;
  const value = isAddress(address) ? address : addressOf(address);
  return value === addressOf(name) || originalIdsOf(node).includes(value);
}

/** Sources that spell an id out were written for one network, which need not be the default one. */
function originalIdsOf({ deployments, place }: PackageNode): (string | undefined)[] {
  const recorded = place.kind === 'folder' ? place.publications.map(({ ids }) => ids?.originalId) : [];
  return [
    ...recorded,
    ...[...deployments.values()].map((each) => (each.kind === 'ids' ? each.ids.originalId : undefined)),
  ];
}

/** Old-style lookup: every package below is visible. `name` is what `addr_subst` has made of the name on the way there. */
function namesBelow(start: PackageNode, startName: string): { child: PackageNode; key: string; name: string }[] {
  const found = [{ child: start, key: '', name: startName }];
  const seen = new Map<PackageNode, Set<string>>();
  for (const { child: node, name: outer } of found) {
    for (const { dependency, target } of node.edges) {
      const name = nameInside(dependency, outer);
      if (name === undefined || target.kind !== 'node' || target.place.kind === 'framework') continue;
      if (seen.get(target)?.has(name)) continue;
      seen.set(target, (seen.get(target) ?? new Set<string>()).add(name));
      found.push({ child: target, key: dependency.key, name });
    }
  }
  return found.slice(1);
}

/**
 * The named addresses of `node` that are no package's, such as `admin = "0x…"`, and those of the framework.
 * A package's address is left out, because it depends on the network.
 */
export function fixedAddresses(node: SourceNode): Map<string, string> {
  const addresses = new Map<string, string>();
  for (const name of Object.keys(SYSTEM_PACKAGES) as SystemPackageName[])
    if (frameworkAt(node, name) === name) addresses.set(name, fullAddress(SYSTEM_PACKAGES[name]));
  if (!node.place.manifest.isOldStyle) return addresses;
  const below = walk(node);
  const packageNames = new Set(
    below.flatMap(({ node: { place }, by }) =>
      place.kind === 'framework' ? [] : [nameOf(place), nameOf(place, by?.dependency)],
    ),
  );
  const unfetchedKeys = gapsBelow(node).unfetched.map(({ dependency }) => dependency?.key ?? '');
  const owners = new Map<string, Reached<PackageNode>>();
  for (const owner of below) {
    for (const [name, value] of assignmentsOf(owner.node)) {
      if (packageNames.has(name) || unfetchedKeys.some((key) => resembles(key, name))) continue;
      const earlier = owners.get(name);
      if (!earlier) {
        owners.set(name, owner);
        addresses.set(name, value);
      } else if (addresses.get(name) !== value && !isRenamed(name, owner) && !isRenamed(name, earlier)) {
        throw new MoveError(
          `The address "${name}" has two values. Make them agree.\n  ${addresses.get(name)} in ${describePath(earlier)}\n  ${value} in ${describePath(owner)}`,
        );
      }
    }
  }
  return addresses;
}

function assignmentsOf({ place, assigned, edges }: PackageNode): [string, string][] {
  const substitutions = edges.flatMap(({ dependency }) => Object.entries(dependency.substitutions));
  const all = [...(place.kind === 'folder' ? place.manifest.addresses : []), ...assigned, ...substitutions];
  return all.filter((entry): entry is [string, string] => isAddress(entry[1] ?? ''));
}

function isRenamed(name: string, { by }: Reached<PackageNode>): boolean {
  return by !== undefined && (nameInside(by.dependency, name) === undefined || isRenamed(name, by.parent));
}
