/**
 * A package object, as it is cached. The lock holds the SHA-256 of exactly this JSON, with every list sorted by
 * its first column, so neither the fields nor their order may change without a new lock format.
 */
export interface StoredPackage {
  id: string;
  /** Name and Base64 bytecode. */
  modules: [string, string][];
  /** `module::Name` and the id that introduced it. */
  origins: [string, string][];
  /** Original id and linked id, for every dependency at any depth. */
  linkage: [string, string][];
}
