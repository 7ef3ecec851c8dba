import type { Package, SourcePackage } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { selectLocalPackages } from '../project/selection.ts';
import { printError } from './terminal.ts';

/** What a command works on. Without `isComplete` it should fail, once the rest have had their turn. */
interface Subjects<Subject> {
  packages: Subject[];
  isComplete: boolean;
}

/** The named packages, or else the local ones. The errors of those that cannot be read are printed. */
export async function localPackages(project: Project, names: string[]): Promise<Subjects<Package>> {
  const { packages, unreadable } = await selectLocalPackages(project, names);
  for (const { error } of unreadable) printError(error);
  if (packages.length === 0 && unreadable.length === 0) throw noneFound();
  return { packages, isComplete: unreadable.length === 0 };
}

/** Those of them that have something to publish. A package of test code only has not. */
export async function publishablePackages(project: Project, names: string[]): Promise<Subjects<SourcePackage>> {
  const { packages: all, isComplete } = await localPackages(project, names);
  const packages = all
    .filter((pkg) => names.length > 0 || (pkg.kind === 'source' && pkg.parsed.error) || pkg.moduleNames().length > 0)
    .map((pkg) => {
      if (pkg.kind === 'source' && !pkg.folder.system) return pkg;
      throw new MoveError(`"${pkg.key}" has no sources of yours. Name a local or git package.`);
    });
  if (packages.length === 0 && isComplete) throw noneFound();
  return { packages, isComplete };
}

function noneFound(): MoveError {
  return new MoveError('No local Move package was found. Add one with `move-bindings add <path>`.');
}
