import { declaredModules } from '../manifest/address-name.ts';
import type { Lineage } from './evidence.ts';
import type { PackageFolder } from './places.ts';

/** A package from source has a folder, and one from a chain has only its ids. */
export interface Candidate {
  folder: PackageFolder | undefined;
  lineage: Lineage[];
}

const moduleNames = new WeakMap<PackageFolder, Set<string>>();

/** Whether two packages are versions of one: they share an original id on some network. A name alone never says so. */
export function areVersions(a: Candidate, b: Candidate): boolean {
  const shared = a.lineage.flatMap((ours) =>
    b.lineage
      .filter(({ originalId }) => originalId === ours.originalId)
      .filter(({ network }) => !network || !ours.network || network === ours.network)
      .map(({ originalId, network }) => ({ originalId, network: network ?? ours.network })),
  );
  if (shared.length === 0) return false;
  if (!a.folder || !b.folder || a.folder.name === b.folder.name) return true;
  // Packages that were published as one share an id and no module. An upgrade, even under a new name, keeps every module.
  return !shared.every(isPlaceholder) && haveCommonModule(a.folder, b.folder);
}

/** A short address such as `0xa2`, which only a manifest gives. Packages that were never published may share one. */
function isPlaceholder({ originalId, network }: Lineage): boolean {
  return network === undefined && originalId.startsWith(`0x${'0'.repeat(16)}`);
}

function haveCommonModule(...folders: [PackageFolder, PackageFolder]): boolean {
  const [first = [], second = []] = folders.map((folder) => {
    const names = moduleNames.get(folder) ?? declaredModules(folder.directory);
    moduleNames.set(folder, names);
    return [...names];
  });
  return first.some((name) => second.includes(name));
}
