import type { InlineConfig, Plugin } from 'vite';
import type { Project } from '../project/project.ts';
import type { SetupLoader } from '../publish/setup.ts';
import { PLUGIN_NAME, VirtualModules } from './virtual-modules.ts';

/** The parts of an app's Vite config that decide what its modules mean. */
type AppConfig = Pick<InlineConfig, 'mode' | 'define' | 'envDir' | 'envPrefix' | 'resolve'>;

/**
 * Loads `setup` in a Vite server of its own, which lives for that one run. In the app's server the module could meet
 * ids from before the publish, and frameworks reload the page when a module that only the server imports changes.
 */
export function loadWithVite(project: Project, appConfig: () => AppConfig | Promise<AppConfig>): SetupLoader {
  return async (file, use) => {
    const { root } = project.config;
    const { mode = 'development', define = {}, envDir = root, envPrefix = 'VITE_', resolve } = await appConfig();
    const server = await (await import('vite')).createServer({
      ...{ root, mode, define, envDir, envPrefix },
      configFile: false,
      logLevel: 'silent',
      appType: 'custom',
      publicDir: false,
      css: { postcss: {} },
      resolve: { alias: resolve?.alias ?? [], tsconfigPaths: resolve?.tsconfigPaths ?? false },
      server: { middlewareMode: true, watch: null, ws: false },
      optimizeDeps: { noDiscovery: true, include: [] },
      plugins: [bindingsPlugin(project)],
    });
    try {
      return await use(await server.ssrLoadModule(file));
    } catch (error) {
      if (error instanceof Error) server.ssrFixStacktrace(error);
      throw error;
    } finally {
      await server.close();
    }
  };
}

/** The app's config, for a command that has no server. */
export async function appConfigIn(file: string): Promise<AppConfig> {
  const { loadConfigFromFile } = await import('vite');
  return (await loadConfigFromFile({ command: 'serve', mode: 'development' }, file, undefined, 'silent'))?.config ?? {};
}

function bindingsPlugin(project: Project): Plugin {
  const ids = new VirtualModules(project.config.root);
  return {
    name: `${PLUGIN_NAME}:setup`,
    enforce: 'pre',
    resolveId: (source) => ids.resolve(source),
    async load(id) {
      const target = ids.targetOf(id);
      return target && ids.loaded(target, await project.script(target));
    },
  };
}
