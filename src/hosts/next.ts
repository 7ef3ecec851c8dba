import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readConfig } from '../config/config.ts';
import type { Options } from '../config/options.ts';
import { PREFIX } from '../model/target.ts';
import { GENERATED_FOLDER } from '../project/type-files.ts';
import { digestOf, relativePath } from '../support/files.ts';
import { buildError } from './errors.ts';
import { ensureSession } from './next-process.ts';
import { NEXT_INFO_PHASE, NEXT_OPTIONS } from './read-config.ts';

export type { Options };

type ConfigFunction<Config> = (phase: string, context: { defaultConfig: Config }) => Config | Promise<Config>;

/** The parts of Next's config that are changed. */
interface NextConfig {
  distDir?: string;
  turbopack?: { resolveAlias?: object; rules?: object };
  webpack?: ((config: WebpackConfig, context: WebpackContext) => WebpackConfig) | null;
}

interface WebpackConfig {
  plugins: unknown[];
  module: { rules: unknown[] };
}

interface WebpackContext {
  webpack: {
    NormalModuleReplacementPlugin: new (pattern: RegExp, replace: (data: { request: string }) => void) => unknown;
  };
}

const DEV_PHASE = 'phase-development-server';
/** `next start` and Jest read the config too, and bundle nothing. */
const BUNDLING_PHASES = [DEV_PHASE, 'phase-production-build', 'phase-analyze'];
const STUB_NAME = 'import.move-bindings';
const LOADER = fileURLToPath(new URL('../hosts/next-loader.js', import.meta.url));

/** Lets a Next.js app import Move modules, with Turbopack or webpack: `export default withMove(nextConfig)`. */
export default function withMove<Config extends object>(
  nextConfig?: Config | Promise<Config> | ConfigFunction<Config>,
  options?: Options,
): (phase: string, context: { defaultConfig: Config }) => Promise<Config> {
  const root = folderOfCallingConfig() ?? process.cwd();
  const configure: ReturnType<typeof withMove<Config>> = async (phase, context) => {
    const given = (await (typeof nextConfig === 'function' ? nextConfig(phase, context) : nextConfig)) ?? {};
    if (phase === NEXT_INFO_PHASE) return { ...given, [NEXT_OPTIONS]: options ?? {} } as Config;
    if (!BUNDLING_PHASES.includes(phase)) return given as Config;
    const isDev = phase === DEV_PHASE;
    const stub = stubOf(root, phase, given);
    await ensureSession({ root, options, isDev, stub, identity: identityOf(root, options) });
    return withLoader(given, root, stub) as Config;
  };
  // A wrapper that takes only objects would copy nothing from a function, and lose the whole config in silence.
  return Object.defineProperty(configure, 'withMove', {
    enumerable: true,
    get() {
      throw new Error(
        'withMove gives a function, which this wrapper does not take. Write withMove(withOther(config)).',
      );
    },
  });
}

/** `next dev apps/web` keeps the working directory, and Next tells a config nothing of where it lies. */
function folderOfCallingConfig(): string | undefined {
  const file = /(?:\(|at (?:async )?)([^(\n]*next\.config\.[\w.]+)[?:]/.exec(new Error().stack ?? '')?.[1];
  return file && dirname(file.startsWith('file:') ? fileURLToPath(file) : file);
}

/**
 * The one file that every `move:` import resolves to, with the import in its query. A build beside a dev server has its
 * own. It lies as deep as virtual modules do, so that their source maps hold for it.
 */
function stubOf(root: string, phase: string, { distDir }: NextConfig): string {
  const name = phase === DEV_PHASE ? 'dev' : 'build';
  return join(root, GENERATED_FOLDER, 'next', distDir ? `${name}-${digestOf(distDir).slice(0, 8)}` : name, STUB_NAME);
}

/** It differs when a session would answer differently. Bad options are refused here, before Next starts. */
function identityOf(root: string, options: Options | undefined): string {
  try {
    readConfig(options, root);
  } catch (error) {
    throw buildError(error);
  }
  return digestOf(JSON.stringify([root, options, process.env.SUI_NETWORK, process.env.MOVE_OFFLINE]));
}

function withLoader(config: NextConfig, root: string, stub: string): NextConfig {
  return {
    ...config,
    turbopack: {
      ...config.turbopack,
      resolveAlias: { ...config.turbopack?.resolveAlias, [`${PREFIX}*`]: `./${relativePath(root, stub)}?*` },
      rules: { ...config.turbopack?.rules, [STUB_NAME]: { loaders: [LOADER], as: '*.js' } },
    },
    webpack(webpackConfig, context) {
      // An alias would come too late: webpack takes `move:` for the scheme of a URL.
      const replacement = new context.webpack.NormalModuleReplacementPlugin(new RegExp(`^${PREFIX}`), (data) => {
        data.request = `${stub}?${data.request.slice(PREFIX.length)}`;
      });
      webpackConfig.plugins.push(replacement);
      webpackConfig.module.rules.push({ test: (file: string) => file.endsWith(STUB_NAME), loader: LOADER });
      return config.webpack ? config.webpack(webpackConfig, context) : webpackConfig;
    },
  };
}
