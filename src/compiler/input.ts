import type { BuildPlan, BuildUnit } from '../graph/build-plan.ts';
import type { PackageFolder } from '../graph/places.ts';
import type { SourcePackage } from '../link/package.ts';
import { MoveError } from '../model/error.ts';
import {
  fullAddress,
  type PackageIds,
  SYSTEM_PACKAGE_NAMES,
  SYSTEM_PACKAGES,
  type SystemPackageName,
  systemPackageAt,
  ZERO_ADDRESS,
} from '../model/package.ts';
import { digestOf } from '../support/files.ts';
import { type MoveFile, moveFilesOf, oncePerFile, testFilesOf } from './files.ts';
import type { CompilerInput, InputPackage } from './packages.ts';
import { onlyModules } from './prune.ts';

/** The sources that a compile needs cannot be had. */
export class SourcesUnavailable extends MoveError {}

export type { CompilerInput };

export interface InputOptions {
  /** The unit to compile. The default is the plan's root. */
  unit?: BuildUnit;
  /** Where the unit's own modules come out. The default is 0x0, as publishing needs, but for the framework. */
  address?: string;
  /** Only these modules of the unit, and those of its own that they reach. The default is all. */
  modules?: string[];
  tests?: boolean;
  /** The ids to link against. The default is those on the default network. */
  idsOf?(unit: BuildUnit): PackageIds | undefined;
}

/** The words that stand before a `::`, in comments too. */
const qualifiersIn = oncePerFile(({ text }) => new Set(text.match(/\b\w+(?=::)/g)));

/** Fetches the dependencies that compiling the package takes. */
export function planOf(pkg: SourcePackage, tests = false): Promise<BuildPlan> {
  const bridge = rootFilesOf(pkg.folder, { tests }).some(({ text }) => /\buse\s+bridge::/.test(text));
  return available(pkg.planBuild({ tests, bridge }));
}

export async function compilerInput(plan: BuildPlan, options: InputOptions = {}): Promise<CompilerInput> {
  const {
    unit: rootUnit = plan.root,
    address = defaultAddressOf(rootUnit),
    modules,
    tests = false,
    idsOf = ({ ids }) => ids,
  } = options;
  const rootFiles = rootFilesOf(rootUnit.folder, { tests });
  const originalIdOf = (unit: BuildUnit): string =>
    unit === rootUnit ? address : (idsOf(unit)?.originalId ?? standInFor(unit));
  const addressesOf = ({ addresses }: BuildUnit): Record<string, string> =>
    Object.fromEntries(
      [...addresses].map(([name, value]) => [name, typeof value === 'string' ? value : originalIdOf(value)]),
    );
  const root: InputPackage = {
    ...propertiesOf(rootUnit.folder),
    name: rootUnit.folder.name,
    role: 'root',
    addresses: addressesOf(rootUnit),
    packageId: address,
    files: modules ? onlyModules(rootFiles, modules) : rootFiles,
  };
  const units = unitsBelow(rootUnit);
  const dependencies = units.map(
    (unit, index): InputPackage => ({
      ...propertiesOf(unit.folder),
      name: `${unit.folder.name.replace(/\W/g, '_')}_${index + 1}`,
      role: 'dependency',
      addresses: addressesOf(unit),
      packageId: idsOf(unit)?.packageId ?? standInFor(unit),
      files: moveFilesOf(unit.folder),
    }),
  );
  const framework = await frameworkPackages(plan, frameworkNamesFor(plan, rootUnit, [root, ...dependencies]));
  return {
    root,
    dependencies: [...framework, ...dependencies],
    unpublished: units.filter((unit) => !idsOf(unit)).map(({ name }) => name),
  };
}

/** One of the framework's packages as a unit to compile. Its modules come out at their real address. */
export async function frameworkUnit(plan: BuildPlan, name: SystemPackageName): Promise<BuildUnit> {
  const addresses = new Map(Object.entries(systemAddresses([...namesBefore(name), name])));
  return { name, folder: await available(plan.framework(name)), addresses, dependencies: [], ids: undefined };
}

/** The address of an unpublished dependency. Distinct ones keep two packages' modules apart. */
export function standInFor({ folder }: BuildUnit): string {
  return `0x${digestOf(folder.location)}`;
}

function defaultAddressOf({ folder: { system } }: BuildUnit): string {
  return system ? fullAddress(SYSTEM_PACKAGES[system]) : ZERO_ADDRESS;
}

/** Nearest first. */
function unitsBelow(root: BuildUnit): BuildUnit[] {
  const units = new Set(root.dependencies);
  for (const unit of units) for (const dependency of unit.dependencies) units.add(dependency);
  return [...units];
}

/** No more than the compile needs: the system packages that old manifests get unasked take seconds to fetch. */
function frameworkNamesFor(plan: BuildPlan, root: BuildUnit, packages: InputPackage[]): SystemPackageName[] {
  if (root.folder.system) return namesBefore(root.folder.system);
  const wanted = plan.frameworkNames;
  const isNeeded: Record<SystemPackageName, boolean> = {
    std: wanted.length > 0,
    sui: wanted.some((name) => name !== 'std'),
    sui_system: wanted.length > 0 && packages.some(namesSuiSystem),
  };
  return SYSTEM_PACKAGE_NAMES.filter((name) => isNeeded[name]);
}

/** A manifest may have given it another name. */
function namesSuiSystem({ files, addresses }: InputPackage): boolean {
  const isSuiSystem = (word: string): boolean =>
    word === 'sui_system' ||
    systemPackageAt(Object.hasOwn(addresses, word) ? `${addresses[word]}` : word) === 'sui_system';
  return files.some((file) => [...qualifiersIn(file)].some(isSuiSystem));
}

/** Each of the framework's packages depends on those before it. */
function namesBefore(name: SystemPackageName): SystemPackageName[] {
  return SYSTEM_PACKAGE_NAMES.slice(0, SYSTEM_PACKAGE_NAMES.indexOf(name));
}

async function frameworkPackages(plan: BuildPlan, names: SystemPackageName[]): Promise<InputPackage[]> {
  const packages: InputPackage[] = [];
  for (const name of names) {
    const folder = await available(plan.framework(name));
    packages.push({
      ...propertiesOf(folder),
      name,
      role: 'framework',
      addresses: systemAddresses(names),
      packageId: fullAddress(SYSTEM_PACKAGES[name]),
      files: moveFilesOf(folder),
    });
  }
  return packages;
}

function systemAddresses(names: SystemPackageName[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, fullAddress(SYSTEM_PACKAGES[name])]));
}

function propertiesOf({ manifest, isEditable }: PackageFolder): Pick<InputPackage, 'edition' | 'isEditable'> {
  return { edition: manifest.edition, isEditable };
}

function rootFilesOf(folder: PackageFolder, { tests }: { tests: boolean }): MoveFile[] {
  return tests ? [...moveFilesOf(folder), ...testFilesOf(folder)] : moveFilesOf(folder);
}

function available<Result>(fetching: Promise<Result>): Promise<Result> {
  return fetching.catch((error: unknown) => {
    if (!(error instanceof MoveError)) throw error;
    throw new SourcesUnavailable(error.message, { position: error.position, cause: error });
  });
}
