import type { Context, ModuleContext } from '../emit/context.ts';
import { declarationFile } from '../emit/declaration-file.ts';
import { jsDoc } from '../emit/docs.ts';
import { type ErrorsOverview, emitErrorsScript } from '../emit/error-tables.ts';
import { emitModuleScript } from '../emit/module-script.ts';
import { moduleTypes } from '../emit/module-types.ts';
import type { Emitted } from '../emit/output.ts';
import { emitIdsScript, emitIndexScript, reexport } from '../emit/package-script.ts';
import { BYTECODE_TYPES, indexTypes } from '../emit/package-types.ts';
import { needsNoDefinition } from '../emit/passing.ts';
import { runTypes } from '../emit/run-types.ts';
import { emitAliasScript } from '../emit/stand-ins.ts';
import type { PackageFolder } from '../graph/places.ts';
import type { Catalog } from '../link/catalog.ts';
import { isLinkCurrent, type Linked, link, parseErrorOf, useIn } from '../link/linker.ts';
import type { Package } from '../link/package.ts';
import { linkRunnable } from '../link/runnable.ts';
import type { ProjectContext, Reach } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { isSystemPackageName } from '../model/package.ts';
import { specifierOf, type Target } from '../model/target.ts';
import { debug } from '../support/debug.ts';
import type { KnownObjects } from './known-objects.ts';

export interface Generated extends Emitted {
  /** The Move file that the mappings point into. */
  source?: { file: string; text: string; folder: PackageFolder } | undefined;
  /** The generated modules that it refers to. */
  imports: Target[];
  /** For a module: what it was made from. */
  origin?: { pkg: Package; linked: Linked };
}

/** How one generated file names another. Without one they are virtual modules, and their declarations ambient. */
export type Linkage = (from: Target, to: Target) => string;

/** Emits the project's modules, each again only when something it was made from has changed. */
export class Bindings {
  readonly #catalog: Catalog;
  readonly #context: ProjectContext;
  readonly #knownObjects: KnownObjects;
  readonly #linkage: Linkage | undefined;
  readonly #scripts = new WeakMap<Linked, Generated>();
  readonly #types = new WeakMap<Linked, Generated>();
  /** Dependencies that could not be had. Many packages may share one. */
  readonly #reported = new Set<string>();

  constructor(catalog: Catalog, context: ProjectContext, knownObjects: KnownObjects, linkage?: Linkage) {
    this.#catalog = catalog;
    this.#context = context;
    this.#knownObjects = knownObjects;
    this.#linkage = linkage;
  }

