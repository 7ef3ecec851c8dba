import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { createApp, FIXTURES } from '../support/files.ts';
import { SHOP_FILES } from '../support/shop.ts';

// The sample is there to be read in review. After a change to the output, update it with `vitest -u`.
test('the committed sample is what `generate` writes today', async () => {
  const root = createApp(SHOP_FILES);
  const { code, output } = await runCli(root, ['generate', '--out', 'out'], { MOVE_OFFLINE: '1' });
  expect(code, output).toBe(0);
  const names = readdirSync(join(root, 'out/shop')).filter((name) => /\.(js|d\.ts)$/.test(name));
  for (const name of names) {
    await expect(readFileSync(join(root, 'out/shop', name), 'utf8')).toMatchFileSnapshot(
      join(FIXTURES, 'sample', name),
    );
  }
  expect(names).toEqual(expect.arrayContaining(['index.js', 'store.js', 'store.d.ts']));
});
