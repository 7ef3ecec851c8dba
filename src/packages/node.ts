import type { IdsByNetwork, SystemPackageName } from '../model/package.ts';

export type Edition = 'legacy' | '2024';

/** A published package: its id on each network, or its name in the Move Registry. */
export type ChainSource = { kind: 'id'; ids: Record<string, string> } | { kind: 'mvr'; name: string };

export type PackageSource =
  { kind: 'local'; directory: string } | { kind: 'git'; url: string; rev: string; subdir: string } | ChainSource;

/** A package that the user listed, or that was discovered. */
export interface PackageEntry {
  /** Absent for a discovered package, which goes by its address name. */
  key?: string;
  source: PackageSource;
  /** They replace what the package's files say, network by network. */
  ids: IdsByNetwork;
}

export type PackageContent =
  /** `directory` is a real path. `editable` is false inside a git cache. */
  | { kind: 'source'; directory: string; edition: Edition; editable: boolean }
  | { kind: 'system'; name: SystemPackageName }
  | { kind: 'chain'; source: ChainSource };

/** One package of the graph. A package that is reached twice is the same object. */
export interface PackageNode {
  /** Unique in the graph, and the same in every checkout: it holds no absolute path. */
  identity: string;
  /** Its own address name. A chain package has none, and goes by the key that it was listed under. */
  name: string;
  content: PackageContent;
}
