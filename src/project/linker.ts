import { isDeepStrictEqual } from 'node:util';
import { MoveError } from '../model/error.ts';
import type { Datatype, Fields, MoveModule } from '../model/module.ts';
import { isSystemPackageName, type SystemPackageName, systemPackageAt } from '../model/package.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';
import { didYouMean } from '../packages/suggest.ts';
import { isLocal, type Package } from './package.ts';

/** The name may exist in a package that was not fetched, because the caller forbade it. */
export class Unfetched extends MoveError {}

interface Use {
  pkg: Package;
  owner: MoveModule;
  datatype: Datatype;
}

/** A module whose types all name a package by its key, and are known to exist. */
export interface Linked {
  module: MoveModule;
  /** As it was read. */
  original: MoveModule;
  /** By `key::module::Name`. */
  uses: Map<string, Use>;
}

export function useKey({ package: key, module, name }: DatatypeRef): string {
  return `${key}::${module}::${name}`;
}

const linked = new WeakMap<Package, WeakMap<MoveModule, Linked>>();
/** What each name, as written in a package, was last found to mean. */
const foundIn = new WeakMap<Package, Map<string, Use>>();

/** The same object is returned until the module, or what it relies on in another, changes. */
export async function link(pkg: Package, name: string, fetch: boolean): Promise<Linked> {
  const module = requireModule(pkg, name);
  const cache = linked.get(pkg) ?? new WeakMap<MoveModule, Linked>();
  linked.set(pkg, cache);
  const cached = cache.get(module);
  if (cached && isLinkCurrent(pkg, cached)) return cached;

  const refs: DatatypeRef[] = [];
  const copy = copyOf(module, refs);
  const found = foundIn.get(pkg) ?? new Map<string, Use>();
  foundIn.set(pkg, found);
  const uses = new Map<string, Use>();
  for (const ref of refs) {
    const written = useKey(ref);
    let use = found.get(written);
    if (!use || use.owner !== use.pkg.module(use.owner.name)) {
      use = await findDatatype(pkg, ref, fetch);
      found.set(written, use);
    }
    const expected = use.datatype.typeParameters.length;
    if (ref.typeArguments.length !== expected) {
      throw new MoveError(`"${ref.name}" takes ${expected} type arguments, but has ${ref.typeArguments.length} here.`, {
        position: ref.position,
      });
    }
    ref.package = use.pkg.key;
    uses.set(useKey(ref), use);
  }
  const result = { module: copy, original: module, uses };
  cache.set(module, result);
  return result;
}

/** A file that cannot be parsed spoils all of a local package, and in a fetched one only what is missing. */
export function requireModule(pkg: Package, name: string): MoveModule {
  if (pkg.sources?.error && isLocal(pkg)) throw pkg.sources.error;
  const module = pkg.module(name);
  if (module) return module;
  throw pkg.sources?.error ?? new MoveError(noModule(pkg, name));
}

function noModule(pkg: Package, name: string): string {
  const names = pkg.moduleNames();
  const list = names.length > 0 ? `Its modules are: ${names.join(', ')}.` : 'It has no modules in its sources folder.';
  return `The Move package "${pkg.key}" has no module "${name}".${didYouMean(name, names)} ${list}`;
}

/** Whether linking again would give the same. It may throw the error of a module that no longer reads. */
export function isLinkCurrent(pkg: Package, { original, uses }: Linked): boolean {
  if (requireModule(pkg, original.name) !== original) return false;
  for (const use of uses.values()) if (!isCurrent(use)) return false;
  return true;
}

function isCurrent({ pkg, owner, datatype }: Use): boolean {
  const module = pkg.module(owner.name);
  if (module === owner) return true;
  const now = module?.datatypes.find(({ name }) => name === datatype.name);
  const headOf = ({ abilities, typeParameters }: Datatype): unknown => [abilities, typeParameters];
  return now !== undefined && isDeepStrictEqual(headOf(now), headOf(datatype));
}

