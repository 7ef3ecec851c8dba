import type { Options } from '../config/options.ts';
import { buildHooks } from './build.ts';
import { PLUGIN_NAME } from './virtual-modules.ts';

export type { Options };

/** Lets Rollup and Rolldown import Move modules. The type names neither, so that only one need be installed. */
export default function move(options?: Options): { name: string } {
  // The command line reads the options from `api`.
  const plugin = { name: PLUGIN_NAME, api: { options }, ...buildHooks(options, () => ({ root: process.cwd() })) };
  return plugin;
}
