import { isSystemPackageName, type PackageIds } from './package.ts';

export type Edition = 'legacy' | '2024';

export interface GitSource {
  kind: 'git';
  url: string;
  rev: string;
  /** With forward slashes, inside the repository; empty for its top folder. */
  subdir: string;
}

/** A published package: its id on each network, or its name in the Move Registry. */
export type ChainSource = { kind: 'id'; ids: Record<string, string> } | { kind: 'mvr'; name: string };

export type PackageSource = { kind: 'local'; directory: string } | GitSource | ChainSource;

/** A package that the user listed, or that was discovered. */
export interface PackageEntry {
  /** Absent for a discovered package, which goes by its address name. */
  key?: string;
  source: PackageSource;
  /** They replace what the package's files say, network by network. */
  ids: ReadonlyMap<string, GivenIds>;
}

/** The `ids` option, for one network. */
export interface GivenIds {
  ids: PackageIds;
  /** Whether `types` was given, even as an empty table. */
  hasTypes: boolean;
  /** The option or key, for messages. */
  origin: string;
}

/** Whether a package can be imported under this name. */
export function isPackageKey(key: string): boolean {
  return /^[A-Za-z_][\w-]*$/.test(key) && !isSystemPackageName(key);
}
