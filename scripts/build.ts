import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
// Types are checked by `npm run typecheck`.
execFileSync(process.execPath, ['node_modules/typescript-7/bin/tsc', '--noCheck'], { stdio: 'inherit' });
await import('./framework-snapshot.ts');
chmodSync('dist/cli/bin.js', 0o755);