  /** Everything that needs no compiler. `target` may name the package by an alias. */
  async script(pkg: Package, target: Target): Promise<Generated> {
    const original = await this.#originalOf(pkg, target, 'fetch');
    if (original) return this.#emit(target, (context) => emitAliasScript(original, context));
    if (target.kind === 'index') return this.#index(pkg, target);
    if (target.kind === 'errors') {
      const overview = await this.#errorsOf(pkg);
      return this.#emit(target, (context) => emitErrorsScript(overview, context));
    }
    if (target.kind !== 'module') {
      const about = { key: pkg.key, network: this.#context.network, isSystem: isSystemPackageName(pkg.family) };
      const ids = await pkg.ids();
      const objects = await this.#knownObjects.of(pkg);
      return {
        ...emitIdsScript({ ...about, aliases: this.#catalog.keys.aliasesOf(pkg.key), ids, objects }),
        imports: [],
      };
    }
    const linked = await link(pkg, target.module, 'fetch');
    this.#catalog.verify(pkg);
    const knownTypes = await this.#knownObjects.types();
    return this.#memo(this.#scripts, pkg, target, linked, (context) =>
      emitModuleScript(linked.module, { ...context, knownTypes }),
    );
  }

  /** A quick answer, for going over hundreds of modules on each save. When in doubt it is no. */
  isCurrent({ origin }: Generated): boolean {
    return origin !== undefined && this.#scripts.has(origin.linked) && isLinkCurrent(origin.pkg, origin.linked);
  }

  async types(pkg: Package, target: Target, reach: Reach): Promise<Generated> {
    const ambient = this.#linkage ? undefined : specifierOf(target);
    if (target.kind === 'index') {
      const packages = [pkg, ...(await pkg.dependencies(reach, []))].filter(
        ({ family }) => !isSystemPackageName(family),
      );
      const names = packages.flatMap(({ key }) => [key, ...this.#catalog.keys.aliasesOf(key)]);
      return this.#emit(target, (context) =>
        declarationFile(indexTypes(pkg.moduleNames(), names, context), { ambient }),
      );
    }
    const original = await this.#originalOf(pkg, target, reach);
    if (original) return this.#emit(target, (context) => declarationFile([reexport(original, context)], { ambient }));
    if (target.kind === 'run') {
      const linked = await linkRunnable(pkg, target.module, reach);
      return this.fromLinked(pkg, target, linked, (context) =>
        declarationFile(runTypes(linked.module, context), { ambient, doc: jsDoc(linked.module) }),
      );
    }
    if (target.kind !== 'module') return { ...declarationFile([...BYTECODE_TYPES], { ambient }), imports: [] };
    const linked = await link(pkg, target.module, reach);
    const knownTypes = await this.#knownObjects.types();
    return this.#memo(this.#types, pkg, target, linked, (context) =>
      declarationFile(moduleTypes(linked.module, { ...context, knownTypes }), { ambient, doc: jsDoc(linked.module) }),
    );
  }

  /** Emits what is made from a linked module. */
  fromLinked(pkg: Package, target: Target, linked: Linked, emit: (context: ModuleContext) => Emitted): Generated {
    const file = linked.module.position?.file;
    const source =
      file !== undefined && pkg.kind === 'source'
        ? { file, text: pkg.parsed.textOf(file) ?? '', folder: pkg.folder }
        : undefined;
    const generated = this.#emit(target, (context) =>
      emit({
        ...context,
        definition: (ref) => useIn(linked, ref),
        isOwn: ({ owner }) => owner.package === pkg.key && owner.module === linked.module.name,
      }),
    );
    return { ...generated, source, origin: { pkg, linked } };
  }

  async #index(pkg: Package, target: Target): Promise<Generated> {
    if (pkg.moduleNames().length === 0)
      throw (
        parseErrorOf(pkg) ??
        new MoveError(`The Move package "${pkg.key}" has no modules in its sources folder, other than test code.`)
      );
    const mentioned = new Map<string, Target>();
    for (const name of pkg.moduleNames()) {
      for (const use of (await link(pkg, name, 'fetch')).uses.values()) {
        if (use.pkg !== pkg && !needsNoDefinition(use.fullName)) mentioned.set(specifierOf(use.owner), use.owner);
      }
    }
    this.#catalog.verify(pkg);
    const errors: MoveError[] = [];
    await pkg.dependencies('fetch', errors);
    for (const { message } of errors) {
      if (!this.#reported.has(message))
        this.#context.log.warn(`explainAbort of "${pkg.key}" will not know a dependency's errors: ${message}`);
      this.#reported.add(message);
    }
    const overview = { ...(await this.#errorsOf(pkg)), mentioned: [...mentioned.values()] };
    return this.#emit(target, (context) => emitIndexScript(overview, context));
  }

  /** An index has fetched what could be had, and has warned of the rest. */
  async #errorsOf(pkg: Package): Promise<ErrorsOverview> {
    return {
      modules: pkg.moduleNames().flatMap((name) => pkg.module(name) ?? []),
      dependencies: (await this.#catalog.directDependencies(pkg)).map(({ key }) => key),
    };
  }

  /**
   * The target that this one merely stands for: the same under the package's own key, or a module that the embedded
   * interface lacks, in the framework that the project pins.
   */
  async #originalOf(pkg: Package, target: Target, reach: Reach): Promise<Target | undefined> {
    if (target.package !== pkg.key) return { ...target, package: pkg.key };
    if (pkg.kind !== 'embedded' || target.kind !== 'module' || pkg.module(target.module)) return undefined;
    const user = await this.#catalog.firstSourcePackage(reach);
    const pinned = await user?.framework(pkg.key, reach).catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      this.#context.log.warn(
        `The embedded interface has no ${pkg.key}::${target.module}, and the framework itself could not be checked: ${error.message}`,
      );
    });
    return pinned?.module(target.module) && { ...target, package: pinned.key };
  }

  #memo(
    cache: WeakMap<Linked, Generated>,
    pkg: Package,
    target: Target,
    linked: Linked,
    emit: (context: ModuleContext) => Emitted,
  ): Generated {
    const known = cache.get(linked);
    debug('%s %s', known ? 'reused, as nothing that it is made from changed:' : 'emitted', specifierOf(target));
    const generated = known ?? this.fromLinked(pkg, target, linked, emit);
    cache.set(linked, generated);
    return generated;
  }

  #emit(target: Target, emit: (context: Context) => Emitted): Generated {
    const imports = new Map<string, Target>();
    const { code, marks } = emit({
      package: target.package,
      specifier: (other) => {
        const specifier = specifierOf(other);
        imports.set(specifier, other);
        return this.#linkage?.(target, other) ?? specifier;
      },
    });
    return { code, marks, imports: [...imports.values()] };
  }
}
