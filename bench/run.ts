import { cpus } from 'node:os';
import { bundles } from './bundles.ts';
import { compiling } from './compiling.ts';
import { hotUpdates, start } from './dev-server.ts';
import { isolate } from './environment.ts';
import { generation, scaling } from './generation.ts';
import { formatRow, type Group, TABLE_HEAD } from './measure.ts';
import { calls, decoding } from './runtime.ts';
import { typeChecking } from './type-checking.ts';

const GROUPS: Record<string, Group> = {
  generation,
  scaling,
  hotUpdates,
  start,
  compiling,
  decoding,
  calls,
  bundles,
  typeChecking,
};

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(GROUPS, name));
if (unknown) throw new Error(`There is no group "${unknown}". The groups are: ${Object.keys(GROUPS).join(', ')}.`);

const cleanUp = isolate();
try {
  console.log(
    `Measured on ${cpus().length} cores of ${cpus()[0]?.model}, with Node ${process.version}.\n\n${TABLE_HEAD}`,
  );
  const remarks: string[] = [];
  for (const [name, group] of Object.entries(GROUPS)) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    for await (const result of group()) {
      if (typeof result === 'string') remarks.push(result);
      else console.log(formatRow(result));
    }
  }
  for (const remark of remarks) console.log(`\n${remark}`);
} finally {
  cleanUp();
}
