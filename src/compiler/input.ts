import stringify from '@iarna/toml/stringify.js';
import { MoveError } from '../model/error.ts';
import { fullAddress, SYSTEM_PACKAGES, type SystemPackageName, ZERO_ADDRESS } from '../model/package.ts';
import { fixedAddresses, systemPackageSeenBy } from '../packages/addresses.ts';
import { digestOf, isInside, relativePath } from '../packages/files.ts';
import type { PackageGraph } from '../packages/graph.ts';
import type { SourceLocation } from '../packages/locations.ts';
import { findMoveFiles, SOURCE_FOLDERS } from '../packages/move-files.ts';
import type { PackageNode } from '../packages/node.ts';
import { readText } from '../packages/text.ts';
import { isSpare, walk } from '../packages/walk.ts';

/** The sources that a compile needs cannot be had. */
export class SourcesUnavailable extends MoveError {}

/** The compiler's `resolvedDependencies`. We resolve them ourselves, so bytecode and bindings agree on every id. */
export interface ResolvedSources {
  files: string;
  dependencies: string;
}

export interface OriginalFile {
  path: string;
  text: string;
  owner: 'root' | 'dependency' | 'framework';
}

export interface CompilerInput {
  sources: ResolvedSources;
  /** By the names that the compiler sees, which hold no absolute path. */
  originals: Map<string, OriginalFile>;
  /** The dependencies that have no id on the default network. */
  unpublished: string[];
}

type Files = Map<string, { path: string; text: string }>;

/** A package in a git cache never changes, so it is read once. */
const cachedFiles = new WeakMap<SourceLocation, Files>();

export async function compilerInput(
  graph: PackageGraph,
  root: PackageNode,
  network: string,
  tests: boolean,
): Promise<CompilerInput> {
  const rootFiles = filesOf(root.source!, tests ? [...SOURCE_FOLDERS, 'tests', 'examples'] : SOURCE_FOLDERS);
  const { nodes, framework } = await gather(graph, root, rootFiles, tests);
  const originals = new Map<string, OriginalFile>();
  const named = (files: Files, prefix: string, owner: OriginalFile['owner']): Record<string, string> =>
    Object.fromEntries(
      [...files].map(([name, file]) => {
        originals.set(prefix + name, { ...file, owner });
        return [prefix + name, file.text];
      }),
    );

  const unpublished: string[] = [];
  const ids = new Map([[root.location.identity, { packageId: ZERO_ADDRESS, originalId: ZERO_ADDRESS }]]);
  for (const node of nodes.filter(({ location }) => !ids.has(location.identity))) {
    const deployment = await graph.deploymentOf(node, network);
    // Distinct stand-ins keep two unpublished packages' modules apart.
    const standIn = `0x${digestOf(node.location.identity)}`;
    if (!deployment || !('ids' in deployment)) unpublished.push(node.name);
    ids.set(
      node.location.identity,
      deployment && 'ids' in deployment ? deployment.ids : { packageId: standIn, originalId: standIn },
    );
  }
  const addressesOf = (node: PackageNode): Promise<Record<string, string>> =>
    namedAddresses(graph, node, tests && node === root, ({ location }) => ids.get(location.identity)?.originalId);

  const groups: object[] = [];
  const addGroup = (
    name: string,
    source: SourceLocation,
    owner: OriginalFile['owner'],
    addressMapping: object,
    id: string,
  ): void => {
    const prefix = `dependencies/${name}/`;
    const files = {
      [`${prefix}Move.toml`]: manifestOf(name, source, {}),
      ...named(filesOf(source, SOURCE_FOLDERS), prefix, owner),
    };
    const edition = source.manifest.edition;
    groups.push({ name, files, edition, addressMapping, publishedIdForOutput: id, rootDependencyAliases: [name] });
  };
  const systemAddresses = Object.fromEntries(
    [...framework.keys()].map((name) => [name, fullAddress(SYSTEM_PACKAGES[name])]),
  );
  for (const [name, source] of framework) addGroup(name, source, 'framework', systemAddresses, systemAddresses[name]!);
  for (const [index, node] of nodes.entries()) {
    if (node === root) continue;
    const name = `${node.location.name.replace(/\W/g, '_')}_${index}`;
    addGroup(name, node.source!, 'dependency', await addressesOf(node), ids.get(node.location.identity)!.packageId);
  }
  const files = {
    'Move.toml': manifestOf(root.location.name, root.source!, await addressesOf(root)),
    ...named(rootFiles, '', 'root'),
  };
  return { sources: { files: JSON.stringify(files), dependencies: JSON.stringify(groups) }, originals, unpublished };
}

