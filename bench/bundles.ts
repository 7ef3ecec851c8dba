import assert from 'node:assert/strict';
import { writeFiles } from '../test/support/files.ts';
import { bundleOfOneCall } from '../test/support/size.ts';
import { commandsOf } from '../test/support/transactions.ts';
import { load, madeApp } from './apps.ts';
import { generateBoth } from './commands.ts';
import type { Row } from './measure.ts';

const SWAP = { typeArguments: ['u8', 'u16'], arguments: ['0x1', '0x2', 5, '0x3'] };

const CALLS = [
  { what: 'a swap', name: 'trade_0', options: SWAP },
  { what: 'a price query', name: 'midPrice', options: { ...SWAP, arguments: ['0x1'] } },
  {
    what: 'a call with a string, a vector and an option',
    name: 'rename',
    options: { ...SWAP, arguments: ['0x1', 'name', ['a'], null] },
  },
  {
    what: 'a call with a parameter of type `T`',
    name: 'tag',
    options: { typeArguments: ['u8', 'u16', '0x9::a::B'], arguments: ['0x1', '0x2'] },
  },
];

/** What an app takes from each of two modules. */
const MANY = [...Array.from({ length: 10 }, (_, number) => `trade_${number}`), 'Pool', 'Order', 'Traded'];

interface Bundle {
  what: string;
  /** The first is called with `options`, and both sides must agree on that call. */
  names: string[];
  options: object;
  from: { ours: string; theirs: string };
}

async function compare(root: string, { what, names, options, from }: Bundle): Promise<Row> {
  const measure = async (specifier: string): Promise<{ gzipped: number; commands: string[] }> => {
    const { file, gzipped } = await bundleOfOneCall(root, names.join(), specifier);
    return { gzipped, commands: commandsOf((await load(root, file))[names[0]]({ package: '0xa', ...options })) };
  };
  const ours = await measure(from.ours);
  const theirs = await measure(from.theirs);
  assert.deepEqual(ours.commands, theirs.commands);
  const work = `Bundle ${what}, gzipped`;
  return { work, unit: 'B', ours: [ours.gzipped], beside: '@mysten/codegen', theirs: [theirs.gzipped] };
}

export async function* bundles(): AsyncGenerator<Row> {
  const root = madeApp(2);
  await generateBoth(root);
  const from = { ours: 'move:made/m1', theirs: './theirs/made/m1.ts' };
  for (const { what, name, options } of CALLS) yield await compare(root, { what, names: [name], options, from });

  const renamed = MANY.map((name) => `${name} as m0_${name}`);
  const both = (m1: string): string =>
    `export { ${MANY} } from '${m1}';\nexport { ${renamed} } from '${m1.replace('m1', 'm0')}';`;
  writeFiles(root, { 'many-ours.js': both(from.ours), 'many-theirs.js': both(from.theirs) });
  yield await compare(root, {
    what: '20 calls and 6 types',
    names: [...MANY, ...MANY.map((name) => `m0_${name}`)],
    options: SWAP,
    from: { ours: './many-ours.js', theirs: './many-theirs.js' },
  });
}
