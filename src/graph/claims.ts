import { isPackageKey } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { describePath, nameOf, type PackageNode } from './node.ts';
import type { Survey, SurveyedPackage } from './survey.ts';

/** Who may claim an import name, strongest first. */
const RANKS = ['listed', 'found', 'editable', 'fetched'] as const;

interface Claim {
  pkg: SurveyedPackage;
  rank: (typeof RANKS)[number];
}

/** Which packages `move:<name>` could mean. A listed key wins, then the repository's own packages, then the rest. */
export class Claims {
  readonly #byName = new Map<string, Claim[]>();
  readonly #namesOf = new Map<PackageNode, Set<string>>();

  constructor(survey: Survey) {
    const add = (name: string, node: PackageNode, rank: Claim['rank']): void => {
      const pkg = survey.packages.get(node);
      if (!pkg || !isPackageKey(name) || this.#namesOf.get(node)?.has(name)) return;
      this.#byName.set(name, [...(this.#byName.get(name) ?? []), { pkg, rank }]);
      this.#namesOf.set(node, (this.#namesOf.get(node) ?? new Set<string>()).add(name));
    };
    const isEditable = ({ place }: PackageNode): boolean => place.kind === 'folder' && place.isEditable;
    for (const [{ key }, root] of survey.roots) {
      if (root.kind === 'node')
        add(key ?? nameOf(root.place), root, key ? 'listed' : isEditable(root) ? 'found' : 'fetched');
    }
    for (const { edges } of survey.packages.keys()) {
      for (const { dependency, target } of edges)
        if (target.kind === 'node')
          add(nameOf(target.place, dependency), target, isEditable(target) ? 'editable' : 'fetched');
    }
    // A listed package that is not fetched yet still holds its key.
    for (const [{ key }, root] of survey.roots) if (key && root.kind !== 'node') this.#byName.delete(key);
  }

  get names(): string[] {
    return [...this.#byName.keys()];
  }

  /** The strongest claimants. One place that is reached with other dependencies counts once, unless its own ids differ. */
  claimantsOf(name: string): SurveyedPackage[] {
    const claims = this.#byName.get(name) ?? [];
    const best = RANKS.find((rank) => claims.some((claim) => claim.rank === rank));
    const claimants: SurveyedPackage[] = [];
    for (const { pkg, rank } of claims)
      if (rank === best && !claimants.some(({ node }) => agree(node, pkg.node))) claimants.push(pkg);
    return claimants;
  }

  /** Whether no fetch can bring a rival for the name. */
  isSettled(name: string): boolean {
    return this.#byName.get(name)?.some(({ rank }) => rank !== 'fetched') ?? false;
  }

  /** The names that mean this package and no other. */
  namesOf(node: PackageNode): string[] {
    return [...(this.#namesOf.get(node) ?? [])].filter((name) => {
      const [claimant, rival] = this.claimantsOf(name);
      return claimant?.node === node && !rival;
    });
  }
}

function agree(a: PackageNode, b: PackageNode): boolean {
  if (a.place.id !== b.place.id) return false;
  return [...a.deployments].every(([network, ours]) => {
    const theirs = b.deployments.get(network);
    return ours.kind !== 'ids' || theirs?.kind !== 'ids' || ours.ids.packageId === theirs.ids.packageId;
  });
}

export function ambiguity(name: string, claimants: SurveyedPackage[]): MoveError {
  const lines = claimants.map((pkg, index) => {
    const { place } = pkg.node;
    const git = place.kind === 'folder' && place.git;
    const source = git
      ? `{ git: '${place.location.split('#')[0]}', rev: '${git.rev}', subdir: '${git.subdir}' }`
      : place.kind !== 'chain'
        ? `'${place.location}'`
        : JSON.stringify(place.source.kind === 'mvr' ? { mvr: place.source.name } : { id: place.source.ids });
    return `    ${name}_${index + 1}: ${source}, // ${describePath(pkg).replace(/ \(.*/, '')}`;
  });
  return new MoveError(
    `${claimants.length} packages are named "${name}". Give each a key of its own, and import that:\n  move({ packages: {\n${lines.join('\n')}\n  } })`,
  );
}
