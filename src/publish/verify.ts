import { type Compiler, VersionMismatch } from '../compiler/compiler.ts';
import { planOf, SourcesUnavailable } from '../compiler/input.ts';
import { CompilerCrash } from '../compiler/runner.ts';
import type { BuildPlan } from '../graph/build-plan.ts';
import type { Catalog } from '../link/catalog.ts';
import type { SourcePackage } from '../link/package.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import { build } from './compiling.ts';
import { type Change, interfaceChanges } from './interface-changes.ts';
import { isSameCode, type PackageCode, packageCode } from './package-code.ts';
import { findPublication, type Publication } from './publication.ts';
import { sourceInterface } from './source-interface.ts';
import { differences } from './upgrade-rules.ts';

export interface Verification {
  verdict: 'same bytecode' | 'same interface' | 'a compatible upgrade is pending' | 'incompatible';
  /** What differs, each as a clause. What makes it incompatible comes first. */
  details: string[];
}

/** Compares a package with the version `id` on the default network. Without a compiler, only the interface. */
export async function verify(
  { context, catalog }: { context: ProjectContext; catalog: Catalog },
  pkg: SourcePackage,
  id: string,
  compiler: Compiler | undefined,
): Promise<Verification> {
  const publication = await findPublication(context, id);
  if (!publication)
    throw new MoveError(`"${pkg.key}" has the id ${id} on ${context.network}, where there is no such package.`);
  const published = packageCode(publication.modules);
  const compiled = compiler ? await compile(compiler, pkg) : { obstacle: '"compile" is false.' };
  if ('obstacle' in compiled) {
    const changes = interfaceChanges(published, await sourceInterface(catalog, pkg, context.network));
    const details = [...changes.map(({ text }) => text), `the bytecode was not compared: ${compiled.obstacle}`];
    return judged(changes, details);
  }
  const links = linkChanges(publication, compiled.plan);
  if (links.length === 0 && isSameCode(published, compiled.code)) return { verdict: 'same bytecode', details: [] };
  return judged(interfaceChanges(published, compiled.code), [...differences(published, compiled.code), ...links]);
}

function judged(changes: Change[], all: string[]): Verification {
  const incompatible = changes.filter(({ isIncompatible }) => isIncompatible).map(({ text }) => text);
  const details = [...new Set([...incompatible, ...all])];
  if (incompatible.length > 0) return { verdict: 'incompatible', details };
  return { verdict: changes.length > 0 ? 'a compatible upgrade is pending' : 'same interface', details };
}

/** An error in the package itself is thrown. */
async function compile(
  compiler: Compiler,
  pkg: SourcePackage,
): Promise<{ plan: BuildPlan; code: PackageCode } | { obstacle: string }> {
  try {
    const plan = await planOf(pkg);
    const unpublished = plan.units.find((unit) => unit !== plan.root && !unit.ids);
    if (unpublished) return { obstacle: `its dependency "${unpublished.name}" has no id there.` };
    return { plan, code: (await build(compiler, plan)).code };
  } catch (error) {
    if (error instanceof SourcesUnavailable || error instanceof VersionMismatch || error instanceof CompilerCrash)
      return { obstacle: error.message.replaceAll('\n', ' ') };
    throw error;
  }
}

/** The same bytecode runs otherwise when it is linked with another version of a dependency. */
function linkChanges({ linkage }: Publication, { units, root }: BuildPlan): string[] {
  return units.flatMap(({ name, ids }) => {
    const linked = ids && ids !== root.ids ? linkage.get(ids.originalId) : undefined;
    return linked && linked !== ids?.packageId
      ? [`the dependency "${name}" changed from ${linked} to ${ids?.packageId}`]
      : [];
  });
}
