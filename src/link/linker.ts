import { isDeepStrictEqual } from 'node:util';
import { type Definition, selfRef } from '../emit/context.ts';
import type { Reach } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import type { Datatype, MoveModule } from '../model/module.ts';
import { isSystemPackageName, type SystemPackageName, systemPackageAt } from '../model/package.ts';
import { RefMap, refsOf } from '../model/refs.ts';
import type { DatatypeRef } from '../model/types.ts';
import { didYouMean } from '../support/suggest.ts';
import { isEditable, type Package } from './package.ts';

/** The name may exist in a package that was not fetched, because the caller forbade it. */
export class Unfetched extends MoveError {}

export interface Use extends Definition {
  pkg: Package;
  /** The module and the datatype as they were when the name was looked up. */
  module: MoveModule;
  head: Datatype;
}

/** A module whose types are all known to exist. */
export interface Linked {
  module: MoveModule;
  /** The datatypes that it mentions or declares. */
  uses: RefMap<Use>;
}

const linked = new WeakMap<Package, WeakMap<MoveModule, Linked>>();
/** What each name, as written in a package, was last found to mean. */
const foundIn = new WeakMap<Package, RefMap<Use>>();

/** The same object is returned until the module, or what it relies on in another, changes. */
export async function link(pkg: Package, name: string, reach: Reach): Promise<Linked> {
  const module = requireModule(pkg, name);
  const cache = linked.get(pkg) ?? new WeakMap<MoveModule, Linked>();
  linked.set(pkg, cache);
  const cached = cache.get(module);
  if (cached && isLinkCurrent(pkg, cached)) return cached;

  const found = foundIn.get(pkg) ?? new RefMap<Use>();
  foundIn.set(pkg, found);
  const uses = new RefMap<Use>();
  for (const datatype of module.datatypes) uses.set(selfRef(module, datatype), useOf(pkg, module, datatype));
  for (const ref of refsOf(module)) {
    let use = uses.get(ref);
    if (!use) {
      use = found.get(ref);
      if (!use || use.module !== use.pkg.module(use.module.name)) {
        use = await findDatatype(pkg, ref, reach);
        found.set(ref, use);
      }
      uses.set(ref, use);
    }
    const expected = use.head.typeParameters.length;
    if (ref.typeArguments.length !== expected) {
      throw new MoveError(`"${ref.name}" takes ${expected} type arguments, but has ${ref.typeArguments.length} here.`, {
        position: ref.position,
      });
    }
  }
  const result = { module, uses };
  cache.set(module, result);
  return result;
}

function useOf(pkg: Package, module: MoveModule, head: Datatype): Use {
  const owner = { kind: 'module', package: pkg.key, module: module.name } as const;
  return { owner, fullName: `${pkg.family}::${module.name}::${head.name}`, head, pkg, module };
}

/** A file that cannot be parsed spoils all of a local package, and in a fetched one only what is missing. */
export function requireModule(pkg: Package, name: string): MoveModule {
  if (pkg.parsed?.error && isEditable(pkg)) throw pkg.parsed.error;
  const module = pkg.module(name);
  if (module) return module;
  throw pkg.parsed?.error ?? new MoveError(noModule(pkg, name));
}

function noModule(pkg: Package, name: string): string {
  const names = pkg.moduleNames();
  const list = names.length > 0 ? `Its modules are: ${names.join(', ')}.` : 'It has no modules in its sources folder.';
  return `The Move package "${pkg.key}" has no module "${name}".${didYouMean(name, names)} ${list}`;
}

/** Whether linking again would give the same. It may throw the error of a module that no longer reads. */
export function isLinkCurrent(pkg: Package, { module, uses }: Linked): boolean {
  return requireModule(pkg, module.name) === module && uses.values().every(isCurrent);
}

function isCurrent({ pkg, module, head }: Use): boolean {
  const current = pkg.module(module.name);
  if (current === module) return true;
  const now = current?.datatypes.find(({ name }) => name === head.name);
  const headOf = ({ abilities, typeParameters }: Datatype): unknown => [abilities, typeParameters];
  return now !== undefined && isDeepStrictEqual(headOf(now), headOf(head));
}

async function findDatatype(pkg: Package, ref: DatatypeRef, reach: Reach): Promise<Use> {
  const { position } = ref;
  const useIn = (candidate: Package): Use | undefined => {
    const owner = candidate.module(ref.module);
    const datatype = owner?.datatypes.find(({ name }) => name === ref.name);
    return owner && datatype && useOf(candidate, owner, datatype);
  };
  const owner = await findOwner(pkg, ref, reach);
  const use = useIn(owner);
  if (use) return use;

  let note = '';
  if (isSystemPackageName(owner.key)) {
    const pinned = await pkg.framework(owner.key as SystemPackageName, reach).catch((error: unknown) => {
      if (!(error instanceof MoveError)) throw error;
      note = ` The embedded interface lacks it, and the framework itself could not be checked: ${error.message}`;
    });
    const newer = pinned && useIn(pinned);
    if (newer) return newer;
  }
  const module = owner.module(ref.module);
  if (!module && owner.parsed?.error) throw owner.parsed.error;
  const message = module
    ? `The module ${owner.family}::${ref.module} has no type "${ref.name}".${didYouMean(
        ref.name,
        module.datatypes.map(({ name }) => name),
      )}`
    : noModule(owner, ref.module);
  throw new (reach === 'fetch' || !isSystemPackageName(owner.key) ? MoveError : Unfetched)(message + note, {
    position,
  });
}

/** The package that declares the module. Failing that, the one that should have. */
async function findOwner(pkg: Package, ref: DatatypeRef, reach: Reach): Promise<Package> {
  const { package: address, module, position } = ref;
  const isOwnAddress = address === pkg.node?.source?.name || systemPackageAt(address) === pkg.family;
  const own = pkg.module(module);
  if (own && (isOwnAddress || own.address === address)) return pkg;
  let nearest = isOwnAddress ? pkg : undefined;
  for await (const candidates of pkg.packagesAt(address, reach)) {
    const [owner, rival] = candidates.filter((candidate) => candidate.module(module));
    if (owner && rival && owner.node?.location.place !== rival.node?.location.place) {
      const paths = [owner, rival].map(({ node, key }) => `\n  ${node?.describePath() ?? key}`).join('');
      throw new MoveError(
        `Two packages declare ${address}::${module}. Choose one with override = true, or rename one.${paths}`,
        { position },
      );
    }
    if (owner) return owner;
    nearest ??= candidates[0];
    // A typo in a module's name is no reason to fetch everything.
    if (nearest?.parsed || isSystemPackageName(nearest?.key ?? '')) break;
  }
  if (nearest) return nearest;
  const source = pkg.node?.source;
  const names = source
    ? [source.name, ...source.manifest.addresses.keys(), ...pkg.node.dependencies().map(({ key }) => key)]
    : [];
  const hint = didYouMean(address, names) || (source ? ' Add the package to [dependencies] in Move.toml.' : '');
  throw new (reach === 'fetch' ? MoveError : Unfetched)(
    `"${pkg.key}" depends on no package at the address "${address}".${hint}`,
    {
      position,
    },
  );
}
