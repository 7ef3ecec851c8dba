import type { Logger, Plugin, ResolvedConfig, ViteDevServer } from 'vite';
import type { Options } from '../config/options.ts';
import { PREFIX } from '../model/target.ts';
import { GENERATED_FOLDER } from '../project/type-files.ts';
import type { Sink } from '../support/log.ts';
import { buildHooks } from './build.ts';
import { DevSession } from './dev-session.ts';
import { ID_FILTER, PLUGIN_NAME, RUNTIME_FILES, SPECIFIER_FILTER } from './virtual-modules.ts';

/** What a framework knows, and its Vite config does not say. */
export interface Framework {
  /** The default is Vite's root. */
  root?: string;
  /** Whether this dev server only helps another, which does the publishing. */
  isAuxiliary?(config: ResolvedConfig): boolean;
}

export function vitePlugins(options: Options | undefined, framework: Framework): Plugin[] {
  return [servePlugin(options, framework), buildPlugin(options, framework)];
}

function servePlugin(options: Options | undefined, { root, isAuxiliary = () => false }: Framework): Plugin {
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
    configEnvironment() {
      // Rolldown leaves an import with a scheme alone, and Vite 6 gives this hook no context.
      if (Object(this).meta?.rolldownVersion) return undefined;
      return { optimizeDeps: { esbuildOptions: { plugins: [KEEP_MOVE_IMPORTS] } } };
    },
    configureServer(server) {
      const { config } = server;
      const session = new DevSession(server, options, sinkOf(config.logger), root);
      session.isAuxiliary = isAuxiliary(config);
      sessions.set(config, session);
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

/** For the esbuild of Vite 6 and 7: a dependency is bundled ahead without its `move:` imports, which the server then serves. */
const KEEP_MOVE_IMPORTS = {
  name: PLUGIN_NAME,
  setup(build: { onResolve(options: { filter: RegExp }, resolve: () => { external: true }): void }): void {
    build.onResolve({ filter: new RegExp(`^${PREFIX}`) }, () => ({ external: true }));
  },
};

function buildPlugin(options: Options | undefined, { root }: Framework): Plugin {
  let config: ResolvedConfig;
  const hooks = buildHooks(options, () => ({
    root: root ?? config.root,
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
  if (import.meta.url.includes('/node_modules/'))
    return [...RUNTIME_FILES.keys(), `${PLUGIN_NAME}/runtime`, `${PLUGIN_NAME}/query`];
  return ['@mysten/bcs', '@mysten/sui/transactions', '@mysten/sui/utils'];
}

function sinkOf(logger: Logger): Sink {
  return { info: (line) => logger.info(`[move] ${line}`), warn: (line) => logger.warn(`[move] ${line}`) };
}
