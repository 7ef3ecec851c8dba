import type { MoveError } from '../model/error.ts';
import type { MoveModule } from '../model/module.ts';
import type { IdsByNetwork, SystemPackageName } from '../model/package.ts';
import type { PackageNode } from '../packages/node.ts';
import type { SourcePackage } from '../source/source-package.ts';

/** A package of the project, whether from source, a chain or the embedded interface. */
export interface Package {
  /** What it is imported under. With a `~` it is internal: the package has no name, or shares it. */
  readonly key: string;
  /** The key of the first package that is a version of the same one. Their types are the same to `tsc`. */
  readonly family: string;
  /** Where it stands in the graph. The embedded packages and a chain package's dependencies stand outside it. */
  readonly node?: PackageNode | undefined;
  readonly sources?: SourcePackage;
  moduleNames(): string[];
  module(name: string): MoveModule | undefined;
  ids(): Promise<IdsByNetwork>;
  /** The packages that may stand at an address in its modules, in batches that cost ever more. */
  packagesAt(address: string, fetch: boolean): AsyncIterable<Package[]>;
  /** All packages below it. Those that cannot be had are left out, with their errors in `errors`. */
  dependencies(fetch: boolean, errors: MoveError[]): Promise<Package[]>;
  /** A system package as this one was built with it, which may have names that the embedded interface lacks. */
  framework(name: SystemPackageName, fetch: boolean): Promise<Package | undefined>;
}

/** Whether the user can edit the package, and so wants to hear of every fault in it. */
export function isLocal(pkg: Package): boolean {
  return pkg.node?.source !== undefined && !pkg.node.source.git;
}
