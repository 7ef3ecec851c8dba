import stringify from '@iarna/toml/stringify.js';
import type { BuildPlan, BuildUnit } from '../graph/build-plan.ts';
import type { PackageFolder } from '../graph/places.ts';
import type { SourcePackage } from '../link/package.ts';
import { findMoveFiles, SOURCE_FOLDERS } from '../manifest/move-files.ts';
import { MoveError } from '../model/error.ts';
import {
  fullAddress,
  type PackageIds,
  SYSTEM_PACKAGE_NAMES,
  SYSTEM_PACKAGES,
  type SystemPackageName,
  ZERO_ADDRESS,
} from '../model/package.ts';
import { digestOf, isInside, relativePath } from '../support/files.ts';
import { readText } from '../support/text.ts';

/** The sources that a compile needs cannot be had. */
export class SourcesUnavailable extends MoveError {}

/** The compiler's `resolvedDependencies`. We resolve them ourselves, so bytecode and bindings agree on every id. */
export interface ResolvedSources {
  files: string;
  dependencies: string;
}

export interface OriginalFile {
  path: string;
  text: string;
  owner: 'root' | 'dependency' | 'framework';
}

export interface CompilerInput {
  sources: ResolvedSources;
  /** By the names that the compiler sees, which hold no absolute path. */
  originals: Map<string, OriginalFile>;
  /** The dependencies that have no id. */
  unpublished: string[];
}

export interface InputOptions {
  /** The unit to compile. The default is the plan's root. */
  unit?: BuildUnit;
  tests?: boolean;
  /** The ids to link against. The default is those on the default network. */
  idsOf?(unit: BuildUnit): PackageIds | undefined;
}

type Files = Map<string, { path: string; text: string }>;

/** A package in a git cache never changes, so it is read once. */
const cachedFiles = new WeakMap<PackageFolder, Files>();

/** Fetches the dependencies that compiling the package takes. */
export function planOf(pkg: SourcePackage, tests: boolean): Promise<BuildPlan> {
  const bridge = mentions(filesOf(pkg.folder, foldersOf(tests)), /\buse\s+bridge::/);
  return available(pkg.planBuild({ tests, bridge }));
}

/** The unit's own modules come out at the address 0x0. */
export async function compilerInput(
  plan: BuildPlan,
  { unit: root = plan.root, tests = false, idsOf = ({ ids }) => ids }: InputOptions = {},
): Promise<CompilerInput> {
  const rootFiles = filesOf(root.folder, foldersOf(tests));
  const dependencies = unitsBelow(root).map((unit) => ({ unit, files: filesOf(unit.folder, SOURCE_FOLDERS) }));
  const framework = await frameworkFor(plan, root, [rootFiles, ...dependencies.map(({ files }) => files)]);
  const originals = new Map<string, OriginalFile>();
  const named = (files: Files, prefix: string, owner: OriginalFile['owner']): Record<string, string> =>
    Object.fromEntries(
      [...files].map(([name, file]) => {
        originals.set(prefix + name, { ...file, owner });
        return [prefix + name, file.text];
      }),
    );
  const originalIdOf = (unit: BuildUnit): string =>
    unit === root ? ZERO_ADDRESS : (idsOf(unit)?.originalId ?? standInFor(unit));
  const addressesOf = ({ addresses }: BuildUnit): Record<string, string> =>
    Object.fromEntries(
      [...addresses].map(([name, value]) => [name, typeof value === 'string' ? value : originalIdOf(value)]),
    );

  const groups: object[] = [];
  const addGroup = (
    name: string,
    folder: PackageFolder,
    owner: OriginalFile['owner'],
    addressMapping: object,
    id: string,
  ): void => {
    const prefix = `dependencies/${name}/`;
    const files = {
      [`${prefix}Move.toml`]: manifestOf(name, folder, {}),
      ...named(filesOf(folder, SOURCE_FOLDERS), prefix, owner),
    };
    const { edition } = folder.manifest;
    groups.push({ name, files, edition, addressMapping, publishedIdForOutput: id, rootDependencyAliases: [name] });
  };
  const systemAddresses = Object.fromEntries(
    [...framework.keys()].map((name) => [name, fullAddress(SYSTEM_PACKAGES[name])]),
  );
  for (const [name, folder] of framework) addGroup(name, folder, 'framework', systemAddresses, systemAddresses[name]!);
  for (const [index, { unit }] of dependencies.entries()) {
    const name = `${unit.folder.name.replace(/\W/g, '_')}_${index + 1}`;
    addGroup(name, unit.folder, 'dependency', addressesOf(unit), idsOf(unit)?.packageId ?? standInFor(unit));
  }
  const files = {
    'Move.toml': manifestOf(root.folder.name, root.folder, addressesOf(root)),
    ...named(rootFiles, '', 'root'),
  };
  return {
    sources: { files: JSON.stringify(files), dependencies: JSON.stringify(groups) },
    originals,
    unpublished: dependencies.flatMap(({ unit }) => (idsOf(unit) ? [] : [unit.name])),
  };
}

