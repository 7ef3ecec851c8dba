import type { Context, ModuleContext } from '../emit/context.ts';
import { declarationFile } from '../emit/declaration-file.ts';
import { jsDoc } from '../emit/docs.ts';
import { emitModuleScript } from '../emit/module-script.ts';
import { moduleTypes } from '../emit/module-types.ts';
import { type Emitted, finish } from '../emit/output.ts';
import { emitIdsScript, emitIndexScript, reexport } from '../emit/package-script.ts';
import { BYTECODE_TYPES, indexTypes } from '../emit/package-types.ts';
import { needsNoDefinition } from '../emit/passing.ts';
import type { PackageFolder } from '../graph/places.ts';
import type { Catalog } from '../link/catalog.ts';
import { isLinkCurrent, type Linked, link, requireModule } from '../link/linker.ts';
import type { Package } from '../link/package.ts';
import type { ProjectContext, Reach } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { isSystemPackageName, SYSTEM_PACKAGE_NAMES } from '../model/package.ts';
import { specifierOf, type Target } from '../model/target.ts';
import { SharedWork } from '../support/shared-work.ts';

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
  readonly #linkage: Linkage | undefined;
  readonly #scripts = new WeakMap<Linked, Generated>();
  readonly #types = new WeakMap<Linked, Generated>();
  readonly #verified = new SharedWork<void>();

  constructor(catalog: Catalog, context: ProjectContext, linkage?: Linkage) {
    this.#catalog = catalog;
    this.#context = context;
    this.#linkage = linkage;
  }

  /** Everything but bytecode, which is the compiler's. */
  async script(pkg: Package, target: Target): Promise<Generated> {
    if (target.kind === 'index') return this.#index(pkg, target);
    if (target.kind !== 'module') {
      const about = { key: pkg.key, network: this.#context.network, isSystem: isSystemPackageName(pkg.family) };
      return { ...emitIdsScript({ ...about, ids: await pkg.ids() }), imports: [] };
    }
    const newer = await this.#newerFrameworkModule(pkg, target, 'fetch');
    if (newer) return this.#emit(pkg, target, (context) => finish([reexport(newer, context)]));
    const linked = await link(pkg, target.module, 'fetch');
    await this.#verify(pkg);
    return this.#memo(this.#scripts, pkg, target, linked, (context) => emitModuleScript(linked.module, context));
  }

  /** A quick answer, for going over hundreds of modules on each save. When in doubt it is no. */
  isCurrent({ origin }: Generated): boolean {
    return origin !== undefined && this.#scripts.has(origin.linked) && isLinkCurrent(origin.pkg, origin.linked);
  }

  async types(pkg: Package, target: Target, reach: Reach): Promise<Generated> {
    const ambient = this.#linkage ? undefined : specifierOf(target);
    if (target.kind === 'module') {
      const newer = await this.#newerFrameworkModule(pkg, target, reach);
      if (newer) return this.#emit(pkg, target, (context) => declarationFile([reexport(newer, context)], { ambient }));
      const linked = await link(pkg, target.module, reach);
      const emit = (context: ModuleContext): Emitted =>
        declarationFile(moduleTypes(linked.module, context), { ambient, doc: jsDoc(linked.module) });
      return this.#memo(this.#types, pkg, target, linked, emit);
    }
    if (target.kind !== 'index') return { ...declarationFile([...BYTECODE_TYPES], { ambient }), imports: [] };
    const replaceable = [pkg, ...(await pkg.dependencies(reach, []))].filter(
      ({ family }) => !isSystemPackageName(family),
    );
    const keys = replaceable.map(({ key }) => key);
    return this.#emit(pkg, target, (context) =>
      declarationFile(indexTypes(pkg.moduleNames(), keys, context), { ambient }),
    );
  }

  async #index(pkg: Package, target: Target): Promise<Generated> {
    if (pkg.moduleNames().length === 0) requireModule(pkg, '');
    const mentioned = new Map<string, Target>();
    for (const name of pkg.moduleNames()) {
      for (const use of (await link(pkg, name, 'fetch')).uses.values()) {
        if (use.pkg !== pkg && !needsNoDefinition(use.fullName)) mentioned.set(specifierOf(use.owner), use.owner);
      }
    }
    const errors: MoveError[] = [];
    const dependencies = await pkg.dependencies('fetch', errors);
    for (const { message } of errors)
      this.#context.log.warn(`explainAbort of "${pkg.key}" will not know a dependency's errors: ${message}`);
    const system = SYSTEM_PACKAGE_NAMES.map((name) => this.#catalog.system(name));
    const packages = [...new Set([pkg, ...dependencies, ...system])].map((each) => ({
      key: each.key,
      // The embedded interface has no constants.
      modules:
        isSystemPackageName(each.key) && each !== pkg ? [] : each.moduleNames().map((name) => each.module(name)!),
    }));
    return this.#emit(pkg, target, (context) =>
      emitIndexScript({ packages, mentioned: [...mentioned.values()] }, context),
    );
  }

  /** A module that the embedded interface lacks may be in the framework that the first source package pins. */
  async #newerFrameworkModule(
    pkg: Package,
    target: Extract<Target, { kind: 'module' }>,
    reach: Reach,
  ): Promise<Target | undefined> {
    if (!isSystemPackageName(pkg.key) || pkg.module(target.module)) return undefined;
    const first = (await this.#catalog.survey()).nodes.find(({ source }) => source);
    const [user] = await this.#catalog.packagesOf(first ? [first] : [], reach === 'fetch');
    const pinned = await user?.framework(pkg.key, reach).catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      this.#context.log.warn(
        `The embedded interface has no ${pkg.key}::${target.module}, and the framework itself could not be checked: ${error.message}`,
      );
    });
    return pinned?.module(target.module) && { ...target, package: pinned.key };
  }

  /** Each fetch may bring a conflict to light. */
  async #verify({ node }: Package): Promise<void> {
    if (!node?.source) return;
    const { graph } = this.#catalog;
    await this.#verified.once(`${graph.resolver.locations.git.fetches} ${node.path[0]!.identity}`, () =>
      graph.verify(node),
    );
  }

  #memo(
    cache: WeakMap<Linked, Generated>,
    pkg: Package,
    target: Target,
    linked: Linked,
    emit: (context: ModuleContext) => Emitted,
  ): Generated {
    let generated = cache.get(linked);
    if (!generated) {
      const file = linked.module.position?.file;
      const source =
        file !== undefined && pkg.kind === 'source'
          ? { file, text: pkg.parsed.textOf(file) ?? '', folder: pkg.folder }
          : undefined;
      const { code, marks, imports } = this.#emit(pkg, target, ({ specifier }) =>
        emit({
          package: pkg.key,
          specifier,
          definition: (ref) => linked.uses.get(ref)!,
          isOwn: ({ owner }) => owner.package === pkg.key && owner.module === linked.module.name,
        }),
      );
      generated = { code, marks, imports, source, origin: { pkg, linked } };
      cache.set(linked, generated);
    }
    return generated;
  }

  #emit(pkg: Package, target: Target, emit: (context: Context) => Emitted): Generated {
    const imports = new Map<string, Target>();
    const { code, marks } = emit({
      package: pkg.key,
      specifier: (other) => {
        const specifier = specifierOf(other);
        imports.set(specifier, other);
        return this.#linkage?.(target, other) ?? specifier;
      },
    });
    return { code, marks, imports: [...imports.values()] };
  }
}
