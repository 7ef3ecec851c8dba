import { cpus } from 'node:os';
import { bundles } from './bundles.ts';
import { compiling } from './compiling.ts';
import { hotUpdates, start } from './dev-server.ts';
import { isolate } from './environment.ts';
import { generation, scaling } from './generation.ts';
import { formatTable, type Group, type Row } from './measure.ts';
import { publishing } from './publishing.ts';
import { calls, decoding } from './runtime.ts';
import { translated } from './translated.ts';
import { typeChecking } from './type-checking.ts';

const GROUPS: Record<string, Group> = {
  generation,
  scaling,
  hotUpdates,
  start,
  compiling,
  publishing,
  translated,
  decoding,
  calls,
  bundles,
  typeChecking,
};

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(GROUPS, name));
if (unknown) throw new Error(`There is no group "${unknown}". The groups are: ${Object.keys(GROUPS).join(', ')}.`);

const cleanUp = isolate();
const rows: Row[] = [];
const remarks: string[] = [];
try {
  for (const [name, group] of Object.entries(GROUPS)) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    console.error(`${Math.round(process.uptime())} s: measuring ${name}`);
    for await (const result of group()) {
      if (typeof result === 'string') remarks.push(result);
      else rows.push(result);
    }
  }
} finally {
  // If a group fails, the rows before it are still worth having.
  const machine = `Measured on ${cpus().length} cores of ${cpus()[0]?.model}, with Node ${process.version}.`;
  console.log([machine, formatTable(rows), ...remarks].join('\n\n'));
  cleanUp();
}
