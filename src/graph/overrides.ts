import { isDeepStrictEqual } from 'node:util';
import { MoveError } from '../model/error.ts';
import type { Evidence } from './evidence.ts';
import type { Broken, Edge, NetworkNode } from './node.ts';
import { atDependency } from './resolver.ts';
import { areVersions } from './versions.ts';

/** A dependency with `override = true`, and the package that declares it. */
export interface Override {
  owner: NetworkNode;
  edge: Edge<NetworkNode>;
}

/** Decides which override, if any, replaces a dependency on one network. */
export class Overrides {
  readonly #evidence: Evidence;
  readonly #network: string;

  constructor(evidence: Evidence, network: string) {
    this.#evidence = evidence;
    this.#network = network;
  }

  /** The edge to follow in its place. `overrides` are those above it, from the root down, and the highest wins. */
  winnerFor(edge: Edge<NetworkNode>, overrides: Override[]): Edge<NetworkNode> | undefined {
    const winner = overrides.find((override) => this.#replaces(override, edge))?.edge;
    const downgrade = winner && downgradeIn(winner, edge);
    return downgrade ? { ...edge, target: downgrade } : winner;
  }

  #replaces({ owner, edge: { dependency, target: winner } }: Override, edge: Edge<NetworkNode>): boolean {
    const { target } = edge;
    if (target === winner) return true;
    const hasSameKey = dependency.key === edge.dependency.key;
    // The old CLI went by the key, and never looked at what it replaced, which need not even exist.
    if (hasSameKey && owner.place.kind === 'folder' && owner.place.manifest.isOldStyle)
      return target.kind !== 'node' || winner.kind !== 'node' || !this.#areUnrelated(winner, target);
    if (target.kind === 'unfetched')
      return winner.kind === 'unfetched' && isDeepStrictEqual(winner.request, target.request);
    if (target.kind === 'broken' || winner.kind === 'broken' || target.place.kind === 'framework') return false;
    // Only a fetch can tell, so until then the dependency is as unknown as the override.
    if (winner.kind === 'unfetched')
      return target.place.kind === 'chain' ? hasSameKey : this.#evidence.lineageOf(target, target.place).length > 0;
    if (winner.place.kind !== 'folder' || target.place.kind !== 'folder') return hasSameKey;
    const [ours, theirs] = [winner, target].map((node) => this.#originalIdOf(node));
    if (ours && theirs && ours !== theirs) return false;
    if (winner.place === target.place) return true;
    const here = ours && theirs ? [{ originalId: ours, network: undefined }] : [];
    return areVersions(
      { folder: winner.place, lineage: [...here, ...this.#evidence.lineageOf(winner, winner.place)] },
      { folder: target.place, lineage: [...here, ...this.#evidence.lineageOf(target, target.place)] },
    );
  }

  /** Whether records show two packages of the user's to be different ones. A git package would have to be fetched. */
  #areUnrelated(winner: NetworkNode, target: NetworkNode): boolean {
    if (winner.place.kind !== 'folder' || target.place.kind !== 'folder' || !target.place.isEditable) return false;
    const ours = { folder: winner.place, lineage: this.#evidence.lineageOf(winner, winner.place) };
    const theirs = { folder: target.place, lineage: this.#evidence.lineageOf(target, target.place) };
    const meet = ours.lineage.some(
      ({ network }) => network && theirs.lineage.some((other) => other.network === network),
    );
    return meet && !areVersions(ours, theirs);
  }

  #originalIdOf(node: NetworkNode): string | undefined {
    const deployment = this.#evidence.deploymentOf(node, this.#network);
    return deployment.kind === 'ids' ? deployment.ids.originalId : undefined;
  }
}

function downgradeIn(winner: Edge<NetworkNode>, loser: Edge<NetworkNode>): Broken | undefined {
  const [kept, dropped] = [winner, loser].map(({ target }) => {
    if (target.kind !== 'node' || target.place.kind !== 'folder') return undefined;
    const { ids, version } =
      target.place.publications.find(({ environment }) => environment === target.environment) ?? {};
    return ids && version ? { originalId: ids.originalId, version, location: target.place.location } : undefined;
  });
  if (!kept || !dropped || kept.originalId !== dropped.originalId || kept.version >= dropped.version) return undefined;
  const error = new MoveError(
    `An override cannot go back from version ${dropped.version} to ${kept.version}: it puts ${kept.location} in the place of ${dropped.location}. Override with the newer one.`,
  );
  return { kind: 'broken', error: atDependency(error, winner.dependency) };
}
