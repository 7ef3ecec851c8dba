import { MoveError } from '../model/error.ts';
import type { Lineage } from './evidence.ts';
import { describePath, gapsBelow, nameOf, type PackageNode, type Reached, walk } from './node.ts';
import { areVersions, type Candidate } from './versions.ts';

/** Refuses a package that Sui would: one with a broken dependency, or with two versions of a package below it. */
export function requireBuildable(root: PackageNode, network: string): void {
  const [error] = gapsBelow(root).errors;
  if (error) throw error;
  const byOriginalId = new Map<string, Reached<PackageNode>[]>();
  for (const reached of walk(root)) {
    const deployment = reached.node.deployments.get(network);
    if (deployment?.kind !== 'ids') continue;
    const earlier = byOriginalId.get(deployment.ids.originalId) ?? [];
    const rival = earlier.find(
      ({ node }) =>
        node.place.id !== reached.node.place.id && areVersions(candidateOf(node), candidateOf(reached.node)),
    );
    if (rival) {
      const name = nameOf(reached.node.place, reached.by?.dependency);
      throw new MoveError(
        `"${nameOf(root.place)}" depends on two versions of "${name}". Choose one in its Move.toml, with override = true.\n  ${describePath(rival)}\n  ${describePath(reached)}`,
        { position: reached.by?.dependency.setting?.position },
      );
    }
    byOriginalId.set(deployment.ids.originalId, [...earlier, reached]);
  }
}

/** Like Sui, this checks only the keys of the package being built. */
export function requireRightKeys({ place, edges }: PackageNode): void {
  if (place.kind !== 'folder' || place.manifest.isOldStyle) return;
  for (const { dependency, target } of edges) {
    if (target.kind !== 'node' || target.place.kind !== 'folder') continue;
    const { key, renameFrom = key, setting } = dependency;
    const { name } = target.place;
    if (setting && renameFrom !== name)
      throw setting.error(`is a package named "${name}". Use that name as the key, or set rename-from = "${name}".`);
  }
}

export function candidateOf({ place, deployments }: PackageNode): Candidate {
  const lineage = [...deployments].flatMap(([network, deployment]): Lineage[] =>
    deployment.kind === 'ids'
      ? [{ originalId: deployment.ids.originalId, network: deployment.isUntied ? undefined : network }]
      : [],
  );
  return { folder: place.kind === 'folder' ? place : undefined, lineage };
}
