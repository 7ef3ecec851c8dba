import type { Plugin } from 'vite';
import type { Options } from '../config/options.ts';
import { vitePlugins } from './vite-plugins.ts';

export type { Options };

/** Lets a Vite app import Move modules: `import * as pool from 'move:amm/pool'`. */
export default function move(options?: Options): Plugin[] {
  return vitePlugins(options, {});
}
