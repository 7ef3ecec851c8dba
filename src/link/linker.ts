import { isDeepStrictEqual } from 'node:util';
import { type Definition, selfRef } from '../emit/context.ts';
import type { Reach } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import type { Datatype, MoveModule } from '../model/module.ts';
import { systemPackageAt } from '../model/package.ts';
import { refKey, refsOf } from '../model/refs.ts';
import type { DatatypeRef } from '../model/types.ts';
import { didYouMean } from '../support/suggest.ts';
import { isEditable, type Package } from './package.ts';

/** The name may exist in a package that was not fetched, because the caller forbade it. */
export class NeedsFetch extends MoveError {}

export interface Use extends Definition {
  pkg: Package;
  /** The module and the datatype as they were when the name was looked up. */
  module: MoveModule;
  head: Datatype;
}

/** A module whose types are all known to exist. */
export interface Linked {
  module: MoveModule;
  /** The datatypes that it mentions or declares, by `refKey`. */
  uses: Map<string, Use>;
}

const linkedModules = new WeakMap<Package, WeakMap<MoveModule, Linked>>();
/** What each name, as written in a package, was last found to mean. */
const foundIn = new WeakMap<Package, Map<string, Use>>();

/** The same object is returned until the module, or what it relies on in another, changes. */
export async function link(pkg: Package, name: string, reach: Reach): Promise<Linked> {
  const module = requireModule(pkg, name);
  const cache = linkedModules.get(pkg) ?? new WeakMap<MoveModule, Linked>();
  linkedModules.set(pkg, cache);
  const cached = cache.get(module);
  if (cached && isLinkCurrent(pkg, cached)) return cached;
  const linked = await linkModule(pkg, module, reach);
  cache.set(module, linked);
  return linked;
}

export async function linkModule(pkg: Package, module: MoveModule, reach: Reach): Promise<Linked> {
  requireOwnAddress(pkg, module);
  const found = foundIn.get(pkg) ?? new Map<string, Use>();
  foundIn.set(pkg, found);
  const uses = new Map(module.datatypes.map((each) => [refKey(selfRef(module, each)), useOf(pkg, module, each)]));
  for (const ref of refsOf(module)) {
    const key = refKey(ref);
    const known = uses.get(key) ?? found.get(key);
    const isFresh = known && (uses.has(key) || known.module === known.pkg.module(known.module.name));
    const use = isFresh ? known : await findDatatype(pkg, ref, reach);
    if (!isFresh) found.set(key, use);
    uses.set(key, use);
    const expected = use.head.typeParameters.length;
    if (ref.typeArguments.length !== expected) {
      throw new MoveError(`"${ref.name}" takes ${expected} type arguments, but has ${ref.typeArguments.length} here.`, {
        position: ref.position,
      });
    }
  }
  return { module, uses };
}

/** What a type that the module mentions or declares was found to mean. */
export function useIn({ uses, module }: Linked, ref: DatatypeRef): Use {
  const use = uses.get(refKey(ref));
  if (!use) throw new Error(`${module.name} does not mention ${refKey(ref)}.`);
  return use;
}

function useOf(pkg: Package, module: MoveModule, head: Datatype): Use {
  const owner = { kind: 'module', package: pkg.key, module: module.name } as const;
  return { owner, fullName: `${pkg.family}::${module.name}::${head.name}`, head, pkg, module };
}

/** A file that cannot be parsed spoils all of a local package, and in a fetched one only what is missing. */
export function requireModule(pkg: Package, name: string): MoveModule {
  const error = parseErrorOf(pkg);
  if (error && isEditable(pkg)) throw error;
  const module = pkg.module(name);
  if (module) return module;
  throw error ?? new MoveError(noModule(pkg, name));
}

export function parseErrorOf(pkg: Package): MoveError | undefined {
  return pkg.kind === 'source' ? pkg.parsed.error : undefined;
}

/** Publishing gives the package's id only to the modules at its own address. */
function requireOwnAddress(pkg: Package, { address, name, position }: MoveModule): void {
  if (pkg.kind !== 'source' || pkg.isOwnAddress(address)) return;
  throw new MoveError(
    `The module ${address}::${name} is not at the address of its package, "${pkg.folder.name}", so it would not have that package's id. Declare it as ${pkg.folder.name}::${name}, or move it to the package at "${address}".`,
    { position },
  );
}

