import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readIfPresent } from '../support/files.ts';

/** Frameworks come first: a Vite config beside one of theirs is for tests or stories. */
export const HOSTS = ['next', 'nuxt', 'astro', 'vite', 'vitest', 'rollup', 'rolldown'] as const;
export type HostName = (typeof HOSTS)[number];

/** In the order that Vite looks for them. */
const EXTENSIONS = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'];

export interface HostConfig {
  host: HostName;
  file: string;
  /** The host's root, unless the file sets another. */
  root: string;
}

/** The config files of the app in `directory`. */
export function findHostConfigs(directory: string): HostConfig[] {
  return HOSTS.flatMap((host) => {
    const file = configIn(directory, host);
    if (file) return { host, file, root: directory };
    return (host === 'vite' && viteConfigInScripts(directory)) || [];
  });
}

/** A config that the user named. One of an unknown name is taken for Vite's. */
export function namedHostConfig(directory: string, path: string): HostConfig {
  const file = resolve(directory, path);
  const found = findHostConfigs(directory).find((config) => config.file === file);
  if (found) return found;
  const host = HOSTS.find((name) => basename(file).startsWith(`${name}.`)) ?? 'vite';
  // `vite --config web/vite.config.ts` keeps the working directory as its root, and `vite web` does not.
  const hasPage = (folder: string): boolean => existsSync(join(folder, 'index.html'));
  const isBeside = host === 'next' || host === 'nuxt' || (hasPage(dirname(file)) && !hasPage(directory));
  return { host, file, root: isBeside ? dirname(file) : directory };
}

function configIn(directory: string, host: HostName): string | undefined {
  return EXTENSIONS.map((extension) => join(directory, `${host}.config.${extension}`)).find(existsSync);
}

/** The config that a script such as `vite web` or `vite build -c web/vite.config.ts` leads Vite to. */
function viteConfigInScripts(directory: string): HostConfig | undefined {
  const manifest = readIfPresent(join(directory, 'package.json'))?.toString() ?? '';
  for (const [, line = ''] of manifest.matchAll(/["\s&;]vite ([^"&;|]+)/g)) {
    const named = /(?:^| )(?:-c|--config)[ =](\S+)/.exec(line)?.[1];
    const folder = /^(?:(?:dev|serve|build|preview)(?: |$))?([^\s-]\S*)?/.exec(line)?.[1];
    const root = resolve(directory, folder ?? '');
    const file = named === undefined ? configIn(root, 'vite') : resolve(directory, named);
    if (file && existsSync(file)) return { host: 'vite', file, root };
  }
  return undefined;
}
