import { systemPackageAt } from '../model/package.ts';
import type { Built } from './compiling.ts';
import { isSameCode, packageCode } from './package-code.ts';
import type { Publication, UpgradeCap } from './publication.ts';
import { differences, obstacleToUpgrade } from './upgrade-rules.ts';

/** A package that the chain has. */
export interface Found {
  publication: Publication;
  cap: UpgradeCap | undefined;
}

/** A package below another, in the version that the other is to link. */
export interface Dependency {
  name: string;
  publication: Publication;
}

/** `why` is a clause. A package that the chain lacks needs none. */
export type Decision = { kind: 'upgrade'; cap: UpgradeCap; why: string } | { kind: 'publish'; why?: string };

/** What to send for a package that the chain has, if anything. */
export function decide(
  { publication, cap }: Found,
  built: Built,
  below: Dependency[],
  signer: string,
): Decision | undefined {
  const replaced = replacedDependency(publication, below);
  if (replaced) return { kind: 'publish', why: `its dependency "${replaced.name}" is a new package` };
  const published = packageCode(publication.modules);
  const upgraded = below.find(
    ({ publication: { ids } }) => (publication.linkage.get(ids.originalId) ?? ids.packageId) !== ids.packageId,
  );
  const why = isSameCode(published, built.code)
    ? upgraded && `its dependency "${upgraded.name}" has a new version`
    : differences(published, built.code)[0];
  if (!why) return undefined;
  const obstacle = obstacleToUpgrade(published, built.code, cap?.policy ?? 0);
  if (obstacle) return { kind: 'publish', why: obstacle };
  if (cap?.owner === signer) return { kind: 'upgrade', cap, why };
  return { kind: 'publish', why: `${why}, and our key does not hold its cap` };
}

/** A dependency that the publication does not link, while it links a package that is no dependency any more. */
export function replacedDependency({ linkage }: Publication, below: Dependency[]): Dependency | undefined {
  const originals = new Set(below.map(({ publication }) => publication.ids.originalId));
  const linksAnother = [...linkage.keys()].some((original) => !systemPackageAt(original) && !originals.has(original));
  return linksAnother ? below.find(({ publication }) => !linkage.has(publication.ids.originalId)) : undefined;
}

/** Sui wants all that the dependencies link too. One that another tool published may link more than its sources show. */
export function linkageOf(built: Built, below: Dependency[]): string[] {
  const publications = below.map(({ publication }) => publication);
  const linked = new Set(built.dependencies);
  for (const id of linked) {
    for (const [original, version] of publications.find(({ ids }) => ids.packageId === id)?.linkage ?? [])
      linked.add(publications.find(({ ids }) => ids.originalId === original)?.ids.packageId ?? version);
  }
  return [...linked];
}
