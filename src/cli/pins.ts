import type { Package } from '../link/package.ts';
import type { GitSource } from '../model/entry.ts';
import type { MoveError } from '../model/error.ts';
import type { Project } from '../project/project.ts';

/**
 * Loads a package with everything below it, so that each pin they need is read or made, and gives them all.
 * The framework is large, so it is fetched only where `fetchesFramework` says so.
 */
export async function touchPins(
  project: Project,
  pkg: Package,
  fetchesFramework: (source: GitSource) => boolean = () => false,
): Promise<Package[]> {
  const { graph, catalog } = project.workspace;
  const errors: MoveError[] = [];
  const packages = [pkg, ...(await pkg.dependencies('fetch', errors))];
  if (errors[0]) throw errors[0];
  for (const each of packages) await each.ids();
  const route = catalog.routeOf(pkg);
  if (!route || pkg.kind !== 'source') return packages;
  for (const { system, source } of pkg.folder.manifest.dependenciesIn(graph.nodeAt(route).environment)) {
    if (source.kind !== 'git') continue;
    if (system) await graph.frameworkFolder(route, system, fetchesFramework(source) ? 'fetch' : 'cache');
    else graph.folders.git.commitOf({ source });
  }
  return packages;
}