/** Fetches all that the compile needs, and no more: the system packages that old manifests get unasked cost seconds. */
async function gather(
  graph: PackageGraph,
  root: PackageNode,
  rootFiles: Files,
  tests: boolean,
): Promise<{ nodes: PackageNode[]; framework: Map<SystemPackageName, SourceLocation> }> {
  const mentions = (files: Files, pattern: RegExp): boolean =>
    [...files.values()].some(({ text }) => pattern.test(text));
  try {
    const usesBridge = mentions(rootFiles, /\buse\s+bridge::/);
    const all = await walk(graph.resolver, [root], {
      tests,
      fetch: (dependency) => !isSpare(dependency) || usesBridge,
    });
    const onChain = all.find(({ location }) => location.kind === 'chain');
    if (onChain) throw new MoveError(`"${onChain.name}" comes from a chain, and the compiler needs its sources.`);
    const sources = all.filter(({ source }) => source);
    const nodes = sources.filter((node) => sources.find(({ source }) => source === node.source) === node);
    const wanted = all.flatMap(({ location }) => (location.kind === 'system' ? [location.name] : []));
    const usesSystem = nodes.some((node) =>
      mentions(node === root ? rootFiles : filesOf(node.source!, SOURCE_FOLDERS), /\b(?:sui_system|0x0*3)::/),
    );
    const needed: Record<SystemPackageName, boolean> = {
      std: wanted.length > 0,
      sui: wanted.some((name) => name !== 'std'),
      sui_system: wanted.length > 0 && usesSystem,
    };
    const framework = new Map<SystemPackageName, SourceLocation>();
    for (const name of (Object.keys(needed) as SystemPackageName[]).filter(
      (key) => needed[key] && key !== root.source!.system,
    )) {
      const user = all.find(({ location }) => location.kind === 'system')!.edge!.parent;
      framework.set(name, (await graph.resolver.framework(user, name, true))!);
    }
    return { nodes, framework };
  } catch (error) {
    if (!(error instanceof MoveError)) throw error;
    throw new SourcesUnavailable(error.message, { position: error.position, cause: error });
  }
}

/** Every address name that the sources of `node` may use. */
async function namedAddresses(
  graph: PackageGraph,
  node: PackageNode,
  tests: boolean,
  originalIdOf: (node: PackageNode) => string | undefined,
): Promise<Record<string, string>> {
  const addresses = await fixedAddresses(graph.resolver, node);
  const isOldStyle = node.source!.manifest.isOldStyle;
  const below = isOldStyle ? await walk(graph.resolver, [node], { tests }) : [];
  for (const other of below.reverse()) {
    const id = originalIdOf(other);
    if (id) addresses.set(other.name, id);
  }
  for (const dependency of node.dependencies({ tests })) {
    const system = dependency.system ?? systemPackageSeenBy(node, dependency.key);
    const child = system ? undefined : await graph.resolver.child(node, dependency, false);
    const id = system ? fullAddress(SYSTEM_PACKAGES[system]) : child && originalIdOf(child);
    if (id) addresses.set(isOldStyle ? (system ?? child!.name) : dependency.key, id);
  }
  addresses.set(node.location.name, originalIdOf(node)!);
  return Object.fromEntries(addresses);
}

function manifestOf(name: string, { manifest }: SourceLocation, addresses: Record<string, string>): string {
  return stringify({ package: { name, edition: manifest.edition }, addresses });
}

function filesOf(source: SourceLocation, folders: readonly string[]): Files {
  const cached = folders === SOURCE_FOLDERS ? cachedFiles.get(source) : undefined;
  if (cached) return cached;
  const files: Files = new Map();
  for (const folder of folders) {
    for (const [index, path] of findMoveFiles(source.directory, [folder]).files.entries()) {
      const isLinked = !isInside(`${source.directory}/${folder}`, path);
      files.set(isLinked ? `${folder}/linked-${index}.move` : relativePath(source.directory, path), {
        path,
        text: readText(path) ?? '',
      });
    }
  }
  if (source.git && folders === SOURCE_FOLDERS) cachedFiles.set(source, files);
  return files;
}
