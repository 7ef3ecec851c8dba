import type { PackageFolder } from '../graph/places.ts';
import type { MoveFile } from './files.ts';

/** A package as the compiler is told of it. */
export interface InputPackage {
  /** No two dependencies share one. */
  name: string;
  role: 'root' | 'dependency' | 'framework';
  edition: PackageFolder['manifest']['edition'];
  addresses: Record<string, string>;
  /** The id that dependents link against. */
  packageId: string;
  isEditable: boolean;
  files: MoveFile[];
}

/** We resolve the dependencies ourselves, so bytecode and bindings agree on every id. */
export interface CompilerInput {
  root: InputPackage;
  dependencies: InputPackage[];
  /** The dependencies that have no id. */
  unpublished: string[];
}
