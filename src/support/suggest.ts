import { closest, distance } from 'fastest-levenshtein';

/** ` Did you mean "x"?` for the nearest candidate, or nothing when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const byFolded = new Map([...candidates].map((candidate) => [candidate.toLowerCase(), candidate]));
  if (byFolded.size === 0) return '';
  const folded = name.toLowerCase();
  const nearest = closest(folded, [...byFolded.keys()]);
  const isNear = distance(folded, nearest) <= Math.max(2, Math.floor(name.length / 3));
  return isNear ? ` Did you mean "${byFolded.get(nearest)}"?` : '';
}
