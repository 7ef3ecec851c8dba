import type { GitRequest } from '../git/cache.ts';
import { ambiguity } from '../graph/claims.ts';
import type { Deployment, OnChain, PackageNode } from '../graph/node.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { LOCK_FILE } from '../lockfile/lockfile.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, SYSTEM_PACKAGES, type SystemPackageName } from '../model/package.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Workspace } from './workspace.ts';

export interface PackageStatus {
  /** Its key. */
  name: string;
  aliases: string[];
  place: string;
  ids: NetworkStatus[];
  /** Why the package itself is not known. */
  problem?: string;
}

export interface NetworkStatus {
  network: string;
  /** `null` where it has none, or where only a request could tell. */
  packageId: string | null;
  originalId: string | null;
  /** The file or option that gave the id, or why there is none. */
  from: string;
}

/** The ids of the named packages, or of all, from files and options alone. What is in doubt is logged. */
export function statusOf(workspace: Workspace, names: string[]): PackageStatus[] {
  const { graph, context } = workspace;
  const { survey, claims } = graph;
  const { git } = graph.folders;
  const placeOf = (request: GitRequest): string =>
    git.describe({ ...request.source, rev: git.commitOf(request) ?? request.source.rev });
  const missing = [...survey.roots].flatMap(([{ key, source }, root]): PackageStatus[] => {
    if (root.kind === 'node' || !key) return [];
    const place = source.kind === 'git' ? placeOf({ source }) : key;
    return [
      { name: key, aliases: [], place, ids: [], problem: root.kind === 'broken' ? root.error.message : NOT_FETCHED },
    ];
  });
  const unfetched = survey.unfetched.flatMap(({ dependency, request }): PackageStatus[] =>
    dependency
      ? [
          {
            name: dependency.key,
            aliases: [],
            place: placeOf(request),
            ids: [],
            problem: NOT_FETCHED,
          },
        ]
      : [],
  );
  const absent = [...missing, ...new Map(unfetched.map((status) => [status.place, status])).values()];
  if (names.length === 0) {
    for (const error of survey.errors) context.log.warn(error);
    return [...[...survey.packages.keys()].map((node) => packageStatus(workspace, node)), ...absent];
  }
  return names.flatMap((name) => {
    const claimants = claims.claimantsOf(name);
    if (claimants.length > 1) throw ambiguity(name, claimants);
    const found =
      claimants.length > 0
        ? claimants.map(({ node }) => packageStatus(workspace, node))
        : absent.filter((status) => status.name === name);
    if (found.length > 0) return found;
    throw survey.errors[0] ?? new MoveError(`There is no Move package "${name}".${didYouMean(name, claims.names)}`);
  });
}

const NOT_FETCHED = 'not fetched yet';

function packageStatus({ catalog, context }: Workspace, node: PackageNode): PackageStatus {
  const name = catalog.keys.namings().get(node)?.key ?? node.place.location;
  const alwaysShown = [context.network, 'mainnet', 'testnet'];
  for (const doubt of node.doubts) context.log.warn(doubt);
  const system = node.place.kind === 'folder' && node.place.system;
  const ids = [...node.deployments].flatMap(([network, deployment]): NetworkStatus[] => {
    if (system) return alwaysShown.includes(network) ? [frameworkStatus(system, network)] : [];
    if ('doubt' in deployment && deployment.doubt) context.log.warn(deployment.doubt);
    const status = { network, packageId: null, originalId: null, ...networkStatus(deployment, context) };
    return status.packageId || alwaysShown.includes(network) ? [status] : [];
  });
  return { name, aliases: catalog.keys.aliasesOf(name), place: node.place.location, ids };
}

function frameworkStatus(name: SystemPackageName, network: string): NetworkStatus {
  const id = fullAddress(SYSTEM_PACKAGES[name]);
  return { network, packageId: id, originalId: id, from: 'it is the framework' };
}

function networkStatus(deployment: Deployment, context: ProjectContext): Partial<NetworkStatus> & { from: string } {
  switch (deployment.kind) {
    case 'ids':
      return { packageId: deployment.ids.packageId, originalId: deployment.ids.originalId, from: deployment.origin };
    case 'chain':
      return chainStatus(deployment, context);
    case 'unpublished':
      return { from: deployment.doubt ? 'the files conflict' : 'not published' };
    case 'unfetched':
      return { from: `its revision for this network is ${NOT_FETCHED}` };
    case 'broken':
      return { from: deployment.error.message };
  }
}

function chainStatus(
  { source, networks, origin }: OnChain,
  { lock }: ProjectContext,
): ReturnType<typeof networkStatus> {
  for (const network of networks) {
    const id = source.kind === 'id' ? source.ids[network] : lock.get('mvr', { name: source.name, network })?.id;
    if (typeof id !== 'string') continue;
    const originalId = lock.get('package', { network, id })?.['original-id'] ?? null;
    return { packageId: id, originalId, from: source.kind === 'id' ? origin : `${LOCK_FILE} (${source.name})` };
  }
  return { from: source.kind === 'id' ? 'not published' : `no pin in ${LOCK_FILE}` };
}
