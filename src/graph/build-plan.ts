import { MoveError } from '../model/error.ts';
import { isLasting } from '../model/network.ts';
import {
  fullAddress,
  isSystemPackageName,
  type PackageIds,
  SYSTEM_PACKAGES,
  type SystemPackageName,
} from '../model/package.ts';
import { fixedAddresses, hasSources, type SourceNode } from './addresses.ts';
import type { PackageGraph } from './graph.ts';
import { gapsBelow, nameOf, type PackageNode, type Route, walk } from './node.ts';
import type { PackageFolder } from './places.ts';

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
  /** The environment that the Sui CLI would have to build in for the same dependencies: a Pub file's `build-env`. */
  environment: string;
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
  route: Route,
  { tests, bridge }: BuildOptions,
): Promise<BuildPlan> {
  const current = (): PackageNode => (tests ? graph.survey.withTests(graph.nodeAt(route).place) : graph.nodeAt(route));
  const failures = await graph.fetchAll(() => gapsBelow(current()).unfetched);
  const [error] = [...failures, ...gapsBelow(current()).errors];
  if (error) throw error;
  const reached = walk(current());
  const onChain = reached.find(({ node }) => node.place.kind === 'chain');
  if (onChain) {
    const name = nameOf(onChain.node.place, onChain.by?.dependency);
    throw new MoveError(`"${name}" comes from a chain, and the compiler needs its sources.`);
  }
  const frameworkEdges = reached.flatMap(({ node: { place }, by }) =>
    place.kind === 'framework' ? [{ name: place.name, isAsked: by?.dependency.setting !== undefined }] : [],
  );

  // `bridge` and `deepbook` have no embedded interface, so they are compiled like any other dependency.
  const extras = new Map<string, Route>();
  for (const { name, isAsked } of frameworkEdges) {
    const extra =
      !isSystemPackageName(name) && (isAsked || bridge) && (await graph.frameworkRoute(route, name, 'fetch'));
    if (extra) extras.set(name, extra);
  }
  const names = new Map(reached.map(({ node, by }) => [node, nameOf(node.place, by?.dependency)]));
  const units = new Units(
    graph.survey.networks.default,
    names,
    new Map([...extras].map(([name, extra]) => [name, graph.nodeAt(extra)])),
  );
  const root = units.of(reached[0]?.node as SourceNode);
  if (tests) await prepareTests(graph, root, units.all);
  const frameworkNames = [...frameworkEdges.map(({ name }) => name), ...(extras.has('bridge') ? ['sui_system'] : [])];
  return {
    root,
    units: units.all,
    environment: buildEnvironmentOf(reached.map(({ node }) => node)),
    frameworkNames: frameworkNames.filter(isSystemPackageName),
    framework: async (name) => (await graph.frameworkFolder(route, name, 'fetch')) as PackageFolder,
  };
}

/** The CLI knows only mainnet, testnet and what the root declares. Any of them that replaces nothing will do. */
function buildEnvironmentOf(nodes: PackageNode[]): string {
  const manifests = nodes.filter(hasSources).map(({ place }) => place.manifest);
  const environment = nodes[0]?.environment ?? 'testnet';
  if (isLasting(environment) || manifests[0]?.environments.has(environment)) return environment;
  return (
    ['testnet', 'mainnet'].find((name) => !manifests.some(({ environments }) => environments.has(name))) ?? 'testnet'
  );
}

/** Makes one unit of each folder. */
class Units {
  readonly #network: string;
  readonly #names: Map<PackageNode, string>;
  readonly #extras: Map<string, PackageNode>;
  readonly #byFolder = new Map<PackageFolder, BuildUnit>();

  constructor(network: string, names: Map<PackageNode, string>, extras: Map<string, PackageNode>) {
    this.#network = network;
    this.#names = names;
    this.#extras = extras;
  }

  /** Each after its own dependencies. */
  get all(): BuildUnit[] {
    return [...this.#byFolder.values()];
  }

  of(node: SourceNode): BuildUnit {
    const folder = node.place;
    const known = this.#byFolder.get(folder);
    if (known) return known;
    const deployment = node.deployments.get(this.#network);
    const unit: BuildUnit = {
      name: this.#names.get(node) ?? folder.name,
      folder,
      addresses: fixedAddresses(node),
      dependencies: [],
      ids: deployment?.kind === 'ids' ? deployment.ids : undefined,
    };
    const { isOldStyle } = folder.manifest;
    // An old-style package sees every package below it, and a nearer one hides a farther one.
    for (const { node: other, by } of (isOldStyle ? walk(node).slice(1) : []).reverse())
      if (hasSources(other)) unit.addresses.set(nameOf(other.place, by?.dependency), this.of(other));
    for (const { dependency, target } of node.edges) {
      if (target.kind !== 'node') continue;
      const name = isOldStyle ? nameOf(target.place, dependency) : dependency.key;
      const system = target.place.kind === 'framework' ? target.place.name : undefined;
      const child = system ? this.#extras.get(system) : target;
      if (system && isSystemPackageName(system)) unit.addresses.set(name, fullAddress(SYSTEM_PACKAGES[system]));
      // A package of the user's own outranks the `bridge` that it got unasked.
      if (!child || !hasSources(child) || child === node || (system && unit.addresses.has(name))) continue;
      unit.dependencies.push(this.of(child));
      unit.addresses.set(name, this.of(child));
    }
    unit.addresses.set(folder.name, unit);
    this.#byFolder.set(folder, unit);
    return unit;
  }
}

/** Applies `[dev-addresses]`, and fetches the folders that a normal checkout leaves out. */
async function prepareTests(graph: PackageGraph, root: BuildUnit, units: BuildUnit[]): Promise<void> {
  const { git, manifest } = root.folder;
  for (const [name, address] of manifest.devAddresses) {
    for (const { addresses, folder } of units)
      if (folder.manifest.isOldStyle && typeof addresses.get(name) !== 'object') addresses.set(name, address);
  }
  if (!git) return;
  const { directory } = await graph.folders.git.get({ source: git, withTests: true });
  root.folder = { ...root.folder, directory };
}