function noModule(pkg: Package, name: string): string {
  const names = pkg.moduleNames();
  const list = names.length > 0 ? `Its modules are: ${names.join(', ')}.` : 'It has no modules in its sources folder.';
  return `The Move package "${pkg.key}" has no module "${name}".${didYouMean(name, names)} ${list}`;
}

/** Whether linking again would give the same. It may throw the error of a module that no longer reads. */
export function isLinkCurrent(pkg: Package, { module, uses }: Linked): boolean {
  return requireModule(pkg, module.name) === module && [...uses.values()].every(isCurrent);
}

function isCurrent({ pkg, module, head }: Use): boolean {
  const current = pkg.module(module.name);
  if (current === module) return true;
  const now = current?.datatypes.find(({ name }) => name === head.name);
  const headOf = ({ abilities, typeParameters }: Datatype): unknown => [abilities, typeParameters];
  return now !== undefined && isDeepStrictEqual(headOf(now), headOf(head));
}

async function findDatatype(pkg: Package, ref: DatatypeRef, reach: Reach): Promise<Use> {
  const declaredIn = (candidate: Package): Use | undefined => {
    const module = candidate.module(ref.module);
    const datatype = module?.datatypes.find(({ name }) => name === ref.name);
    if (!module || !datatype) return undefined;
    requireOwnAddress(candidate, module);
    return useOf(candidate, module, datatype);
  };
  const owner = await findOwner(pkg, ref, reach);
  const use = declaredIn(owner);
  if (use) return use;

  let note = '';
  if (owner.kind === 'embedded') {
    const pinned = await pkg.framework(owner.key, reach).catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      note = ` The embedded interface lacks it, and the framework itself could not be checked: ${error.message}`;
    });
    const newer = pinned && declaredIn(pinned);
    if (newer) return newer;
  }
  const names = owner.module(ref.module)?.datatypes.map(({ name }) => name);
  const error = parseErrorOf(owner);
  if (!names && error) throw error;
  const message = names
    ? `The module ${owner.family}::${ref.module} has no type "${ref.name}".${didYouMean(ref.name, names)}`
    : noModule(owner, ref.module);
  throw new (reach === 'cache' && owner.kind === 'embedded' ? NeedsFetch : MoveError)(message + note, {
    position: ref.position,
  });
}

/** The package that declares the module. Failing that, the one that should have. */
async function findOwner(pkg: Package, ref: DatatypeRef, reach: Reach): Promise<Package> {
  const { package: address, module, position } = ref;
  const folder = pkg.kind === 'source' ? pkg.folder : undefined;
  const isOwnName = address === folder?.name || systemPackageAt(address) === pkg.family;
  const own = pkg.module(module);
  if (own && (isOwnName || own.address === address)) return pkg;
  let nearest = isOwnName ? pkg : undefined;
  for await (const candidates of pkg.packagesAt(address, reach)) {
    const [owner, ...others] = candidates.filter((candidate) => candidate.module(module));
    const rival = others.find(({ location }) => location !== owner?.location);
    if (owner && rival) {
      const places = [owner, rival].map(({ key, location }) => `\n  ${key.replace(/~.*/, '')} (${location})`).join('');
      throw new MoveError(
        `Two packages declare ${address}::${module}. Choose one with override = true, or rename one.${places}`,
        { position },
      );
    }
    if (owner) return owner;
    nearest ??= candidates[0];
    // A typo in a module's name is no reason to fetch everything.
    if (nearest?.kind === 'source') break;
  }
  if (nearest) return nearest;
  const names = folder ? [folder.name, ...folder.manifest.addresses.keys(), ...folder.manifest.dependencyKeys] : [];
  const hint = didYouMean(address, names) || (folder ? ' Add the package to [dependencies] in Move.toml.' : '');
  throw new (reach === 'cache' ? NeedsFetch : MoveError)(
    `"${pkg.key}" depends on no package at the address "${address}".${hint}`,
    {
      position,
    },
  );
}
