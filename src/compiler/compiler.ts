import { MoveError } from '../model/error.ts';
import type { CompiledPackage } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { SharedWork } from '../support/shared-work.ts';
import { Attempts } from './attempts.ts';
import { builderInput } from './builder-format.ts';
import { cacheReply, lookUp } from './cache.ts';
import { type Diagnostic, hasCrashed, parseDiagnostics } from './diagnostics.ts';
import type { CompilerInput } from './packages.ts';
import { CompilerCrash, Runner } from './runner.ts';
import { COMPILER_VERSION } from './version.ts';
import type { Reply } from './worker.ts';

/** Errors that the package's author may be unable to mend. */
export class VersionMismatch extends MoveError {}

export interface Compilation {
  /** Absent when there are errors. */
  compiled: CompiledPackage | undefined;
  /** Those in the package itself. */
  errors: MoveError[];
  warnings: MoveError[];
}

/** Compiles one package at a time, with no more of its dependencies than it needs, and only if the result is not known. */
export class Compiler {
  readonly #runner = new Runner();
  readonly #queue = new SharedWork<Reply>();
  readonly #attempts = new Attempts();
  #lastInput: CompilerInput | undefined;

  /**
   * Throws a `VersionMismatch` or a `CompilerCrash` when the package itself cannot be judged. `signal` drops the
   * compile, waiting or running, and its reason is thrown.
   */
  async compile(input: CompilerInput, signal?: AbortSignal): Promise<Compilation> {
    this.#lastInput = input;
    const reply = lookUp(input).reply ?? (await this.#inTurn(() => this.#buildOnce(input, signal)));
    const diagnostics = parseDiagnostics(reply.output, input);
    throwIfOthersAreAtFault(diagnostics.filter(({ isError }) => isError));
    const own = diagnostics.filter(({ pkg }) => pkg?.role === 'root');
    return {
      compiled: reply.compiled,
      errors: own.filter(({ isError }) => isError).map(({ error }) => error),
      warnings: own.filter(({ isError }) => !isError).map(({ error }) => error),
    };
  }

  /** Runs the package's unit tests, and gives the runner's own output. */
  test(input: CompilerInput): Promise<Reply> {
    debug('tests of %s: run, with all of its dependencies', input.root.name);
    return this.#inTurn(() => this.#runner.run({ kind: 'test', input: builderInput(input) }));
  }

  /** A worker's first compile takes ten times as long. If all results so far were cached, this has it done ahead. */
  warmUp(signal?: AbortSignal): void {
    const input = this.#lastInput;
    if (!input || this.#runner.hasRun) return;
    debug('compile of %s: done again, to warm the compiler up', input.root.name);
    // The next compile that is asked for reports whatever is wrong.
    this.#inTurn(() => this.#build(input, signal)).catch(() => {});
  }

  close(): Promise<void> {
    return this.#runner.close();
  }

  #inTurn(work: () => Promise<Reply>): Promise<Reply> {
    return this.#queue.inTurn('', work);
  }

  /** The same compile may have been ahead of this one in the queue. */
  async #buildOnce(input: CompilerInput, signal: AbortSignal | undefined): Promise<Reply> {
    const cached = lookUp(input);
    if (cached.reply) return cached.reply;
    debug('compile of %s: needed, as %s', input.root.name, cached.reason);
    const reply = await this.#build(input, signal);
    cacheReply(input, reply);
    return reply;
  }

  async #build(input: CompilerInput, signal: AbortSignal | undefined): Promise<Reply> {
    const reply = await this.#attempts.replyTo(input, (attempt) => this.#run(attempt, signal));
    if (!hasCrashed(reply)) return reply;
    const reason = reply.output.trim().split('\n')[0];
    throw new CompilerCrash(
      `The bundled compiler (Sui ${COMPILER_VERSION.sui}) failed by itself, possibly from a version mismatch: ${reason}`,
    );
  }

  async #run(input: CompilerInput, signal: AbortSignal | undefined): Promise<Reply> {
    const start = performance.now();
    const reply = await this.#runner.run({ kind: 'build', input: builderInput(input) }, signal);
    const files = input.dependencies.flatMap((pkg) => pkg.files).length;
    const time = Math.round(performance.now() - start);
    // bench/publishing.ts reads this line.
    debug('compile of %s: done in %d ms, with %d files of dependencies', input.root.name, time, files);
    // After a panic the WASM's memory cannot be trusted.
    if (hasCrashed(reply)) await this.#runner.stopWorker();
    return reply;
  }
}

function throwIfOthersAreAtFault(errors: Diagnostic[]): void {
  // Errors in the framework spread to everything that uses it.
  const foreign =
    errors.find(({ pkg }) => pkg?.role === 'framework') ??
    (errors.some(({ pkg }) => pkg?.role === 'root') ? undefined : errors[0]);
  if (!foreign) return;
  const { message, position, excerpt = '' } = foreign.error;
  const where = foreign.pkg?.role === 'framework' ? 'the framework' : 'a dependency';
  throw new VersionMismatch(
    `The bundled compiler (Sui ${COMPILER_VERSION.sui}) rejects ${where}. This may be a version mismatch, and no fault of the package: ${message}`,
    { position, excerpt },
  );
}
