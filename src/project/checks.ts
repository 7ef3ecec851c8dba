import { type Compilation, Compiler, VersionMismatch } from '../compiler/compiler.ts';
import { type CompilerInput, compilerInput, planOf, SourcesUnavailable } from '../compiler/input.ts';
import { CompilerCrash } from '../compiler/runner.ts';
import type { Reply } from '../compiler/worker.ts';
import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { CompiledPackage } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import type { Log } from '../support/log.ts';
import type { Workspace } from './workspace.ts';

/** A package with more warnings than this gets a count, which does not bury what else the host has to say. */
const MOST_WARNINGS_SHOWN = 3;

/** Applies the `compile` option to the compiler's results. */
export class Checks {
  readonly compiler: Compiler = new Compiler();
  readonly #log: Log;
  /** Packages whose sources could not be had. Asking again on every save would only fail again, slowly. */
  readonly #unavailable = new WeakSet<Package>();
  #hasNotedUnavailable = false;
  /** Aborts at the next `dropOutdated`. */
  #outdating = new AbortController();

  constructor(log: Log) {
    this.#log = log;
  }

  /** The errors that should stop the user. `mode` is the `compile` option. */
  async errorsIn(workspace: Workspace, pkg: Package, mode: boolean | 'auto'): Promise<MoveError[]> {
    if (mode === false) return [];
    if (mode === 'auto' && this.#unavailable.has(pkg)) {
      debug('compile of %s: skipped, as its sources could not be had before', pkg.key);
      return [];
    }
    const outdated = this.#outdating.signal;
    try {
      const { errors, warnings } = await this.compiler.compile(await inputOf(pkg), outdated);
      this.#report(pkg, warnings);
      return errors;
    } catch (error) {
      if (outdated.aborted && error === outdated.reason) {
        debug('compile of %s: dropped, as a newer save overtook it', pkg.key);
        return [];
      }
      if (!(error instanceof MoveError)) throw error;
      if (mode === true || !saysNothingOfPackage(error)) return [error];
      if (!workspace.context.signal.aborted) this.#excuse(pkg, error);
      return [];
    }
  }

  /** After a save, drops the compiles of `errorsIn` that are under way. They give no errors, so ask again. */
  dropOutdated(): void {
    this.#outdating.abort(new Error('a newer save overtook its compile'));
    this.#outdating = new AbortController();
  }

  /** Gets the compiler ready for the first save. */
  warmUp(): void {
    this.compiler.warmUp(this.#outdating.signal);
  }

  /** All that the compiler has to say, whatever the `compile` option. Nothing is logged. */
  async compile(pkg: Package): Promise<Compilation> {
    return this.compiler.compile(await inputOf(pkg));
  }

  async bytecode(workspace: Workspace, pkg: Package): Promise<CompiledPackage> {
    const { compile, network } = workspace.config;
    if (compile === false)
      throw new MoveError(`move:${pkg.key}?bytecode needs the compiler, but "compile" is false. Remove that option.`);
    const input = await inputOf(pkg);
    if (input.unpublished.length > 0) {
      throw new MoveError(
        `"${pkg.key}" cannot be published on ${network} before its dependencies are. Publish these first: ${input.unpublished.join(', ')}.`,
      );
    }
    const { compiled, errors, warnings } = await this.compiler.compile(input);
    this.#report(pkg, warnings);
    if (!compiled) throw errors[0];
    return compiled;
  }

  async test(pkg: Package): Promise<Reply> {
    return this.compiler.test(await inputOf(pkg, { tests: true }));
  }

  close(): Promise<void> {
    return this.compiler.close();
  }

  #report({ key }: Package, warnings: MoveError[]): void {
    if (warnings.length > MOST_WARNINGS_SHOWN)
      this.#log.warn(`"${key}" has ${warnings.length} warnings. \`move-bindings check\` shows them.`);
    else for (const warning of warnings) this.#log.warn(warning);
  }

  #excuse(pkg: Package, error: MoveError): void {
    if (error instanceof SourcesUnavailable) {
      this.#unavailable.add(pkg);
      if (!this.#hasNotedUnavailable) this.#log.note(`${error.message.replaceAll('\n', ' ')} Bindings do not need it.`);
      this.#hasNotedUnavailable = true;
    } else this.#log.warn(error);
  }
}

function saysNothingOfPackage(error: MoveError): boolean {
  return error instanceof SourcesUnavailable || error instanceof VersionMismatch || error instanceof CompilerCrash;
}

async function inputOf(pkg: Package, { tests = false }: { tests?: boolean } = {}): Promise<CompilerInput> {
  if (pkg.kind !== 'source')
    throw new MoveError(`"${pkg.key}" has no sources to compile. List it as a local or git package.`);
  // Loading the dependencies is what gets their files watched.
  await pkg.dependencies('cache', []);
  try {
    return await compilerInput(await planOf(pkg, tests), { tests });
  } catch (error) {
    if (!(error instanceof SourcesUnavailable)) throw error;
    throw new SourcesUnavailable(`The Move compiler cannot run on "${pkg.key}": ${error.message}`, { cause: error });
  }
}
