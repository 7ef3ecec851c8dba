import { areVersions, type Candidate } from '../graph/versions.ts';

interface Member extends Candidate {
  family: string;
}

/** Groups packages that are versions of one package, so that a type is the same however it was reached. */
export class Families {
  /** By each original id, and by the place of the sources. */
  readonly #members = new Map<string, Member[]>();

  /** The name of the package's family: the key of its first member. */
  join(key: string, candidate: Candidate): string {
    const marks = new Set([
      ...candidate.lineage.map(({ originalId }) => originalId),
      ...(candidate.folder ? [candidate.folder.id] : []),
    ]);
    const others = [...marks].flatMap((mark) => this.#members.get(mark) ?? []);
    const family =
      others.find((other) => areVersions(candidate, other) || areOneSource(candidate, other))?.family ?? key;
    for (const mark of marks) this.#members.set(mark, [...(this.#members.get(mark) ?? []), { ...candidate, family }]);
    return family;
  }
}

/** One folder, with other dependencies, and no network on which the two are known to be different deployments. */
function areOneSource(a: Candidate, b: Candidate): boolean {
  const meet = a.lineage.some(({ network }) => b.lineage.some((other) => other.network === network));
  return a.folder !== undefined && a.folder === b.folder && !meet;
}
