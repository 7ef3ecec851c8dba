import type { Package } from '../link/package.ts';
import { specifierOf, type Target } from '../model/target.ts';
import type { Generated } from './bindings.ts';
import type { Project } from './project.ts';

/** The named packages; with no names, all that are listed or discovered. */
export async function selectPackages(
  project: Project,
  names: string[],
  { localOnly = false }: { localOnly?: boolean } = {},
): Promise<Package[]> {
  const { graph, catalog } = project.workspace;
  const packages: Package[] = [];
  for (const name of names) packages.push(await project.open(name));
  for (const entry of names.length > 0 ? [] : graph.entries) {
    if (localOnly && entry.source.kind !== 'local') continue;
    const node = await graph.open(entry);
    if (entry.key || !node.source?.system) packages.push(...(await catalog.packagesOf([node], true)));
  }
  return packages;
}

export function indexOf({ key }: Pick<Package, 'key'>): Target {
  return { kind: 'index', package: key };
}

/** Generates the targets and all that they import, as a build would. That fetches and pins what they need. */
export async function generateAll(
  project: Project,
  targets: Target[],
  alsoImports: (target: Target) => Promise<Target[]> = async () => [],
): Promise<Map<Target, Generated>> {
  const wanted = new Map(targets.map((target) => [specifierOf(target), target]));
  const scripts = new Map<Target, Generated>();
  for (const target of wanted.values()) {
    const script = await project.script(target);
    scripts.set(target, script);
    for (const other of [...script.imports, ...(await alsoImports(target))]) {
      if (!wanted.has(specifierOf(other))) wanted.set(specifierOf(other), other);
    }
  }
  return scripts;
}
