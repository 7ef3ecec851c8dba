import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundles } from './bundles.ts';
import { hotUpdates, start } from './dev-server.ts';
import { generation, scaling } from './generation.ts';
import { formatRow, TABLE_HEAD } from './measure.ts';
import { calls, decoding } from './runtime.ts';
import { typeChecking } from './type-checking.ts';

const GROUPS = { generation, scaling, hotUpdates, start, decoding, calls, bundles, typeChecking };

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(GROUPS, name));
if (unknown) throw new Error(`There is no group "${unknown}". The groups are: ${Object.keys(GROUPS).join(', ')}.`);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'move-bench-')));
Object.assign(process.env, {
  MOVE_TEST_SCRATCH: scratch,
  MOVE_BINDINGS_CACHE: join(scratch, 'cache'),
  MOVE_HOME: join(scratch, 'move'),
  MOVE_OFFLINE: '1',
});
try {
  console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}\n\n${TABLE_HEAD}`);
  for (const [name, group] of Object.entries(GROUPS)) {
    if (chosen.length === 0 || chosen.includes(name)) for await (const row of group()) console.log(formatRow(row));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
