import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { rollup } from 'rollup';
import move from 'vite-plugin-sui-move/rollup';
import { createApp } from './files.ts';

/**
 * Bundles `code` with Rollup and the plugin, leaving the SDK and the runtime as imports.
 * It is offline and does not compile unless `options` says otherwise.
 */
export async function bundle(code, options) {
  const app = createApp({ 'entry.js': code });
  const logs = [];
  const build = await rollup({
    input: join(app, 'entry.js'),
    external: [/^@mysten\//, /^vite-plugin-sui-move\//],
    plugins: [move({ offline: true, compile: false, dts: false, ...options })],
    onLog: (_level, log) => logs.push(log.message),
  });
  try {
    const file = join(app, 'bundle.js');
    const { output } = await build.write({ file, format: 'es' });
    return { file, code: output[0].code, logs };
  } finally {
    await build.close();
  }
}

/** `importBindings({ pool: 'move:amm/pool' }, { root })` gives `{ pool }`, as an app would get it. */
export async function importBindings(imports, options) {
  const code = Object.entries(imports).map(([name, from]) => `export * as ${name} from ${JSON.stringify(from)};`);
  const { file } = await bundle(code.join('\n'), options);
  return import(pathToFileURL(file).href);
}

/** Builds the imports, and gives the message that the build fails with. */
export async function buildError(imports, options) {
  const code = [imports].flat().map((from, index) => `export * as m${index} from ${JSON.stringify(from)};`);
  return bundle(code.join('\n'), options).then(
    () => 'The build succeeded.',
    (error) => error.message,
  );
}

/** A package's ids as `{ network: '0xb' }`, or `'0xb from 0xa'` where it was upgraded. */
export async function idsOf(name, options) {
  const { ids } = await importBindings({ ids: `move:${name}` }, options);
  const short = (id) => `0x${BigInt(id).toString(16)}`;
  const describe = ({ packageId, originalId }) => [...new Set([packageId, originalId])].map(short).join(' from ');
  return Object.fromEntries(Object.entries(ids.packageIds).map(([network, entry]) => [network, describe(entry)]));
}
