import { type Compilation, Compiler, VersionMismatch } from '../compiler/compiler.ts';
import { type CompilerInput, compilerInput, planOf, SourcesUnavailable } from '../compiler/input.ts';
import { CompilerCrash } from '../compiler/runner.ts';
import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { CompiledPackage } from '../model/package.ts';
import type { Log } from '../support/log.ts';
import type { Workspace } from './workspace.ts';

/** Applies the `compile` option to the compiler's results. */
export class Checks {
  readonly compiler: Compiler = new Compiler();
  readonly #log: Log;
  /** Packages whose sources could not be had. Asking again on every save would only fail again, slowly. */
  readonly #unavailable = new WeakSet<Package>();
  #hasExcused = false;

  constructor(log: Log) {
    this.#log = log;
  }

  /** The errors that should stop the user. `mode` is the `compile` option, unless a command overrides it. */
  async errorsIn(workspace: Workspace, pkg: Package, mode: boolean | 'auto'): Promise<MoveError[]> {
    if (mode === false || (mode === 'auto' && this.#unavailable.has(pkg))) return [];
    try {
      return (await this.#compile(await this.#inputOf(pkg, false))).errors;
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      if (mode === true) return [error];
      if (error instanceof SourcesUnavailable) this.#excuse(pkg, error, workspace.context.signal.aborted);
      else if (!(error instanceof VersionMismatch || error instanceof CompilerCrash)) return [error];
      else if (!workspace.context.signal.aborted) this.#log.warn(error);
      return [];
    }
  }

  async bytecode(workspace: Workspace, pkg: Package): Promise<CompiledPackage> {
    const { compile, network } = workspace.config;
    if (compile === false)
      throw new MoveError(`move:${pkg.key}?bytecode needs the compiler, but "compile" is false. Remove that option.`);
    const input = await this.#inputOf(pkg, false);
    if (input.unpublished.length > 0) {
      throw new MoveError(
        `"${pkg.key}" cannot be published on ${network} before its dependencies are. Publish these first: ${input.unpublished.join(', ')}.`,
      );
    }
    const { compiled, errors } = await this.#compile(input);
    if (!compiled) throw errors[0];
    return compiled;
  }

  async test(pkg: Package, color: boolean): Promise<{ passed: boolean; output: string }> {
    return this.compiler.test(await this.#inputOf(pkg, true), color);
  }

  close(): Promise<void> {
    return this.compiler.close();
  }

  async #compile(input: CompilerInput): Promise<Compilation> {
    const compilation = await this.compiler.compile(input);
    for (const warning of compilation.warnings) this.#log.warn(warning);
    return compilation;
  }

  async #inputOf(pkg: Package, tests: boolean): Promise<CompilerInput> {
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

  #excuse(pkg: Package, error: MoveError, isClosing: boolean): void {
    this.#unavailable.add(pkg);
    if (!this.#hasExcused && !isClosing)
      this.#log.note(`${error.message.replaceAll('\n', ' ')} Bindings do not need it.`);
    this.#hasExcused = true;
  }
}
