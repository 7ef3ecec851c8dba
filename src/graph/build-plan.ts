import { MoveError } from '../model/error.ts';
import {
  fullAddress,
  isSystemPackageName,
  type PackageIds,
  SYSTEM_PACKAGES,
  type SystemPackageName,
} from '../model/package.ts';
import { fixedAddresses, systemPackageSeenBy } from './addresses.ts';
import type { PackageGraph } from './graph.ts';
import type { PackageNode } from './node.ts';
import type { PackageFolder } from './places.ts';
import { isSpare, walk } from './walk.ts';

/** One package of a build. */
export interface BuildUnit {
  /** What the project calls it, for messages. */
  name: string;
  folder: PackageFolder;
  /** Every address name that its sources may use: a fixed address, or the unit whose original id it stands for. */
  addresses: Map<string, string | BuildUnit>;
  /** The direct ones. The framework is not among them. */
  dependencies: BuildUnit[];
  /** On the default network, without the origins of types. */
  ids: PackageIds | undefined;
}

/** A package with all that compiling it takes, resolved as its bindings are. */
export interface BuildPlan {
  root: BuildUnit;
  /** Each after its own dependencies, so the root is last. */
  units: BuildUnit[];
  /** The framework packages that the manifests ask for. An old-style one asks for `sui_system` unawares. */
  frameworkNames: SystemPackageName[];
  /** Fetches a framework package, in the revision that the root is built with. */
  framework(name: SystemPackageName): Promise<PackageFolder>;
}

export interface BuildOptions {
  /** With the root's test-only dependencies and addresses. */
  tests: boolean;
  /** Every old-style package gets `bridge` unasked, and fetching it takes seconds. */
  bridge: boolean;
}

/** Fetches every dependency but the framework. */
export async function planBuild(
  graph: PackageGraph,
  root: PackageNode,
  network: string,
  { tests, bridge }: BuildOptions,
): Promise<BuildPlan> {
  const all = await walk(graph.resolver, [root], { tests, fetch: (dependency) => !isSpare(dependency) || bridge });
  const onChain = all.find(({ location }) => location.kind === 'chain');
  if (onChain) throw new MoveError(`"${onChain.name}" comes from a chain, and the compiler needs its sources.`);
  const byFolder = new Map<PackageFolder, BuildUnit>();
  const unitOf = async (node: PackageNode): Promise<BuildUnit> => {
    const folder = node.source!;
    const known = byFolder.get(folder);
    if (known) return known;
    const deployment = await graph.deploymentOf(node, network);
    const ids = deployment && 'ids' in deployment ? deployment.ids : undefined;
    const addresses: BuildUnit['addresses'] = await fixedAddresses(graph.resolver, node);
    const unit: BuildUnit = { name: node.name, folder, addresses, dependencies: [], ids };
    const scope = { tests: tests && node === root };
    const { isOldStyle } = folder.manifest;
    for (const other of (isOldStyle ? await walk(graph.resolver, [node], scope) : []).slice(1).reverse())
      if (other.source) addresses.set(other.name, await unitOf(other));
    for (const dependency of node.dependencies(scope)) {
      const system = dependency.system ?? systemPackageSeenBy(node, dependency.key);
      if (system) addresses.set(isOldStyle ? system : dependency.key, fullAddress(SYSTEM_PACKAGES[system]));
      const child =
        system || (isSpare(dependency) && !bridge) ? undefined : await graph.resolver.child(node, dependency, false);
      if (!child?.source) continue;
      unit.dependencies.push(await unitOf(child));
      addresses.set(isOldStyle ? child.name : dependency.key, await unitOf(child));
    }
    addresses.set(folder.name, unit);
    byFolder.set(folder, unit);
    return unit;
  };
  const system = all.filter(({ location }) => location.kind === 'system');
  return {
    root: await unitOf(root),
    units: [...byFolder.values()],
    frameworkNames: system.map(({ name }) => name).filter(isSystemPackageName),
    framework: async (name) => (await graph.resolver.framework(system[0]?.edge?.parent ?? root, name, true))!,
  };
}
