import assert from 'node:assert/strict';
import { bundleOfOneCall } from '../test/support/size.ts';
import { commandsOf } from '../test/support/transactions.ts';
import { generateBoth, load, madeApp } from './apps.ts';
import type { Row } from './measure.ts';

const CALLS = {
  trade_0: ['a swap', ['0x1', '0x2', 5, '0x3']],
  midPrice: ['a price query', ['0x1']],
  rename: ['a call with a string, a vector and an option', ['0x1', 'name', ['a'], null]],
  tag: ['a call with a parameter of type `T`', ['0x1', '0x2']],
} as const;

export async function* bundles(): AsyncGenerator<Row> {
  const root = madeApp(2);
  await generateBoth(root);
  for (const [name, [what, values]] of Object.entries(CALLS)) {
    const [ours, theirs] = [
      await bundleOfOneCall(root, name, 'move:made/m1'),
      await bundleOfOneCall(root, name, './theirs/made/m1.ts'),
    ];
    const run = async ({ file }: typeof ours): Promise<string[]> =>
      commandsOf(
        (await load(root, file))[name]({
          package: '0xa',
          typeArguments: ['u8', 'u16', '0x9::a::B'].slice(0, name === 'tag' ? 3 : 2),
          arguments: values,
        }),
      );
    assert.deepEqual(await run(ours), await run(theirs));
    const sizes = { ours: [ours.gzipped], theirs: [theirs.gzipped] };
    yield {
      work: `Bundle ${what}, gzipped`,
      unit: 'B',
      beside: '@mysten/codegen',
      ratio: 'cost',
      target: '2,000 B; aim 1,500 B',
      ...sizes,
    };
  }
}
