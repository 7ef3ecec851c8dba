import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

// Each test file gets a scratch folder, empty caches, and none of the developer's settings.
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'move-test-')));
process.env.MOVE_TEST_SCRATCH = scratch;
process.env.MOVE_BINDINGS_CACHE = join(scratch, 'cache');
process.env.MOVE_HOME = join(scratch, 'move-home');
// Git may reach file:// repositories and nothing else.
process.env.GIT_ALLOW_PROTOCOL = 'file';
delete process.env.SUI_NETWORK;
delete process.env.MOVE_OFFLINE;

afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

// A test that would reach an outside host fails instead.
const realFetch = globalThis.fetch;
globalThis.fetch = (input, init) => {
  const { protocol, hostname } = new URL(input.url ?? input);
  if (protocol.startsWith('http') && !['127.0.0.1', 'localhost'].includes(hostname)) {
    throw new Error(`A test tried to reach ${hostname}.`);
  }
  return realFetch(input, init);
};
