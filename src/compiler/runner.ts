import { Worker } from 'node:worker_threads';
import { MoveError, messageOf } from '../model/error.ts';
import { limitFrom, timeLimit } from '../support/limits.ts';
import { SharedWork } from '../support/shared-work.ts';
import type { Job, Reply } from './worker.ts';

/** In MiB. Left alone, WASM takes 4 GiB, and a system that runs short ends the whole process. */
const DEFAULT_MEMORY = 2048;
const GAUGE_INTERVAL = 200;

/** The compiler itself failed: it says nothing about the user's code. */
export class CompilerCrash extends MoveError {}

/** Runs jobs one at a time in a worker thread, which starts with the first and is replaced when it breaks. */
export class Runner {
  readonly #queue = new SharedWork<Reply>();
  #worker: Worker | undefined;
  #isClosed = false;

  run(job: Job): Promise<Reply> {
    return this.#queue.inTurn('', () => this.#runNow(job));
  }

  /** After a panic the WASM's memory cannot be trusted. */
  async restart(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.restart();
  }

  async #runNow(job: Job): Promise<Reply> {
    if (this.#isClosed) throw new CompilerCrash('The compiler was stopped.');
    this.#worker ??= startWorker();
    const worker = this.#worker;
    const limit = timeLimit('MOVE_COMPILE_TIMEOUT', job.kind === 'test' ? 1800 : 120);
    const memory = limitFrom('MOVE_COMPILE_MEMORY', DEFAULT_MEMORY);
    const { promise, resolve, reject } = Promise.withResolvers<Reply>();
    const onExit = (): void => reject(new Error('it exited'));
    // The timer also keeps the process alive while the job runs; an idle worker does not.
    const timer = setTimeout(
      () => reject(new Error(`it ran over ${limit / 1000} s, the limit that MOVE_COMPILE_TIMEOUT sets`)),
      limit,
    );
    const gauge = setInterval(async () => {
      if ((await wasmBytesOf(worker)) > memory * 2 ** 20)
        reject(new Error(`it took over ${memory} MiB, the limit that MOVE_COMPILE_MEMORY sets`));
    }, GAUGE_INTERVAL);
    worker.once('message', resolve).once('error', reject).once('exit', onExit).postMessage(job);
    try {
      return await promise;
    } catch (cause) {
      await this.restart();
      throw new CompilerCrash(`The Move compiler was stopped: ${messageOf(cause)}.`, { cause });
    } finally {
      clearTimeout(timer);
      clearInterval(gauge);
      worker.off('message', resolve).off('error', reject).off('exit', onExit).unref();
    }
  }
}

function startWorker(): Worker {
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
