import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { generateFromPackageSummary } from '@mysten/codegen';

const [out, ...names] = process.argv.slice(2) as [string, ...string[]];
rmSync(out, { recursive: true, force: true });
const start = performance.now();
for (const name of names) {
  const pkg = { package: `@local-pkg/${name}`, packageName: name, path: resolve(name) };
  await generateFromPackageSummary({ package: pkg, prune: true, outputDir: resolve(out), importExtension: '.ts' });
}
console.log(JSON.stringify({ milliseconds: performance.now() - start }));
