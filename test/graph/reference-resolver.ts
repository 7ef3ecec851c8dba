// Sui's rules, written as plainly as they can be: every path is followed on its own, and nothing is shared or cached.
import { GIT_VERSIONS } from './random-graphs.ts';

export function idsOn(pkg, network) {
  if (pkg.records[network]) return pkg.records[network];
  const isPlaceholder = !pkg.address || BigInt(pkg.address) <= 3n;
  const isTied = Object.values(pkg.records).some(({ originalId }) => originalId === pkg.address);
  return isPlaceholder || isTied ? undefined : { packageId: pkg.address, originalId: pkg.address };
}

/** What they are on this network decides. Where one has no id there, any other network does. */
function areVersions(a, b, network) {
  const [ours, theirs] = [idsOn(a, network), idsOn(b, network)];
  if (a === b || (ours && theirs)) return ours?.originalId === theirs?.originalId;
  return a.lineage === b.lineage && Object.keys(a.records).some((other) => other in b.records);
}

const targetOn = ({ target, onMainnet }, network) => (network === 'mainnet' && onMainnet) || target;

/** The root's lock pins its own line for `main` to the commit of `old`. Another network's pin serves an equal line. */
function pinnedTarget(root, dependency, network) {
  const target = targetOn(dependency, network);
  const lenders = root.pinnedFor.includes(network) ? [network] : root.pinnedFor;
  return target.branch && lenders.some((lender) => targetOn(dependency, lender) === target) ? GIT_VERSIONS.old : target;
}

/** The tree of packages below `root` on one network, as `{ pkg, below: { key: tree } }`. */
export function resolve(root, network) {
  const visit = (pkg, overrides, depth) => {
    const declared = pkg.dependencies.map((dependency) => ({
      ...dependency,
      target: depth === 0 ? pinnedTarget(root, dependency, network) : targetOn(dependency, network),
    }));
    const below = declared.map(({ key, target }) => {
      const winner = overrides.find((override) => areVersions(override.target, target, network));
      const own = declared.filter((other) => other.isOverride && other.key !== key);
      const passed = [...overrides, ...own.map((other) => ({ target: other.target, above: overrides }))];
      if (depth > 20) throw new Error('cycle');
      return [key, visit(winner?.target ?? target, passed, depth + 1)];
    });
    return { pkg, below: Object.fromEntries(below) };
  };
  return visit(root, [], 0);
}

export const packagesIn = (tree) => [...new Set([tree.pkg, ...Object.values(tree.below).flatMap(packagesIn)])];

/** Whether Sui would refuse it for holding two versions of one package. */
export function hasTwoVersions(tree, network) {
  const originals = packagesIn(tree).flatMap((pkg) => idsOn(pkg, network)?.originalId ?? []);
  return new Set(originals).size < originals.length;
}

/**
 * Whether both of Sui's CLIs would build it, and agree. They differ where an old-style package sees two packages of
 * one name, and neither allows two versions of a package.
 */
export function isSound(root, network) {
  const declaredBelow = (pkg) => [pkg, ...pkg.dependencies.flatMap((each) => declaredBelow(targetOn(each, network)))];
  const seesNamesakes = (pkg) => {
    const below = [...new Set(declaredBelow(pkg))];
    return below.some((a) => below.some((b) => a !== b && a.name === b.name && !(a.branch && b.branch)));
  };
  const isOwnAncestor = (pkg) =>
    declaredBelow(pkg)
      .slice(1)
      .some((other) => other.lineage === pkg.lineage);
  if (declaredBelow(root).some((pkg) => (pkg.address && seesNamesakes(pkg)) || isOwnAncestor(pkg))) return false;
  try {
    const all = packagesIn(resolve(root, network));
    return !all.some((a) => all.some((b) => a !== b && a.lineage === b.lineage && areVersions(a, b, network)));
  } catch {
    return false;
  }
}
