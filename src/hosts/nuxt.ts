import type { Options } from '../config/options.ts';
import { Project } from '../project/project.ts';
import { syncTypes } from '../project/sync-types.ts';
import { relativePath } from '../support/files.ts';
import { buildHooks } from './build.ts';
import { buildError } from './errors.ts';
import { standardErrorLog, textOfError } from './module-reply.ts';
import { PLUGIN_NAME } from './virtual-modules.ts';
import { vitePlugins } from './vite-plugins.ts';

export type { Options };

/** The parts of Nuxt that are used. Its kit is not imported, so that it is no dependency of ours. */
interface Nuxt {
  options: {
    rootDir: string;
    buildDir: string;
    dev: boolean;
    move?: Options;
    vite: { plugins?: unknown[] };
  };
  hook(name: 'nitro:config', handler: (config: NitroConfig) => void): void;
  hook(name: 'prepare:types', handler: (types: Types) => Promise<void>): void;
}

interface NitroConfig {
  rollupConfig?: { plugins?: unknown };
  typescript?: { tsConfig?: TsConfig };
}

interface TsConfig {
  include?: string[];
}

interface Types {
  tsConfig: TsConfig;
  /** From Nuxt 4. */
  sharedTsConfig?: TsConfig;
}

/** Lets a Nuxt app's pages and server routes import Move modules. The options go under `move` in its config. */
export default function moveModule(inlineOptions: Options, instance: unknown): void {
  const nuxt = instance as Nuxt;
  const { rootDir: root, buildDir, dev: isDev, vite } = nuxt.options;
  const options = { ...nuxt.options.move, ...inlineOptions };
  const log = standardErrorLog();
  const openProject = (): Project => {
    try {
      return new Project(options, { root, log, production: !isDev });
    } catch (error) {
      throw buildError(error);
    }
  };
  const { dts } = openProject().config;
  const includeTypes = (tsConfig: TsConfig | undefined, folder: string): void => {
    if (dts && tsConfig) tsConfig.include = [...(tsConfig.include ?? []), relativePath(folder, dts)];
  };

  // Nuxt renders with a second Vite server, and only one may publish.
  const plugins = vitePlugins(options, { root, isAuxiliary: ({ build }) => Boolean(build.ssr) });
  vite.plugins = [...(vite.plugins ?? []), ...plugins];

  nuxt.hook('nitro:config', (nitro) => {
    // The pages' server or build writes the types.
    const hooks = buildHooks({ ...options, dts: false }, () => ({ root, modulesRoot: root, sink: log, isDev }));
    nitro.rollupConfig ??= {};
    nitro.rollupConfig.plugins = [{ name: PLUGIN_NAME, ...hooks }, nitro.rollupConfig.plugins ?? []].flat();
    nitro.typescript ??= {};
    nitro.typescript.tsConfig ??= {};
    includeTypes(nitro.typescript.tsConfig, buildDir);
  });

  nuxt.hook('prepare:types', async ({ tsConfig, sharedTsConfig }) => {
    includeTypes(tsConfig, buildDir);
    includeTypes(sharedTsConfig, buildDir);
    const project = openProject();
    try {
      // `nuxt prepare` runs on install, which a Move error must not fail.
      for (const error of await syncTypes(project)) log.warn(error);
    } catch (error) {
      log.warn(textOfError(error));
    } finally {
      await project.close();
    }
  });
}

moveModule.getMeta = async (): Promise<{ name: string; configKey: string }> => ({
  name: `${PLUGIN_NAME}/nuxt`,
  configKey: 'move',
});
