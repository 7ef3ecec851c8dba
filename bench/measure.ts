export interface Row {
  work: string;
  unit: string;
  ours: number[];
  theirs: number[];
  /** What `theirs` is. */
  beside: string;
  /** `faster` divides theirs by ours, and `cost` divides ours by theirs. */
  ratio: 'faster' | 'cost';
  target: string;
}

type Sample = () => number | Promise<number>;

/** Takes samples in turn, so that both sides meet the same load on the machine. The first `warmUps` are dropped. */
export async function inTurn(
  rounds: number,
  ours: Sample,
  theirs: Sample,
  warmUps = 0,
): Promise<Pick<Row, 'ours' | 'theirs'>> {
  const samples: Pick<Row, 'ours' | 'theirs'> = { ours: [], theirs: [] };
  for (let round = 0; round < warmUps + rounds; round++) {
    samples.ours.push(await ours());
    samples.theirs.push(await theirs());
  }
  return { ours: samples.ours.slice(warmUps), theirs: samples.theirs.slice(warmUps) };
}

export function millisecondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

function quantile(samples: number[], part: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * part;
  return (sorted[Math.floor(at)]! + sorted[Math.ceil(at)]!) / 2;
}

export const TABLE_HEAD = '| Work | Ours | Beside | Theirs | Ratio | Target |\n|---|---|---|---|---|---|';

/** Medians, each with half of its interquartile range. */
export function formatRow({ work, unit, ours, theirs, beside, ratio, target }: Row): string {
  const rounded = (value: number): number => (value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
  const figure = (samples: number[]): string => {
    const median = quantile(samples, 0.5);
    const spread =
      samples.length > 1 ? ` ±${Math.round((50 * (quantile(samples, 0.75) - quantile(samples, 0.25))) / median)}%` : '';
    return `${rounded(median)} ${unit}${spread}`;
  };
  const cost = quantile(ours, 0.5) / quantile(theirs, 0.5);
  const verdict = ratio === 'faster' ? `${rounded(1 / cost)}x faster` : `${cost.toFixed(2)}x`;
  return `| ${work} | ${figure(ours)} | ${beside} | ${figure(theirs)} | ${verdict} | ${target} |`;
}
