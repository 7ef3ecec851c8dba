import { areVersions } from '../graph/graph.ts';
import type { PackageNode } from '../graph/node.ts';
import { type IdsByNetwork, systemPackageAt } from '../model/package.ts';

export interface Member {
  key: string;
  node: PackageNode | undefined;
  /** Only the original ids matter. */
  ids: IdsByNetwork;
}

/** Groups packages that are versions of one package, so that a type is the same however it was reached. */
export class Families {
  readonly #members: (Member & { family: string })[] = [];

  /** The name of the member's family: the key of its first member. */
  join(member: Member): string {
    const system = member.node?.source?.system ?? systemPackageAt(Object.values(member.ids)[0]?.originalId ?? '');
    const family = system ?? this.#members.find((other) => areRelated(member, other))?.family ?? member.key;
    this.#members.push({ ...member, family });
    return family;
  }
}

function areRelated(a: Member, b: Member): boolean {
  const [first, second] = [a.node?.source, b.node?.source];
  const shared = Object.keys(a.ids).filter((network) => Object.hasOwn(b.ids, network));
  const common = shared.find((network) => a.ids[network]!.originalId === b.ids[network]!.originalId);
  if (common) return !first || !second || areVersions(first.name, second.name, a.ids[common]!.originalId);
  return first !== undefined && first === second && shared.length === 0;
}
