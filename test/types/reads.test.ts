import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { createApp, FIXTURES } from '../support/files.ts';
import { LIBRARY_FILES } from '../support/library.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

test.for([5, 7])('TypeScript %s passes the right reads and fails the wrong ones', async (version) => {
  const uses = readFileSync(join(FIXTURES, 'reads.ts'));
  const root = createApp(
    { ...LIBRARY_FILES, 'src/reads.ts': uses, 'tsconfig.json': tsconfig({ skipLibCheck: true }) },
    ['@tanstack'],
  );
  const { code, output } = await runCli(root, ['sync'], { MOVE_OFFLINE: '1' });
  expect(code, output).toBe(0);
  expect(await typeCheck(root, version)).toBe('');
});
