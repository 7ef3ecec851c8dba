// The entry of `node --import vite-plugin-sui-move/register`.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CONFIG_FILE } from '../config/config.ts';
import { registerMoveHooks } from './node-hooks.ts';

/** The nearest folder that is an app, so that a script may be started from any folder in it. */
function appFolder(folder: string): string {
  if (['package.json', CONFIG_FILE].some((name) => existsSync(join(folder, name)))) return folder;
  return dirname(folder) === folder ? process.cwd() : appFolder(dirname(folder));
}

registerMoveHooks({ directory: appFolder(process.cwd()) });