/** The address of an unpublished dependency. Distinct ones keep two packages' modules apart. */
export function standInFor({ folder }: BuildUnit): string {
  return `0x${digestOf(folder.place)}`;
}

/** Nearest first. */
function unitsBelow(root: BuildUnit): BuildUnit[] {
  const units = new Set(root.dependencies);
  for (const unit of units) for (const dependency of unit.dependencies) units.add(dependency);
  return [...units];
}

/** Fetches no more than the compile needs: the system packages that old manifests get unasked cost seconds. */
async function frameworkFor(
  plan: BuildPlan,
  root: BuildUnit,
  sources: Files[],
): Promise<Map<SystemPackageName, PackageFolder>> {
  const wanted = plan.frameworkNames;
  const isNeeded: Record<SystemPackageName, boolean> = {
    std: wanted.length > 0,
    sui: wanted.some((name) => name !== 'std'),
    sui_system: wanted.length > 0 && sources.some((files) => mentions(files, /\b(?:sui_system|0x0*3)::/)),
  };
  const framework = new Map<SystemPackageName, PackageFolder>();
  for (const name of SYSTEM_PACKAGE_NAMES) {
    if (isNeeded[name] && name !== root.folder.system) framework.set(name, await available(plan.framework(name)));
  }
  return framework;
}

function available<Result>(fetching: Promise<Result>): Promise<Result> {
  return fetching.catch((error: unknown) => {
    if (!(error instanceof MoveError)) throw error;
    throw new SourcesUnavailable(error.message, { position: error.position, cause: error });
  });
}

function mentions(files: Files, pattern: RegExp): boolean {
  return [...files.values()].some(({ text }) => pattern.test(text));
}

function manifestOf(name: string, { manifest }: PackageFolder, addresses: Record<string, string>): string {
  return stringify({ package: { name, edition: manifest.edition }, addresses });
}

function foldersOf(tests: boolean): readonly string[] {
  return tests ? [...SOURCE_FOLDERS, 'tests', 'examples'] : SOURCE_FOLDERS;
}

function filesOf(folder: PackageFolder, subfolders: readonly string[]): Files {
  const cached = subfolders === SOURCE_FOLDERS ? cachedFiles.get(folder) : undefined;
  if (cached) return cached;
  const files: Files = new Map();
  for (const subfolder of subfolders) {
    for (const [index, path] of findMoveFiles(folder.directory, [subfolder]).files.entries()) {
      const isLinked = !isInside(`${folder.directory}/${subfolder}`, path);
      files.set(isLinked ? `${subfolder}/linked-${index}.move` : relativePath(folder.directory, path), {
        path,
        text: readText(path) ?? '',
      });
    }
  }
  if (!folder.isEditable && subfolders === SOURCE_FOLDERS) cachedFiles.set(folder, files);
  return files;
}
