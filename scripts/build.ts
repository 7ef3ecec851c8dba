import { execFileSync } from 'node:child_process';
import { chmodSync, globSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const NODE_ENTRIES = ['hosts/vite', 'hosts/rollup', 'cli/bin', 'compiler/worker'];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
// Types are checked by `npm run typecheck`.
execFileSync(process.execPath, ['node_modules/typescript-7/bin/tsc', '--noCheck'], { stdio: 'inherit' });

// Node loads one file several times faster than ninety, and every start of a dev server waits for that.
for (const file of globSync('dist/**/*.js', { exclude: ['dist/runtime/**'] })) rmSync(file);
await build({
  input: Object.fromEntries(NODE_ENTRIES.map((entry) => [entry, `src/${entry}.ts`])),
  platform: 'node',
  external: (id) => !id.endsWith('.ts'),
  // Code finds files from `import.meta.url`, so a chunk lies as deep as its sources do.
  output: { dir: 'dist', chunkFileNames: 'chunks/[name].js' },
});
await import('./framework-snapshot.ts');
chmodSync('dist/cli/bin.js', 0o755);
