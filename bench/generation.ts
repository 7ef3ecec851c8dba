import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { axelarPackages } from '../test/support/axelar.ts';
import { createApp } from '../test/support/files.ts';
import { commandsOf } from '../test/support/transactions.ts';
import { inNewProcess, load, madeApp } from './apps.ts';
import { fileWorkAlone, GENERATORS } from './generators.ts';
import { inTurn, type Row } from './measure.ts';
import { writeSummaries } from './summaries.ts';

type Cost = { milliseconds: number; megabytes: number };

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

async function* againstCodegen(
  work: string,
  root: string,
  names: string[],
  [module, name, options]: [string, string, object],
): AsyncGenerator<Row> {
  await writeSummaries(root, names);
  const common = { unit: 'ms', beside: '@mysten/codegen', ratio: 'faster', target: '20x; aim 50x' } as const;
  const [generateOurs, generateTheirs] = [await GENERATORS.ours(), await GENERATORS.theirs()];
  const warm = await inTurn(
    9,
    () => generateOurs(root, names),
    () => generateTheirs(root, names),
    5,
  );
  const copy = fileWorkAlone(root);
  const floor = await inTurn(
    9,
    () => copy(root, names),
    () => generateTheirs(root, names),
  );
  const fresh = (side: string): number => inNewProcess<Cost>('generate.ts', root, side, ...names).milliseconds;
  const cold = await inTurn(
    5,
    () => fresh('ours'),
    () => fresh('theirs'),
  );
  const [ours, theirs] = [await load(root, `ours/${module}.js`), await load(root, `theirs/${module}.ts`)];
  assert.deepEqual(
    commandsOf(ours[name]({ package: '0xa', ...options })),
    commandsOf(theirs[name]({ package: '0xa', ...options })),
  );
  yield { work: `${work}, in a running process`, ...common, ...warm };
  yield { work: `${work}, in a new process`, ...common, ...cold };
  yield { work: `${work}: the reads and writes alone`, ...common, ...floor, target: 'none' };
}

export async function* generation(): AsyncGenerator<Row> {
  const axelar = createApp();
  cpSync(axelarPackages(), axelar, { recursive: true });
  const message = { arguments: ['0x1', 'chain', 'address', [1, 2]] };
  yield* againstCodegen(`Generate ${AXELAR.length} Axelar packages`, axelar, AXELAR, [
    'axelar_gateway/gateway',
    'prepareMessage',
    message,
  ]);
  const trade = { typeArguments: ['u8', 'u16'], arguments: ['0x1', '0x2', 5, '0x3'] };
  yield* againstCodegen('Generate 40 modules', madeApp(40), ['made'], ['made/m39', 'trade_9', trade]);
}

export async function* scaling(): AsyncGenerator<Row> {
  const [large, small] = [madeApp(400), madeApp(40)];
  const costs: [Cost, Cost][] = Array.from({ length: 7 }, () => [
    inNewProcess('generate.ts', large, 'ours'),
    inNewProcess('generate.ts', small, 'ours'),
  ]);
  assert.equal(Object.keys(await load(large, 'ours/made/index.js')).filter((name) => /^m\d/.test(name)).length, 400);
  for (const [what, key, unit] of [
    ['time', 'milliseconds', 'ms'],
    ['added memory', 'megabytes', 'MB'],
  ] as const) {
    const [ours, theirs] = [costs.map(([cost]) => cost[key]), costs.map(([, cost]) => cost[key])];
    yield {
      work: `Generate 400 modules: ${what}`,
      unit,
      ours,
      theirs,
      beside: '40 modules',
      ratio: 'cost',
      target: '13x; aim 10x',
    };
  }
}
