import type { ModuleId, TableReader } from '../chain/table-reader.ts';
import type { Definition } from '../emit/context.ts';
import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import { type SystemPackageName, systemPackageAt } from '../model/package.ts';
import type { DatatypeRef } from '../model/types.ts';

export interface CompiledModule {
  pkg: Package;
  reader: TableReader;
}

/** Where the bytecode of one package, and of all below it, comes from: the compiler, or a chain. */
export interface BytecodeSource {
  /** For one of the framework's packages, it is the revision that the first package is built with. */
  read(pkg: Package, module: string): Promise<TableReader | undefined>;
  /** The package, other than the framework, that a module belongs to. */
  ownerOf(id: ModuleId): Promise<Package | undefined>;
}

/** The framework's interface: the embedded one, and the one to ask for the names that it lacks. */
export interface Framework {
  embedded(name: SystemPackageName): Package;
  pinned(name: SystemPackageName): Promise<Package | undefined>;
}

/** Follows the names in bytecode, for one translation. */
export class Library {
  readonly #source: BytecodeSource;
  readonly #framework: Framework;
  readonly #modules = new Map<string, CompiledModule>();

  constructor(source: BytecodeSource, framework: Framework) {
    this.#source = source;
    this.#framework = framework;
  }

  /** It gives one object for a module, however often it is asked. */
  async module(pkg: Package, name: string): Promise<CompiledModule> {
    const key = `${pkg.key}::${name}`;
    const known = this.#modules.get(key);
    if (known) return known;
    const reader = await this.#source.read(pkg, name);
    if (!reader) throw lacking(`the module ${key}`);
    const module = { pkg, reader };
    this.#modules.set(key, module);
    return module;
  }

  /** The package that a module's name means in the bytecode of `from`. */
  async ownerOf(from: CompiledModule, id: ModuleId): Promise<Package> {
    if (id.address === from.reader.self.address && from.pkg.module(id.name)) return from.pkg;
    const system = systemPackageAt(id.address);
    const owner = system ? this.#framework.embedded(system) : await this.#source.ownerOf(id);
    if (!owner) throw lacking(`the module ${id.address}::${id.name}`);
    return owner;
  }

  async definition(from: CompiledModule, { package: address, module, name }: DatatypeRef): Promise<Definition> {
    const definitionIn = (pkg: Package | undefined): Definition | undefined => {
      const head = pkg?.module(module)?.datatypes.find((datatype) => datatype.name === name);
      if (!pkg || !head) return undefined;
      return {
        owner: { kind: 'module', package: pkg.key, module },
        fullName: `${pkg.family}::${module}::${name}`,
        head,
      };
    };
    const owner = await this.ownerOf(from, { address, name: module });
    const definition =
      definitionIn(owner) ?? (owner.kind === 'embedded' && definitionIn(await this.#framework.pinned(owner.key)));
    if (!definition) throw lacking(`the type ${owner.key}::${module}::${name}`);
    return definition;
  }
}

export function lacking(what: string): MoveError {
  return new MoveError(
    `Move code needs ${what}, which the pinned version of its package lacks. Run \`move-bindings update\`.`,
  );
}
