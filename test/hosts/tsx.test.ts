import { expect, test } from 'vitest';
import { counter, installApp, succeed } from './app.ts';
import { FULL_USE, fullReport } from './framework.ts';

const REGISTER = ['--import', 'vite-plugin-sui-move/register'];

test('tsx runs ES modules and CommonJS, whichever loader comes first', async () => {
  const script = `${FULL_USE}\nenum OnlyTsxRuns { This }\nconsole.log(report);`;
  const root = await installApp(
    {
      ...counter('move'),
      'move-bindings.toml': 'packages.counter = { local = "move", ids.devnet.packageId = "0xd0" }',
      'main.mts': script,
      'main.cts': script,
    },
    ['tsx@4', '@mysten/sui'],
  );
  for (const file of ['main.mts', 'main.cts']) {
    expect(await succeed(root, 'node_modules/.bin/tsx', [...REGISTER, file])).toBe(fullReport());
    expect(await succeed(root, 'node', [...REGISTER, '--import', 'tsx', file])).toBe(fullReport());
  }
});
