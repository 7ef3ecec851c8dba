import { idsOf, tagWith, type Where } from '../codec/ids.ts';
import { headOf, type Layout, typeArgumentsOf } from '../codec/layout.ts';
import type { Package } from '../codec/package.ts';
import { normalizeTag } from '../codec/tags.ts';
import type { ReadOptions } from '../codec/typing.ts';

export function packagesIn(layout: Layout): Package[] {
  const head = headOf(layout);
  return [...(typeof head === 'object' ? [head.package] : []), ...typeArgumentsOf(layout).flatMap(packagesIn)];
}

export function typeTagOf(layout: Layout, where: Where): string {
  return normalizeTag(tagWith(layout, (from) => idsOf(from, where)));
}

/** The tag on the client's network, with Move Registry names among its type arguments resolved. */
export async function resolvedTagOf(layout: Layout, where: ReadOptions): Promise<string> {
  const type = typeTagOf(layout, where);
  if (!type.includes('/')) return type;
  return normalizeTag((await where.client.core.mvr.resolveType({ type, signal: where.signal })).type);
}

/** Whether `actual` is the normalised tag `expected`. A generic type with no arguments stands for all its instantiations. */
export function tagMatches(expected: string, actual: string): boolean {
  let normalized: string;
  try {
    normalized = normalizeTag(actual);
  } catch {
    // Such as "package", the type of a package object.
    return false;
  }
  return normalized === expected || normalized.startsWith(`${expected}<`);
}

/** The places to try when the caller names none: every network that has all these packages. Ids do not recur across chains. */
function placesFor(packages: Package[], where: Where): Where[] {
  const deployed = packages.filter(({ everywhere }) => !everywhere);
  if (where.network || where.client || !deployed[0]) return [where];
  const networks = Object.keys(deployed[0].ids).filter((name) => deployed.every(({ ids }) => Object.hasOwn(ids, name)));
  return networks.length > 0 ? networks.map((network) => ({ network })) : [where];
}

/** A test of whether a tag is this type's. */
export function matcherOf(layout: Layout, where: Where): (tag: string) => boolean {
  const expected = placesFor(packagesIn(layout), where).map((place) => typeTagOf(layout, place));
  return (tag) => expected.some((candidate) => tagMatches(candidate, tag));
}

/** What to add to a type mismatch if the expected tag may itself be wrong, else nothing. */
export function originsAdvice(layout: Layout, { network, client }: ReadOptions): string {
  const guessed = packagesIn(layout).find(({ originsUnknown }) => originsUnknown?.includes(network ?? client.network));
  return guessed
    ? ` "${guessed.name}" was upgraded, but the origins of its types could not be fetched, so its original id was assumed. Run \`move-bindings sync\` online.`
    : '';
}
