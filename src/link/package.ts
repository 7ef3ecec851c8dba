import type { ChainDeployment } from '../chain/chain-package.ts';
import type { BuildOptions, BuildPlan } from '../graph/build-plan.ts';
import type { PackageGraph } from '../graph/graph.ts';
import type { Route } from '../graph/node.ts';
import type { PackageFolder } from '../graph/places.ts';
import type { Reach } from '../lockfile/context.ts';
import type { ChainSource } from '../model/entry.ts';
import type { MoveError } from '../model/error.ts';
import type { MoveModule } from '../model/module.ts';
import type { IdsByNetwork, SystemPackageName } from '../model/package.ts';
import type { ParsedPackage } from '../parser/parsed-package.ts';

/** A package of the project, with its modules at hand. */
export type Package = SourcePackage | ChainPackage | EmbeddedPackage;

interface AnyPackage {
  /** What it is imported under. With a `~` it is internal: the package has no name, or shares it. */
  readonly key: string;
  /** The key of the first package that is a version of the same one. Their types are the same to `tsc`. */
  readonly family: string;
  /** Where it comes from, for messages. */
  readonly location: string;
  moduleNames(): string[];
  module(name: string): MoveModule | undefined;
  ids(): Promise<IdsByNetwork>;
  /** The packages that may stand at an address in its modules, in batches that cost ever more. */
  packagesAt(address: string, reach: Reach): AsyncIterable<Package[]>;
  /** All packages below it. Those that cannot be had are left out, with their errors in `errors`. */
  dependencies(reach: Reach, errors: MoveError[]): Promise<Package[]>;
  /** A system package as this one was built with it, which may have names that the embedded interface lacks. */
  framework(name: SystemPackageName, reach: Reach): Promise<Package | undefined>;
}

export interface SourcePackage extends AnyPackage {
  readonly kind: 'source';
  readonly folder: PackageFolder;
  readonly parsed: ParsedPackage;
  /** Whether a module that is declared at this address is published with the package. */
  isOwnAddress(address: string): boolean;
  planBuild(options: BuildOptions): Promise<BuildPlan>;
}

export interface ChainPackage extends AnyPackage {
  readonly kind: 'chain';
  readonly deployment: ChainDeployment;
}

/** One of the framework's packages, from the interface that ships with the plugin. */
export interface EmbeddedPackage extends AnyPackage {
  readonly kind: 'embedded';
  readonly key: SystemPackageName;
}

/** How one package gets at others. */
export interface PackageLookup {
  readonly graph: PackageGraph;
  system(name: SystemPackageName): Package;
  /** `undefined` for a package from a chain that is out of reach. */
  load(route: Route, reach: Reach): Promise<Package | undefined>;
  chain(source: ChainSource, label: string, reach: Reach): Promise<ChainDeployment | undefined>;
  linked(deployment: ChainDeployment): Package;
  idsOf(key: string, route: Route): Promise<IdsByNetwork>;
}

/** Whether the user can edit the package, and so wants to hear of every fault in it. */
export function isEditable(pkg: Package): pkg is SourcePackage {
  return pkg.kind === 'source' && pkg.folder.isEditable;
}
