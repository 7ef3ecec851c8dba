import { MoveError } from '../model/error.ts';
import type { Datatype, MoveFunction } from '../model/module.ts';
import { systemPackageAt } from '../model/package.ts';
import type { PublishedPackage } from './store.ts';

/** A package and all that it links against on one network, by original id. */
export interface Closure {
  network: string;
  root: PublishedPackage;
  packages: Map<string, PublishedPackage>;
}

/**
 * Pairs the packages of one network with those of another, which have other ids. Types that stand in the same place
 * tell which belong together. One set of bindings serves both, so what both declare must be the same.
 */
export function matchNetworks(label: string, ours: Closure, theirs: Closure): Map<PublishedPackage, PublishedPackage> {
  const pairs = new Map([[ours.root, theirs.root]]);
  /** Whether the two are one package. It pairs them, if ours has no twin yet. */
  const pair = (ourId: string, theirId: string): boolean => {
    if (systemPackageAt(ourId) || systemPackageAt(theirId)) return ourId === theirId;
    const [our, their] = [ours.packages.get(ourId), theirs.packages.get(theirId)];
    if (our && their && !pairs.has(our)) pairs.set(our, their);
    return our !== undefined && pairs.get(our) === their;
  };
  const compare = (our: PublishedPackage, their: PublishedPackage): void => {
    for (const [name, module] of our.modules) {
      const twin = their.modules.get(name);
      const twins = new Map(
        [...(twin?.datatypes ?? []), ...(twin?.functions ?? [])].map((member) => [member.name, member]),
      );
      for (const member of [...module.datatypes, ...module.functions]) {
        const other = twins.get(member.name);
        if (!other || isAlike(shapeOf(member), shapeOf(other), pair)) continue;
        const what = 'kind' in member ? 'layout of the type' : 'signature of the function';
        throw new MoveError(
          `${label}: the ${what} ${name}::${member.name} differs between ${ours.network} and ${theirs.network}. List each network's package under a key of its own.`,
        );
      }
    }
  };
  // The map grows while it is walked.
  for (const [our, their] of pairs) compare(our, their);

  // What only function bodies use is needed for its errors alone, and is paired by its modules' names.
  const moduleNames = ({ modules }: PublishedPackage): string => [...modules.keys()].join();
  for (const our of ours.packages.values()) {
    const [their, rival] = [...theirs.packages.values()].filter((other) => moduleNames(other) === moduleNames(our));
    if (their && !rival && !pairs.has(our) && ![...pairs.values()].includes(their)) pairs.set(our, their);
  }
  return pairs;
}

/** What decides the bytes. An upgrade may relax constraints and visibility. */
function shapeOf(member: Datatype | MoveFunction): unknown {
  const phantoms = member.typeParameters.map(({ phantom }) => phantom);
  return 'kind' in member ? { ...member, typeParameters: phantoms } : [phantoms, member.parameters, member.returns];
}

/** Deep equality, but for the package of a datatype, which `isSamePackage` judges. */
function isAlike(ours: unknown, theirs: unknown, isSamePackage: (ours: string, theirs: string) => boolean): boolean {
  if (typeof ours !== 'object' || typeof theirs !== 'object' || !ours || !theirs) return ours === theirs;
  const [our, their] = [ours as Record<string, unknown>, theirs as Record<string, unknown>];
  // Packages come last, so that two different types never pair theirs.
  const keys = Object.keys(our).filter((key) => key !== 'package');
  return (
    Object.keys(our).length === Object.keys(their).length &&
    keys.every((key) => isAlike(our[key], their[key], isSamePackage)) &&
    (our.kind !== 'datatype' || isSamePackage(our.package as string, their.package as string))
  );
}
