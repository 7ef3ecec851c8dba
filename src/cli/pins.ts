import type { Package } from '../link/package.ts';
import type { GitSource } from '../model/entry.ts';
import type { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';
import { selectPackages } from '../project/selection.ts';

/**
 * Loads the named packages, or all, with everything below them, so that each pin they need is read or made.
 * The framework is large, so it is fetched only where `fetchesFramework` says so.
 */
export async function touchAllPins(
  project: Project,
  fetchesFramework: (source: GitSource) => boolean,
  names: string[] = [],
): Promise<Package[]> {
  const { resolver } = project.workspace.graph;
  const packages = new Set<Package>();
  for (const pkg of await selectPackages(project, names)) {
    const errors: MoveError[] = [];
    for (const each of [pkg, ...(await pkg.dependencies('fetch', errors))]) packages.add(each);
    if (errors[0]) throw errors[0];
    for (const { system, source } of pkg.node?.dependencies({ tests: true }) ?? []) {
      if (source.kind !== 'git') continue;
      if (system) await resolver.framework(pkg.node!, system, fetchesFramework(source));
      else await resolver.locations.git.find(source);
    }
  }
  for (const pkg of packages) await pkg.ids();
  return [...packages];
}
