import { type ModuleId, TableReader } from '../chain/table-reader.ts';
import { type Compilation, type Compiler, VersionMismatch } from '../compiler/compiler.ts';
import { compilerInput, frameworkUnit, SourcesUnavailable, standInFor } from '../compiler/input.ts';
import type { CompilerInput } from '../compiler/packages.ts';
import type { BuildPlan, BuildUnit } from '../graph/build-plan.ts';
import type { Package, SourcePackage } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, SYSTEM_PACKAGES, type SystemPackageName } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import type { BytecodeSource } from './library.ts';

/** What compiles have shown about one package, and stays true until a manifest or a lock changes. */
export class CompileMemory {
  /** The modules of the packages below it that cannot be edited, by `keyOf`. */
  readonly fixedModules: Map<string, TableReader> = new Map();
  /** The modules that did not compile without the framework, and did with it. */
  readonly needFramework: Set<string> = new Set();
  /** Asking for the framework again on every save would only fail again, slowly. */
  frameworkFailure: SourcesUnavailable | undefined;
}

export interface Build {
  plan: BuildPlan;
  /** The plan's root, and its dependencies. */
  packages: SourcePackage[];
  compiler: Compiler;
  memory: CompileMemory;
}

/** The compiler's codes for an unknown address, module, type, method or index syntax, which the framework may declare. */
const UNBOUND = /\[E0(?:300[12346]|2020|4023)\]/;

/** Bytecode from the compiler, for one translation. A package is compiled only when a call leads into it. */
export class CompiledSource implements BytecodeSource {
  readonly #build: Build;
  readonly #editedModules = new Map<string, TableReader>();

  constructor(build: Build) {
    this.#build = build;
  }

  async read(pkg: Package, module: string): Promise<TableReader | undefined> {
    const unit = await this.#unitOf(pkg);
    if (!unit) return undefined;
    const modules = canChange(unit) ? this.#editedModules : this.#build.memory.fixedModules;
    if (!modules.has(keyOf(unit, module))) {
      const { system } = unit.folder;
      for (const base64 of await (system ? this.#compileFramework(unit, system) : this.#compile(unit, module))) {
        const reader = new TableReader(Buffer.from(base64, 'base64'));
        modules.set(keyOf(unit, reader.self.name), reader);
      }
    }
    return modules.get(keyOf(unit, module));
  }

  async ownerOf({ address, name }: ModuleId): Promise<Package | undefined> {
    const { plan, packages } = this.#build;
    const declaring = packages.filter((pkg) => pkg.module(name));
    const places = plan.units
      .filter((unit) => (unit.ids?.originalId ?? standInFor(unit)) === address)
      .map(({ folder }) => folder.location);
    // A module may also be declared at a fixed address, which is no package's id.
    const [only, rival] = declaring;
    return declaring.find(({ folder }) => places.includes(folder.location)) ?? (rival ? undefined : only);
  }

  async #unitOf(pkg: Package): Promise<BuildUnit | undefined> {
    const { plan } = this.#build;
    if (pkg.kind !== 'embedded')
      return plan.units.find(({ folder }) => pkg.kind === 'source' && folder.location === pkg.folder.location);
    const unit = await this.#withFramework(() => frameworkUnit(plan, pkg.key));
    if (unit instanceof SourcesUnavailable) throw withoutFramework(`The code in "${pkg.key}"`, unit);
    return unit;
  }

  async #compileFramework(unit: BuildUnit, name: SystemPackageName): Promise<string[]> {
    const address = fullAddress(SYSTEM_PACKAGES[name]);
    return this.#modulesOf(await compilerInput(this.#build.plan, { unit, address }));
  }

  /**
   * The module, and perhaps others of its package. Arithmetic seldom needs the framework, and without it a compile is
   * many times quicker and needs no fetch. So the module is first tried with only what it mentions.
   */
  async #compile(unit: BuildUnit, module: string): Promise<string[]> {
    const { plan, memory } = this.#build;
    const key = keyOf(unit, module);
    const alone = memory.needFramework.has(key) ? undefined : await this.#compileAlone(unit, module);
    if (alone?.compiled) return alone.compiled.modules;

    debug('?run of %s::%s: its whole package is compiled, as the module does not compile alone', unit.name, module);
    const input = await this.#withFramework(() => compilerInput(plan, { unit }));
    if (input instanceof SourcesUnavailable) throw explain(`${unit.name}::${module}`, alone?.errors ?? [], input);
    const modules = await this.#modulesOf(input);
    memory.needFramework.add(key);
    return modules;
  }

  /** Gives nothing when the errors lie in a dependency, or in an implicit `use` of the framework. */
  async #compileAlone(unit: BuildUnit, module: string): Promise<Compilation | undefined> {
    const { plan, compiler } = this.#build;
    try {
      return await compiler.compile(await compilerInput({ ...plan, frameworkNames: [] }, { unit, modules: [module] }));
    } catch (error) {
      if (error instanceof VersionMismatch) return undefined;
      throw error;
    }
  }

  async #modulesOf(input: CompilerInput): Promise<string[]> {
    const { compiled, errors } = await this.#build.compiler.compile(input);
    if (!compiled) throw errors[0];
    return compiled.modules;
  }

  /** Does work that fetches the framework, or gives the reason why that cannot be had. */
  async #withFramework<Result>(work: () => Promise<Result>): Promise<Result | SourcesUnavailable> {
    const { memory } = this.#build;
    try {
      return memory.frameworkFailure ?? (await work());
    } catch (error) {
      if (!(error instanceof SourcesUnavailable)) throw error;
      memory.frameworkFailure = error;
      return error;
    }
  }
}

/** The error for a module that does not compile alone, when there is no framework to try it with. */
function explain(module: string, errors: MoveError[], cause: SourcesUnavailable): MoveError {
  const unbound = errors.find(({ message }) => UNBOUND.test(message));
  if (unbound) {
    const { message, position, excerpt = '' } = unbound;
    const advice = `If the framework declares that, ?run needs its sources, and they cannot be had: ${cause.message}`;
    return new MoveError(`${message}. ${advice}`, { position, excerpt, cause });
  }
  // Sui's own rules are about the framework's types.
  return errors.find(({ message }) => !message.includes('[Sui ')) ?? withoutFramework(module, cause);
}

function withoutFramework(subject: string, cause: SourcesUnavailable): MoveError {
  return new MoveError(`${subject} needs the framework's sources for ?run, and they cannot be had: ${cause.message}`, {
    cause,
  });
}

function keyOf({ folder }: BuildUnit, module: string): string {
  return `${folder.location} ${module}`;
}

/** A macro carries an edit into the bytecode of whatever uses it. */
function canChange(unit: BuildUnit): boolean {
  const units = new Set([unit]);
  for (const { dependencies } of units) for (const dependency of dependencies) units.add(dependency);
  return [...units].some(({ folder }) => folder.isEditable);
}
