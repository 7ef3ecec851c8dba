import nodeModule from 'node:module';
import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { MoveError } from '../model/error.ts';
import { PREFIX, specifierOf, type Target } from '../model/target.ts';
import type { SetupLoader } from '../publish/setup.ts';
import type { NodeReply, NodeWorkerData } from './node-worker.ts';
import type { AppSettings } from './read-config.ts';
import { targetOfImport, VirtualModules } from './virtual-modules.ts';

/** Node's hooks must answer at once, while a project fetches and compiles. So it lives in a worker, and we wait. */
class BlockingProject {
  readonly #channel = new MessageChannel();
  readonly #replies = new Int32Array(new SharedArrayBuffer(4));
  readonly #worker: Worker;

  constructor(app: NodeWorkerData['app']) {
    const workerData: NodeWorkerData = { app, port: this.#channel.port2, replies: this.#replies };
    this.#worker = new Worker(new URL('../hosts/node-worker.js', import.meta.url), {
      workerData,
      transferList: [this.#channel.port2],
      // The flags hold the `--import` that brought us here, and perhaps other loaders.
      execArgv: [],
    });
    this.#worker.unref();
  }

  load(target: Target): NodeReply {
    const before = Atomics.load(this.#replies, 0);
    this.#channel.port1.postMessage(target);
    Atomics.wait(this.#replies, 0, before);
    return receiveMessageOnPort(this.#channel.port1)?.message;
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}

/**
 * Lets `import` and `require` load `move:` modules in this thread, and returns what ends that.
 * With a `query`, only modules whose URL ends in it are served, and it is passed on to the app's files that they import.
 */
export function registerMoveHooks(app: NodeWorkerData['app'], query = ''): () => Promise<void> {
  if (!nodeModule.registerHooks)
    throw new MoveError(`move: imports in Node need version 22.15 or later, and this is ${process.version}.`);
  const ids = new VirtualModules(app.directory);
  let project: BlockingProject | undefined;

  const hooks = nodeModule.registerHooks({
    resolve(specifier, context, next) {
      if (query && !context.parentURL?.endsWith(query)) return next(specifier, context);
      if (specifier.startsWith(PREFIX)) {
        const url = pathToFileURL(ids.idOf(targetOfImport(specifier))).href + query;
        return { url, format: 'module', shortCircuit: true };
      }
      const resolved = next(specifier, context);
      const isAppFile = /^\.\.?\/|^#/.test(specifier) && /^file:[^?]*$/.test(resolved.url);
      return query && isAppFile ? { ...resolved, url: resolved.url + query } : resolved;
    },
    load(url, context, next) {
      const target = url.endsWith(query) && targetAt(url, ids);
      if (!target) return next(url, context);
      project ??= new BlockingProject(app);
      const reply = project.load(target);
      reportToWatchMode(reply.newInputs);
      if ('error' in reply) throw Object.assign(new Error(reply.error), { stack: `Error: ${reply.error}` });
      const map = Buffer.from(JSON.stringify(reply.map)).toString('base64');
      const mapComment = reply.map.mappings ? `//# sourceMappingURL=data:application/json;base64,${map}\n` : '';
      return { format: 'module', source: reply.code + mapComment, shortCircuit: true };
    },
  });
  return async () => {
    hooks.deregister();
    await project?.close();
  };
}

/** When tsx comes before us, it takes the query off an import and puts it on the URL that we gave for the rest. */
function targetAt(url: string, ids: VirtualModules): Target | undefined {
  if (!url.startsWith('file:') || !url.includes('.move')) return undefined;
  const target = ids.targetOf(fileURLToPath(url).split(sep).join('/'));
  // Ours have no value, unlike those that loaders add.
  const movedQuery = /\?\w+(?=&|$)/.exec(url)?.[0];
  return target && movedQuery ? targetOfImport(specifierOf(target) + movedQuery) : target;
}

/** The message by which Node's own loaders tell `node --watch` of a file. One each, as it stops at a file that is missing. */
function reportToWatchMode(paths: string[]): void {
  if (process.env.WATCH_REPORT_DEPENDENCIES) for (const path of paths) process.send?.({ 'watch:require': [path] });
}

let loads = 0;

/** Runs a publish's `setup` module where there is no Vite: afresh each time, with the ids that were just published. */
export function loadWithNode(settings: AppSettings): SetupLoader {
  return async (file, use) => {
    const query = `?move-setup=${++loads}`;
    const unregister = registerMoveHooks({ directory: settings.root, settings }, query);
    try {
      return await use(await import(pathToFileURL(file).href + query));
    } finally {
      await unregister();
    }
  };
}
