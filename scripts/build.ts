import { execFileSync } from 'node:child_process';
import { chmodSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const NODE_ENTRIES = [
  ...['vite', 'rollup', 'next', 'nuxt', 'register'].map((name) => `hosts/${name}`),
  ...['next-loader', 'next-worker', 'node-worker'].map((name) => `hosts/${name}`),
  'cli/bin',
  'compiler/worker',
];

/** Only `init` uses it. Installed, it would bring 5 MB of types and maps. */
const PARSER = '@babel/parser';
/** The runtime must import only `@mysten/*`, so that `generate --standalone` can copy it. */
const HASHES = '@noble/hashes';

const licenceOf = (name: string): string =>
  `This holds code from ${name}.\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
// Types are checked by `npm run typecheck`.
execFileSync(process.execPath, ['node_modules/typescript-7/bin/tsc', '--noCheck'], { stdio: 'inherit' });

// Node loads one file several times faster than ninety, and every start of a dev server waits for that.
for (const file of globSync('dist/**/*.js', { exclude: ['dist/runtime/**'] })) rmSync(file);
await build({
  input: Object.fromEntries(NODE_ENTRIES.map((entry) => [entry, `src/${entry}.ts`])),
  platform: 'node',
  external: (id, _importer, isResolved) => !isResolved && !id.endsWith('.ts') && id !== PARSER,
  // Code finds files from `import.meta.url`, so a chunk lies as deep as its sources do.
  output: { dir: 'dist', chunkFileNames: 'chunks/[name].js' },
});
writeFileSync('dist/chunks/NOTICE', licenceOf(PARSER));

for (const file of globSync('dist/runtime/**/*.js')) {
  if (!readFileSync(file, 'utf8').includes(`'${HASHES}/`)) continue;
  await build({
    input: file,
    external: (id, importer, isResolved) =>
      !isResolved && !id.startsWith(HASHES) && !importer?.includes('node_modules'),
    output: { file, postBanner: `/* ${licenceOf(HASHES)}*/` },
  });
}

await import('./framework-snapshot.ts');
chmodSync('dist/cli/bin.js', 0o755);
