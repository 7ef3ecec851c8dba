import type { Logger, Plugin, ResolvedConfig, ViteDevServer } from 'vite';
import type { Options } from '../config/options.ts';
import { GENERATED_FOLDER } from '../project/type-files.ts';
import type { Sink } from '../support/log.ts';
import { buildHooks } from './build.ts';
import { DevSession } from './dev-session.ts';
import { ID_FILTER, PLUGIN_NAME, RUNTIME_FILES, SPECIFIER_FILTER } from './virtual-modules.ts';

export type { Options };

/** Lets a Vite app import Move modules: `import * as pool from 'move:amm/pool'`. */
export default function move(options?: Options): Plugin[] {
  return [servePlugin(options), buildPlugin(options)];
}

function servePlugin(options: Options | undefined): Plugin {
  // On a restart the new server starts before the old one closes, and both may hold this plugin.
  const sessions = new WeakMap<ResolvedConfig, DevSession>();
  const sessionOf = ({
    environment,
  }: {
    environment: { getTopLevelConfig(): ResolvedConfig };
  }): DevSession | undefined => sessions.get(environment.getTopLevelConfig());
  const vitestHooks = {
    configureVitest({ project }: { project: { vite: ViteDevServer } }): void {
      const session = sessions.get(project.vite.config);
      if (session) session.modules.runsTests = true;
    },
  };
  return {
    ...vitestHooks,
    name: PLUGIN_NAME,
    apply: 'serve',
    enforce: 'pre',
    // The command line reads the options from here.
    api: { options },
    config: ({ server }) => ({
      // The scanner does not see into generated modules, and a dependency that is found late reloads the page.
      optimizeDeps: { include: runtimeDependencies() },
      ...(server?.watch !== null && { server: { watch: { ignored: [`**/${GENERATED_FOLDER}/**`] } } }),
    }),
    configureServer(server) {
      sessions.set(server.config, new DevSession(server, options, sinkOf(server.config.logger)));
    },
    resolveId: {
      filter: { id: SPECIFIER_FILTER },
      handler(source) {
        return sessionOf(this)?.ids.resolve(source);
      },
    },
    load: {
      filter: { id: ID_FILTER },
      handler(id) {
        return sessionOf(this)?.load(id);
      },
    },
    async closeBundle() {
      await sessionOf(this)?.close();
    },
  };
}

function buildPlugin(options: Options | undefined): Plugin {
  let config: ResolvedConfig;
  const hooks = buildHooks(options, () => ({
    root: config.root,
    modulesRoot: config.root,
    sink: sinkOf(config.logger),
  }));
  const shared = { enforce: 'pre', ...hooks } as const;
  return {
    name: `${PLUGIN_NAME}:build`,
    apply: 'build',
    // A worker is bundled with plugins of its own.
    config: () => ({ worker: { plugins: () => [{ name: `${PLUGIN_NAME}:worker`, ...shared }] } }),
    configResolved(resolved) {
      config = resolved;
    },
    ...shared,
  };
}

/** A linked copy of the plugin is served as source, so then it is the SDK that must be bundled ahead. */
function runtimeDependencies(): string[] {
  if (import.meta.url.includes('/node_modules/')) return [...RUNTIME_FILES.keys(), `${PLUGIN_NAME}/runtime`];
  return ['@mysten/bcs', '@mysten/sui/transactions', '@mysten/sui/utils'];
}

function sinkOf(logger: Logger): Sink {
  return { info: (line) => logger.info(`[move] ${line}`), warn: (line) => logger.warn(`[move] ${line}`) };
}
