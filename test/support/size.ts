import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import move from 'vite-plugin-sui-move';
import { writeFiles } from './files.ts';

let count = 0;

/** A minified production bundle of one import, with the SDK left out. */
export async function bundleOfOneCall(root, name, from, options = {}) {
  const entry = `one-call-${count++}.js`;
  writeFiles(root, { [entry]: `export { ${name} } from '${from}';` });
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [move({ offline: true, compile: false, dts: false, ...options })],
    build: {
      emptyOutDir: false,
      rollupOptions: {
        input: `${root}/${entry}`,
        external: /^@mysten/,
        preserveEntrySignatures: 'strict',
        output: { entryFileNames: entry },
      },
    },
  });
  return { file: `dist/${entry}`, code: output[0].code, gzipped: gzipSync(output[0].code, { level: 9 }).length };
}
