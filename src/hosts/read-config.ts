import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Options } from '../config/options.ts';
import { PLUGIN_NAME } from './virtual-modules.ts';

/** The root and the plugin's options in a Vite config. It uses the app's own Vite, which knows how to load a config in TypeScript. */
export async function readViteConfig(
  file: string,
): Promise<{ root: string | undefined; options: Options | undefined }> {
  const manifest = createRequire(file).resolve('vite/package.json');
  const vite: typeof import('vite') = await import(new URL('dist/node/index.js', pathToFileURL(manifest)).href);
  const loaded = await vite.loadConfigFromFile({ command: 'build', mode: 'production' }, file, undefined, 'silent');
  const plugins = await flatten(loaded?.config.plugins);
  return { root: loaded?.config.root, options: plugins.find(({ name }) => name === PLUGIN_NAME)?.api?.options };
}

async function flatten(option: unknown): Promise<{ name?: string; api?: { options?: Options } }[]> {
  const value = await option;
  if (Array.isArray(value)) return (await Promise.all(value.map(flatten))).flat();
  return value ? [value] : [];
}
