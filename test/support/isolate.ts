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
