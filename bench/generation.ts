import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { axelarPackages } from '../test/support/axelar.ts';
import { createApp } from '../test/support/files.ts';
import { ladderOfPackages } from '../test/support/graphs.ts';
import { commandsOf } from '../test/support/transactions.ts';
import { load, madeApp } from './apps.ts';
import { generateOurs, generateTheirs, prepareTheirs } from './commands.ts';
import { inTurn, type Row } from './measure.ts';

/** Axelar's packages that need nothing from git. */
const AXELAR = [
  'abi',
  'axelar_gateway',
  'example',
  'gas_service',
  'governance',
  'interchain_token',
  'its',
  'operators',
  'relayer_discovery',
  'utils',
  'version_control',
];

/** A call that both sides' bindings must agree on. */
interface Probe {
  module: string;
  name: string;
  options: object;
}

async function againstCodegen(work: string, root: string, names: string[], probe: Probe): Promise<Row> {
  await prepareTheirs(root, names);
  const samples = await inTurn(
    5,
    () => generateOurs(root, names).milliseconds,
    () => generateTheirs(root).milliseconds,
    1,
  );
  const commands = async (path: string): Promise<string[]> =>
    commandsOf((await load(root, path))[probe.name]({ package: '0xa', ...probe.options }));
  assert.deepEqual(await commands(`ours/${probe.module}.js`), await commands(`theirs/${probe.module}.ts`));
  return { work, unit: 'ms', beside: '@mysten/codegen', ...samples };
}

export async function* generation(): AsyncGenerator<Row> {
  const axelar = createApp();
  cpSync(axelarPackages(), axelar, { recursive: true });
  yield await againstCodegen(`Generate ${AXELAR.length} Axelar packages`, axelar, AXELAR, {
    module: 'axelar_gateway/gateway',
    name: 'prepareMessage',
    options: { arguments: ['0x1', 'chain', 'address', [1, 2]] },
  });
  yield await againstCodegen('Generate 40 modules', madeApp(40), ['made'], {
    module: 'made/m39',
    name: 'trade_9',
    options: { typeArguments: ['u8', 'u16'], arguments: ['0x1', '0x2', 5, '0x3'] },
  });
}

export async function* scaling(): AsyncGenerator<Row> {
  const apps = { large: madeApp(400), small: madeApp(40) };
  const rounds = Array.from({ length: 5 }, () => ({
    large: generateOurs(apps.large, ['made']),
    small: generateOurs(apps.small, ['made']),
  }));
  const exported = Object.keys(await load(apps.large, 'ours/made/index.js'));
  assert.equal(exported.filter((name) => /^m\d/.test(name)).length, 400);
  const samples = (cost: 'milliseconds' | 'megabytes'): Pick<Row, 'ours' | 'beside' | 'theirs'> => ({
    ours: rounds.map(({ large }) => large[cost]),
    beside: '40 modules',
    theirs: rounds.map(({ small }) => small[cost]),
  });
  yield { work: 'Generate 400 modules', unit: 'ms', ...samples('milliseconds') };
  yield { work: 'Peak memory to generate 400 modules', unit: 'MB', ...samples('megabytes') };

  const [hundred, ten] = [createApp(ladderOfPackages(100)), createApp(ladderOfPackages(10))];
  const times = await inTurn(
    5,
    () => generateOurs(hundred, []).milliseconds,
    () => generateOurs(ten, []).milliseconds,
  );
  assert.ok((await load(hundred, 'ours/p99/index.js')).m);
  yield { work: 'Generate a graph of 100 packages', unit: 'ms', beside: '10 packages', ...times };
}