async function findDatatype(pkg: Package, ref: DatatypeRef, fetch: boolean): Promise<Use> {
  const { position } = ref;
  const useIn = (candidate: Package): Use | undefined => {
    const owner = candidate.module(ref.module);
    const datatype = owner?.datatypes.find(({ name }) => name === ref.name);
    return owner && datatype && { pkg: candidate, owner, datatype };
  };
  const owner = await findOwner(pkg, ref, fetch);
  const use = useIn(owner);
  if (use) return use;

  let note = '';
  if (isSystemPackageName(owner.key)) {
    const pinned = await pkg.framework(owner.key as SystemPackageName, fetch).catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      note = ` The embedded interface lacks it, and the framework itself could not be checked: ${error.message}`;
    });
    const newer = pinned && useIn(pinned);
    if (newer) return newer;
  }
  const module = owner.module(ref.module);
  if (!module && owner.sources?.error) throw owner.sources.error;
  const message = module
    ? `The module ${owner.family}::${ref.module} has no type "${ref.name}".${didYouMean(
        ref.name,
        module.datatypes.map(({ name }) => name),
      )}`
    : noModule(owner, ref.module);
  throw new (fetch || !isSystemPackageName(owner.key) ? MoveError : Unfetched)(message + note, { position });
}

/** The package that declares the module. Failing that, the one that should have. */
async function findOwner(pkg: Package, ref: DatatypeRef, fetch: boolean): Promise<Package> {
  const { package: address, module, position } = ref;
  const isOwnAddress = address === pkg.node?.source?.name || systemPackageAt(address) === pkg.family;
  const own = pkg.module(module);
  if (own && (isOwnAddress || own.address === address)) return pkg;
  let nearest = isOwnAddress ? pkg : undefined;
  for await (const candidates of pkg.packagesAt(address, fetch)) {
    const [owner, rival] = candidates.filter((candidate) => candidate.module(module));
    if (owner && rival && owner.node?.location.identity !== rival.node?.location.identity) {
      const paths = [owner, rival].map(({ node, key }) => `\n  ${node?.describePath() ?? key}`).join('');
      throw new MoveError(
        `Two packages declare ${address}::${module}. Choose one with override = true, or rename one.${paths}`,
        { position },
      );
    }
    if (owner) return owner;
    nearest ??= candidates[0];
    // A typo in a module's name is no reason to fetch everything.
    if (nearest?.sources || isSystemPackageName(nearest?.key ?? '')) break;
  }
  if (nearest) return nearest;
  const source = pkg.node?.source;
  const names = source
    ? [source.name, ...source.manifest.addresses.keys(), ...pkg.node.dependencies().map(({ key }) => key)]
    : [];
  const hint = didYouMean(address, names) || (source ? ' Add the package to [dependencies] in Move.toml.' : '');
  throw new (fetch ? MoveError : Unfetched)(`"${pkg.key}" depends on no package at the address "${address}".${hint}`, {
    position,
  });
}

/** A copy of the module. Each datatype that it mentions is put in `refs`, to be given its package's key. */
function copyOf(module: MoveModule, refs: DatatypeRef[]): MoveModule {
  const mapType = (type: MoveType): MoveType => {
    if (type.kind === 'vector') return { ...type, element: mapType(type.element) };
    if (type.kind === 'reference') return { ...type, target: mapType(type.target) };
    if (type.kind !== 'datatype') return type;
    const ref = { ...type };
    refs.push(ref);
    ref.typeArguments = type.typeArguments.map(mapType);
    return ref;
  };
  const mapTyped = <Typed extends { type: MoveType }>(typed: Typed): Typed => ({ ...typed, type: mapType(typed.type) });
  const mapFields = <Owner extends Fields>(owner: Owner): Owner => ({ ...owner, fields: owner.fields.map(mapTyped) });
  return {
    ...module,
    datatypes: module.datatypes.map((datatype) =>
      datatype.kind === 'struct' ? mapFields(datatype) : { ...datatype, variants: datatype.variants.map(mapFields) },
    ),
    functions: module.functions.map((signature) => ({
      ...signature,
      parameters: signature.parameters.map(mapTyped),
      returns: signature.returns.map(mapType),
    })),
  };
}
