// The bindings as real files, for use without a host.
import { existsSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { requireModule } from '../link/linker.ts';
import { MoveError } from '../model/error.ts';
import { isSystemPackageName } from '../model/package.ts';
import { PREFIX, parseSpecifier, parseStem, stemOf, type Target } from '../model/target.ts';
import { debug } from '../support/debug.ts';
import { readIfPresent, relativePath } from '../support/files.ts';
import { type AppImport, appImports, type FoundImport, findImports } from './app-imports.ts';
import { filesOf, HEADER, type OutputFolder } from './output-folder.ts';
import type { Project } from './project.ts';
import { generateAll, generateWithTypes, indexOf, usablePackages } from './selection.ts';
import { withRuntime } from './standalone.ts';

/** Nearly every app names `SUI`, and should find it before it has written the import. */
const SUI_MODULE: Target = { kind: 'module', package: 'sui', module: 'sui' };

/** The linkage that a project needs for `writeBindings`. */
export function relativeImport(from: Target, to: Target): string {
  return `${from.package === to.package ? `./${posix.basename(stemOf(to))}` : `../${stemOf(to)}`}.js`;
}

/**
 * Returns how many files changed. Nothing is written until everything is generated, so a failure leaves the last good
 * files. A name is a package's, or what follows `move:` in an import.
 */
export async function writeBindings(
  project: Project,
  names: string[],
  folder: OutputFolder,
  { standalone = false }: { standalone?: boolean } = {},
): Promise<number> {
  const fromFolder = importsFromFolder(project.config.root, folder);
  const fromMove = appImports(project.config.root);
  const selected =
    names.length > 0
      ? await namedTargets(project, names)
      : await usableTargets(project, [...fromFolder, ...fromMove], folder);
  const isSelected = ({ target }: AppImport): boolean =>
    names.length === 0 ||
    isSystemPackageName(target.package) ||
    selected.some((each) => each.package === target.package);
  const targets = [
    ...selected,
    SUI_MODULE,
    ...(await thoseThatExist(project, fromFolder, folder)),
    ...(await thoseThatGenerate(project, fromMove.filter(isSelected))),
  ];

  const parts: [path: string, text: string][] = [];
  const scripts = await generateAll(project, targets, async (target) => {
    if (target.kind === 'ids' || target.kind === 'errors') return [];
    const types = await project.workspace.bindings.types(await project.open(target.package), target, 'fetch');
    parts.push(...filesOf(folder.directory, `${stemOf(target)}.d.ts`, types));
    return types.imports;
  });
  for (const [target, script] of scripts) parts.push(...filesOf(folder.directory, `${stemOf(target)}.js`, script));
  const files = standalone ? withRuntime(new Map(parts)) : new Map(parts);
  if (!isEsmScope(folder.directory)) {
    const manifest = JSON.stringify({ description: HEADER.slice(3, -1), type: 'module', sideEffects: false });
    for (const path of [...files.keys()]) files.set(`${topFolderOf(path)}/package.json`, `${manifest}\n`);
  }
  return folder.update(files);
}

/** A name is kept as given, since it may be another name of its package. */
async function namedTargets(project: Project, names: string[]): Promise<Target[]> {
  const targets: Target[] = [];
  for (const name of names) {
    // Opening what is no import gives the error, with the names that there are.
    const target = parseSpecifier(PREFIX + name) ?? indexOf(await project.open(name));
    targets.push(indexOf({ key: target.package }), target);
  }
  return targets;
}

/** A package that the folder has whole is in use, so an error in it must keep its files. */
async function usableTargets(project: Project, imports: AppImport[], folder: OutputFolder): Promise<Target[]> {
  const indexes = folder.inventory().filter((path) => path.endsWith('/index.js'));
  const used = [...imports.map(({ target }) => target.package), ...indexes.map(topFolderOf)];
  const { packages } = await usablePackages(project, [...new Set(used)], (pkg) =>
    generateWithTypes(project, [indexOf(pkg)]),
  );
  if (packages.length === 0) throw new MoveError('No Move package was found. Add one with `move-bindings add`.');
  return packages.map(indexOf);
}

/** What the app imports from the folder, such as `./gen/sui/coin.js`. */
function importsFromFolder(root: string, folder: OutputFolder): AppImport[] {
  const generated = new Set(folder.inventory());
  return findImports(root, `${basename(folder.directory)}/`)
    .filter(({ position }) => !generated.has(relativePath(folder.directory, position.file)))
    .flatMap((found) => {
      const target = targetInFolder(found, folder.directory);
      return target ? [{ target, position: found.position }] : [];
    });
}

/** An alias, as in `@/gen/sui/coin` or `#gen/sui/coin.js`, is known by the folder's name. */
function targetInFolder({ specifier, position }: FoundImport, directory: string): Target | undefined {
  const name = `${basename(directory)}/`;
  const path = specifier.startsWith('.')
    ? relativePath(directory, resolve(dirname(position.file), specifier))
    : specifier.slice(specifier.lastIndexOf(name) + name.length);
  return parseStem(path.replace(/\.js$/, ''));
}

/** The folder may also hold files of the user's, so only the loss of a generated one is worth a warning. */
async function thoseThatExist(project: Project, imports: AppImport[], folder: OutputFolder): Promise<Target[]> {
  const generated = new Set(folder.inventory());
  const targets: Target[] = [];
  for (const found of imports) {
    const { target } = found;
    try {
      const pkg = await project.open(target.package);
      if ('module' in target) requireModule(pkg, target.module);
      targets.push(target);
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      if (generated.has(`${stemOf(target)}.js`)) warnLeftOut(project, found, error);
      else debug('%s is not generated: %s', stemOf(target), error.message);
    }
  }
  return targets;
}

/** The app's `move:` imports may be served by a host, so one that cannot be generated is only a warning. */
async function thoseThatGenerate(project: Project, imports: AppImport[]): Promise<Target[]> {
  const targets: Target[] = [];
  for (const found of imports) {
    try {
      await generateWithTypes(project, [found.target]);
      targets.push(found.target);
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      warnLeftOut(project, found, error);
    }
  }
  return targets;
}

function warnLeftOut(project: Project, { position }: AppImport, { message }: MoveError): void {
  project.workspace.context.log.warn(new MoveError(`This import is left out: ${message}`, { position }));
}

function topFolderOf(path: string): string {
  return path.replace(/\/.*/, '');
}

function isEsmScope(directory: string): boolean {
  const manifest = join(directory, 'package.json');
  if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(`${readIfPresent(manifest)}`);
  return dirname(directory) !== directory && isEsmScope(dirname(directory));
}
