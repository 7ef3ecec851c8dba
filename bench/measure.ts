export interface Row {
  work: string;
  unit: 'ms' | 'µs' | 'ns' | 'B' | 'MB';
  ours: number[];
  /** What `theirs` is. */
  beside: string;
  theirs: number[];
  /** Set where `theirs` is a part of each of `ours`, so that the difference says more than a ratio. */
  isPart?: true;
}

/** It yields its rows, or a sentence on why it has none. */
export type Group = () => AsyncGenerator<Row | string>;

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

const HEADINGS = ['Work', 'Ours', 'Compared with', 'Its figure', 'Ours is'];

/** Markdown, laid out as the formatter wants it in docs/performance.md. */
export function formatTable(rows: Row[]): string {
  const body = rows.map(cellsOf);
  const widths = HEADINGS.map((heading, column) =>
    Math.max(heading.length, ...body.map((cells) => cells[column].length)),
  );
  return [HEADINGS, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}

function cellsOf({ work, unit, ours, beside, theirs, isPart }: Row): string[] {
  const cells = [work, figure(ours, unit), beside, figure(theirs, unit)];
  const differences = ours.map((whole, index) => whole - theirs[index]);
  if (isPart) return [...cells, `${rounded(quantile(differences, 0.5))} ${unit} more`];
  const ratio = quantile(ours, 0.5) / quantile(theirs, 0.5);
  const [less, more] = unit.endsWith('B') ? ['smaller', 'larger'] : ['faster', 'slower'];
  const verdict = ratio < 1 ? `${rounded(1 / ratio)}x ${less}` : `${rounded(ratio)}x ${more}`;
  return [...cells, verdict.replace(/^1x .*/, 'the same')];
}

/** The median, with half of the interquartile range. */
function figure(samples: number[], unit: string): string {
  const median = quantile(samples, 0.5);
  const spread = Math.round((50 * (quantile(samples, 0.75) - quantile(samples, 0.25))) / median);
  return `${rounded(median)} ${unit}${samples.length > 1 ? ` ±${spread}%` : ''}`;
}

function quantile(samples: number[], part: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * part;
  return (sorted[Math.floor(at)] + sorted[Math.ceil(at)]) / 2;
}

function rounded(value: number): number {
  return value >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}
