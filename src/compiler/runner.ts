import { Worker } from 'node:worker_threads';
import { MoveError, messageOf } from '../model/error.ts';
import { debug } from '../support/debug.ts';
import { limitFrom, timeLimit } from '../support/limits.ts';
import { SharedWork } from '../support/shared-work.ts';
import { loadWasm } from './wasm.ts';
import type { Job, Reply, Request } from './worker.ts';

/** In MiB. Left alone, WASM takes 4 GiB, and a system that runs short ends the whole process. */
const DEFAULT_MEMORY = 2048;
const GAUGE_INTERVAL = 200;
/** In milliseconds. A job that is no longer wanted gets this long to end by itself, as a new worker costs about as much. */
const GRACE = 100;

/** The compiler itself failed: it says nothing about the user's code. */
export class CompilerCrash extends MoveError {}

/** Runs a job in a worker thread, which starts with the first and is replaced when it breaks. It takes one at a time. */
export class Runner {
  /** Every worker gets the same module, and with it the machine code that those before it have had made. */
  readonly #modules = new SharedWork<WebAssembly.Module, Job['kind']>();
  #worker: Worker | undefined;
  #hasRun = false;
  #isClosed = false;

  get hasRun(): boolean {
    return this.#hasRun;
  }

  /** `signal` ends the job, and its reason is thrown. */
  async run(job: Job, signal?: AbortSignal): Promise<Reply> {
    const wasm = await this.#modules.once(job.kind, () => loadWasm(job.kind));
    if (this.#isClosed) throw new CompilerCrash('The compiler was stopped.');
    signal?.throwIfAborted();
    this.#hasRun = true;
    this.#worker ??= startWorker();
    try {
      return await replyFrom(this.#worker, { ...job, wasm }, signal);
    } catch (cause) {
      debug('compiler worker: dropped, as %s', messageOf(cause));
      await this.stopWorker();
      signal?.throwIfAborted();
      throw new CompilerCrash(`The Move compiler was stopped: ${messageOf(cause)}.`, { cause });
    }
  }

  async stopWorker(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.stopWorker();
  }
}

/** Fails if the worker ends, goes over a limit, or is no longer waited for. It may then still be running. */
async function replyFrom(worker: Worker, request: Request, signal: AbortSignal | undefined): Promise<Reply> {
  const time = timeLimit('MOVE_COMPILE_TIMEOUT', request.kind === 'test' ? 1800 : 120);
  const memory = limitFrom('MOVE_COMPILE_MEMORY', DEFAULT_MEMORY);
  const { promise, resolve, reject } = Promise.withResolvers<Reply>();
  const onExit = (): void => reject(new Error('it exited'));
  const onAbort = (): void => void setTimeout(() => reject(signal?.reason), GRACE).unref();
  // The timer also keeps the process alive while the job runs; an idle worker does not.
  const timer = setTimeout(
    () => reject(new Error(`it ran over ${time / 1000} s, the limit that MOVE_COMPILE_TIMEOUT sets`)),
    time,
  );
  const gauge = setInterval(async () => {
    if ((await wasmBytesOf(worker)) > memory * 2 ** 20)
      reject(new Error(`it took over ${memory} MiB, the limit that MOVE_COMPILE_MEMORY sets`));
  }, GAUGE_INTERVAL);
  signal?.addEventListener('abort', onAbort);
  worker.once('message', resolve).once('error', reject).once('exit', onExit).postMessage(request);
  try {
    return await promise;
  } finally {
    clearTimeout(timer);
    clearInterval(gauge);
    signal?.removeEventListener('abort', onAbort);
    worker.off('message', resolve).off('error', reject).off('exit', onExit).unref();
  }
}

function startWorker(): Worker {
  debug('compiler worker: started');
  const worker = new Worker(new URL('../compiler/worker.js', import.meta.url), {
    // The host's flags, such as a test runner's loaders, are not meant for it.
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: 2048, stackSizeMb: 16 },
  });
  // An error between jobs must not end the host.
  return worker.on('error', () => {});
}

/** `resourceLimits` covers only the JavaScript heap. Node can tell from 22.16 on, and not once the worker has ended. */
async function wasmBytesOf(worker: Worker): Promise<number> {
  try {
    return (await worker.getHeapStatistics()).external_memory;
  } catch {
    return 0;
  }
}
