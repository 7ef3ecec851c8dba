/** A package on one network. */
export interface PackageIds {
  /** The version that calls go to. */
  packageId: string;
  /** The first version. */
  originalId: string;
  /** `module::Name` to the version that introduced the type, where that is not the first. */
  types: Record<string, string>;
}

export interface Package {
  name: string;
  /** The other names that importers know it by. */
  aliases?: string[];
  /** The default network. */
  network: string;
  ids: Record<string, PackageIds>;
  /** The ids of a system package, which hold on every network. */
  everywhere?: PackageIds;
  /** The networks where it was upgraded, and the origins of its types could not be fetched. */
  originsUnknown?: string[];
  /**
   * The known objects of its types: by network, then by `module::Name` and any type arguments.
   * A list is an `"auto"` that found no object, or several.
   */
  objects?: Record<string, Record<string, string | string[]>>;
}
