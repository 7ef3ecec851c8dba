import type { Package } from '../link/package.ts';
import type { PackageEntry } from '../model/entry.ts';
import { MoveError } from '../model/error.ts';
import { specifierOf, type Target } from '../model/target.ts';
import type { Generated } from './bindings.ts';
import { type Fault, mayHide, passedOver } from './faults.ts';
import type { Project } from './project.ts';

/** The named packages; with no names, all that are listed or discovered. */
export async function selectPackages(project: Project, names: string[]): Promise<Package[]> {
  const packages: Package[] = [];
  for (const name of names) packages.push(await project.open(name));
  for (const entry of names.length > 0 ? [] : project.workspace.graph.entries) {
    const pkg = await packageOf(project, entry);
    if (pkg) packages.push(pkg);
  }
  return packages;
}

export interface LocalSelection {
  packages: Package[];
  /** Those whose manifests could not be read. */
  unreadable: { directory: string; error: MoveError }[];
}

/** The named packages; with no names, the local ones that are listed or discovered. */
export async function selectLocalPackages(project: Project, names: string[]): Promise<LocalSelection> {
  if (names.length > 0) return { packages: await selectPackages(project, names), unreadable: [] };
  const selection: LocalSelection = { packages: [], unreadable: [] };
  for (const entry of project.workspace.graph.entries) {
    if (entry.source.kind !== 'local') continue;
    try {
      const pkg = await packageOf(project, entry);
      if (pkg) selection.packages.push(pkg);
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      selection.unreadable.push({ directory: entry.source.directory, error });
    }
  }
  return selection;
}

/**
 * The listed and discovered packages for which `work` succeeds. A failure is thrown where the package is listed or
 * among `used`, or where none is left. The others were merely found in the repository, and share one warning.
 */
export async function usablePackages(
  project: Project,
  used: string[],
  work: (pkg: Package) => Promise<unknown>,
): Promise<{ packages: Package[]; isComplete: boolean }> {
  const { graph, catalog, context } = project.workspace;
  const packages: Package[] = [];
  const faults: Fault[] = [];
  for (const entry of graph.entries) {
    let pkg: Package | undefined;
    try {
      pkg = await packageOf(project, entry);
      // A package of test code only has nothing to bind.
      const isEmpty = pkg?.kind === 'source' && !pkg.parsed.error && pkg.moduleNames().length === 0;
      if (!pkg || (isEmpty && !entry.key)) continue;
      await work(pkg);
      packages.push(pkg);
    } catch (error) {
      if (!(error instanceof MoveError) || entry.key) throw error;
      const isUsed = pkg
        ? used.includes(pkg.key)
        : used.some((name) => !catalog.keys.named(name) && mayHide(error, name));
      if (isUsed) throw error;
      faults.push({ pkg, error });
    }
  }
  if (faults[0] && packages.length === 0) throw faults[0].error;
  const warning = passedOver(faults);
  if (warning) context.log.warn(warning);
  return { packages, isComplete: !warning };
}

/** A checkout of the framework that was merely found is served by the embedded interface. */
async function packageOf(project: Project, entry: PackageEntry): Promise<Package | undefined> {
  const { graph, catalog } = project.workspace;
  const { place } = await graph.open(entry);
  const isFramework = place.kind === 'folder' && place.system !== undefined;
  return isFramework && !entry.key ? undefined : catalog.load({ entry, keys: [] }, 'fetch');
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

/** The same with all that their declarations import, which may name a type of a module that no script needs. */
export function generateWithTypes(project: Project, targets: Target[]): Promise<Map<Target, Generated>> {
  return generateAll(project, targets, (target) => typeImportsOf(project, target));
}

/** The bindings that the target's declarations import. */
export async function typeImportsOf(project: Project, target: Target): Promise<Target[]> {
  if (target.kind !== 'module' && target.kind !== 'run') return [];
  const { imports } = await project.workspace.bindings.types(await project.open(target.package), target, 'fetch');
  return imports.map((other) => (other.kind === 'run' ? { ...other, kind: 'module' } : other));
}
