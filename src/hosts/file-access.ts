import { join, relative, sep } from 'node:path';
import type { ResolvedConfig } from 'vite';
import { isInside, realPath } from '../support/files.ts';
import type { HostError } from './errors.ts';

/**
 * Whether `server.fs.deny` covers the file. Vite's own check cannot be imported: under pnpm, a framework's Vite is out
 * of our reach. Should a later Vite drop its matcher, every file counts as denied.
 */
export function isDenied(config: ResolvedConfig, file: string): boolean {
  const { fsDenyGlob } = config as { fsDenyGlob?: (file: string) => boolean };
  if (!config.server.fs.strict) return false;
  // The file's path is a real one, while a pattern may spell the way through a linked root.
  const throughRoot = join(config.root, relative(realPath(config.root), file));
  return [file, throughRoot].some((path) => fsDenyGlob?.(path.split(sep).join('/')) ?? true);
}

/** Whether the dev server would give the file to a browser that asked for it. */
export function isServed(config: ResolvedConfig, file: string): boolean {
  const { strict, allow } = config.server.fs;
  return !isDenied(config, file) && (!strict || allow.some((folder) => isInside(realPath(folder), file)));
}

/** The error without its lines of source, unless they may be shown. */
export function withFrameIf(mayShow: (file: string) => boolean, error: HostError): HostError {
  return error.id === undefined || mayShow(error.id) ? error : Object.assign(error, { frame: undefined });
}
