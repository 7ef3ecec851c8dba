import type { Package } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import type { Target } from '../model/target.ts';
import type { Position } from '../model/types.ts';
import { appImports } from './app-imports.ts';
import { type Fault, passedOver, UnwritableRoot } from './faults.ts';
import type { Project } from './project.ts';
import { generateWithTypes, typeImportsOf } from './selection.ts';

/** Fetches what the listed packages and the app's imports need, and writes the types. Returns what should stop a build. */
export async function syncTypes(project: Project): Promise<MoveError[]> {
  const { graph, catalog, config, context } = project.workspace;
  const errors = new Map<string, MoveError>();
  const used = new Set<string>();
  const use = async (
    name: string,
    targetsOf: (pkg: Package) => Promise<Target[]>,
    position?: Position,
  ): Promise<void> => {
    try {
      const pkg = await project.open(name);
      used.add(pkg.key);
      await generateWithTypes(project, await targetsOf(pkg));
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      const isPlaced = error.position !== undefined || !position;
      errors.set(error.message, isPlaced ? error : new MoveError(error.message, { position, cause: error }));
    }
  };
  for (const { key } of graph.entries) {
    if (key)
      await use(key, async (pkg) => pkg.moduleNames().map((module) => ({ kind: 'module', package: key, module })));
  }
  // The types of `?bytecode` and `?run` need no compile, so their scripts are not made.
  for (const { target, position } of appImports(config.root)) {
    const isCompiled = target.kind === 'bytecode' || target.kind === 'run';
    await use(target.package, async () => (isCompiled ? typeImportsOf(project, target) : [target]), position);
  }

  const faults = await project.writeTypes();
  const isIdle = used.size === 0 && errors.size === 0;
  const isSound = (key: string): boolean => !faults.some(({ pkg }) => pkg?.key === key);
  const hasSoundPackage = [...catalog.loaded.values()].some(({ kind, key }) => kind === 'source' && isSound(key));
  // A package that was merely found in the repository, and that the app does not use, must not stop its build.
  const isFatal = ({ pkg, error }: Fault): boolean =>
    error instanceof UnwritableRoot || (pkg !== undefined && used.has(pkg.key)) || (isIdle && !hasSoundPackage);
  for (const { error } of faults.filter(isFatal)) if (!errors.has(error.message)) errors.set(error.message, error);
  const warning = passedOver(faults.filter(({ error }) => !errors.has(error.message)));
  if (warning) context.log.warn(warning);
  if (isIdle)
    for (const { doubts } of graph.survey.packages.keys()) for (const doubt of doubts) context.log.warn(doubt);
  return [...errors.values()];
}
