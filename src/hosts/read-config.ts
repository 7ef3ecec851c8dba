import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Options } from '../config/options.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { debug } from '../support/debug.ts';
import type { Log } from '../support/log.ts';
import { readText } from '../support/text.ts';
import { findHostConfigs, type HostConfig, type HostName, namedHostConfig } from './host-configs.ts';
import { PLUGIN_NAME } from './virtual-modules.ts';

/** What a host hands to a project. */
export interface AppSettings {
  /** Stands in for the `root` option. */
  root: string;
  options: Options | undefined;
}

/** Where `withMove` leaves its options in a Next.js config. A symbol survives the wrappers of other plugins. */
export const NEXT_OPTIONS: unique symbol = Symbol.for(`${PLUGIN_NAME}/next`);
export const NEXT_INFO_PHASE = 'phase-info';

/** Each loads the file as its host would, with the app's own copy of the host. `options` is set if the plugin is there. */
const READERS: Record<HostName, (config: HostConfig) => Promise<AppSettings>> = {
  next: readNext,
  nuxt: readNuxt,
  async astro({ file, root }) {
    const config = await loadWithVite<{ root?: string | URL; vite?: { plugins?: unknown } }>(file, 'astro');
    const ownRoot = config.root instanceof URL ? fileURLToPath(config.root) : config.root;
    return { root: resolve(root, ownRoot ?? ''), options: await optionsAmong(config.vite?.plugins) };
  },
  vite: readVite,
  vitest: readVite,
  rollup: readRollup,
  rolldown: readRollup,
};

/** The root and the options that the app's host gives the plugin, so that commands and scripts agree with it. */
export async function readAppSettings(directory: string, log: Log, configFile?: string): Promise<AppSettings> {
  if (configFile !== undefined) return read(namedHostConfig(directory, configFile));
  const configs = findHostConfigs(directory);
  let root = directory;
  for (const config of configs) {
    const namesPlugin = readText(config.file)?.includes(PLUGIN_NAME);
    // To load a config is to run it. Vite's is loaded in any case, for its root.
    if (!namesPlugin && config.host !== 'vite') continue;
    try {
      const settings = await read(config);
      if (settings.options) return settings;
      if (config === configs[0]) root = settings.root;
    } catch (error) {
      if (namesPlugin && isTheApp(config, directory)) throw error;
      log.warn(`${messageOf(error)} It is passed over${namesPlugin ? ', with any options in it' : ''}.`);
    }
  }
  return { root, options: undefined };
}

/** Not a config for tests or for a bundler's own command line, nor one for a Vite that the app does not have. */
function isTheApp({ host, file }: HostConfig, directory: string): boolean {
  if (host !== 'vite') return host === 'next' || host === 'nuxt' || host === 'astro';
  return Boolean(locate('vite/package.json', file) || readText(join(directory, 'package.json'))?.includes('"vite"'));
}

async function read(config: HostConfig): Promise<AppSettings> {
  try {
    const settings = await READERS[config.host](config);
    debug('read %s: the root is %s, and the options are %j', config.file, settings.root, settings.options);
    return settings;
  } catch (cause) {
    throw new MoveError(`${config.file} could not be loaded: ${messageOf(cause).split('\n')[0]}`, { cause });
  }
}

async function readVite({ host, file, root }: HostConfig): Promise<AppSettings> {
  const config = await loadWithVite<{ root?: string; plugins?: unknown }>(file, host);
  return { root: resolve(root, config.root ?? ''), options: await optionsAmong(config.plugins) };
}

async function readRollup({ file, root }: HostConfig): Promise<AppSettings> {
  const configs = [await evaluated<{ plugins?: unknown }>(await defaultOf(file), {})].flat();
  return { root, options: await optionsAmong(configs.map(({ plugins }) => plugins)) };
}

async function readNext({ file, root }: HostConfig): Promise<AppSettings> {
  // Next's loader also reads the `.env` files, where `SUI_NETWORK` may be set.
  const loader = locate('next/dist/server/config.js', file);
  const exported = loader
    ? await createRequire(file)(loader).default(NEXT_INFO_PHASE, root, { rawConfig: true })
    : await defaultOf(file);
  const config = await evaluated<{ [NEXT_OPTIONS]?: Options }>(exported.default ?? exported, NEXT_INFO_PHASE, {
    defaultConfig: {},
  });
  return { root, options: config[NEXT_OPTIONS] };
}

async function readNuxt({ file, root }: HostConfig): Promise<AppSettings> {
  const kit = locate('nuxt/kit', file);
  // Nuxt provides this global when it loads the file itself.
  if (!kit) Object.assign(globalThis, { defineNuxtConfig: (config: unknown) => config });
  const config: {
    rootDir?: string;
    srcDir?: string;
    modules?: unknown[];
    move?: Options;
    vite?: { plugins?: unknown };
  } = kit ? await (await import(pathToFileURL(kit).href)).loadNuxtConfig({ cwd: root }) : await defaultOf(file);
  const entry = config.modules?.map((module) => [module].flat()).find(([name]) => name === `${PLUGIN_NAME}/nuxt`);
  if (entry) return { root: config.rootDir ?? root, options: { ...config.move, ...(entry[1] as Options) } };
  // Without the module, the Vite plugin has Vite's root.
  return { root: config.srcDir ?? root, options: await optionsAmong(config.vite?.plugins) };
}

/** Vite knows how to load a config in TypeScript. Under pnpm, only `host` may be able to reach it. */
async function loadWithVite<Config>(file: string, host: HostName): Promise<Config> {
  const manifest = locate('vite/package.json', locate(`${host}/package.json`, file) ?? file);
  const environment = { command: 'build', mode: 'production' } as const;
  if (!manifest) return evaluated(await defaultOf(file), environment);
  const vite: typeof import('vite') = await import(new URL('dist/node/index.js', pathToFileURL(manifest)).href);
  return (await vite.loadConfigFromFile(environment, file, undefined, 'silent'))?.config as Config;
}

function locate(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

async function defaultOf(file: string): Promise<object> {
  return (await import(pathToFileURL(file).href)).default;
}

/** A config is an object, a promise of one, or a function that gives either. */
async function evaluated<Config>(exported: unknown, ...args: unknown[]): Promise<Config> {
  return typeof exported === 'function' ? exported(...args) : (exported as Config);
}

/** `plugins` may nest arrays and promises. A plugin that was given no options counts as having empty ones. */
async function optionsAmong(plugins: unknown): Promise<Options | undefined> {
  const value = await plugins;
  if (Array.isArray(value)) return (await Promise.all(value.map(optionsAmong))).find(Boolean);
  const plugin = value as { name?: string; api?: { options?: Options } } | null | undefined;
  return plugin?.name === PLUGIN_NAME ? (plugin.api?.options ?? {}) : undefined;
}
