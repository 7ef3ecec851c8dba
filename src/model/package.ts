/** A package on one network. Every id is `0x` and 64 hex digits. */
export interface PackageIds {
  /** The version that calls go to. */
  packageId: string;
  /** The first version. */
  originalId: string;
  /** `module::Name` to the version that introduced it, where that is not the first. */
  types: Record<string, string>;
  /** Set when the package was upgraded and `types` could not be fetched. */
  originsUnknown?: true;
}

export type IdsByNetwork = Record<string, PackageIds>;

/** The packages whose interface ships with the plugin. Each has one id on every network. */
export const SYSTEM_PACKAGES = { std: '0x1', sui: '0x2', sui_system: '0x3' } as const;

export type SystemPackageName = keyof typeof SYSTEM_PACKAGES;

export const SYSTEM_PACKAGE_NAMES = Object.keys(SYSTEM_PACKAGES) as readonly SystemPackageName[];

export function isSystemPackageName(name: string): name is SystemPackageName {
  return Object.hasOwn(SYSTEM_PACKAGES, name);
}

export function isAddress(text: string): boolean {
  return /^0x[0-9a-fA-F]{1,64}$/.test(text);
}

/** `0x` and 64 lower-case hex digits, for text that passed `isAddress`. */
export function fullAddress(address: string): string {
  return `0x${address.slice(2).toLowerCase().padStart(64, '0')}`;
}

/** Where a package stands until it is published. */
export const ZERO_ADDRESS: string = fullAddress('0x0');

export function systemPackageAt(address: string): SystemPackageName | undefined {
  const digit = /^0x0*([123])$/.exec(address)?.[1];
  return digit ? SYSTEM_PACKAGE_NAMES[Number(digit) - 1] : undefined;
}

/** What `tx.publish` and `tx.upgrade` take. */
export interface CompiledPackage {
  /** Base64, in dependency order. */
  modules: string[];
  dependencies: string[];
  digest: number[];
}

/** The folders of a package that a normal build compiles. */
export const SOURCE_FOLDERS: readonly string[] = ['sources', 'scripts'];

/** Those that a test build adds. */
export const TEST_FOLDERS: readonly string[] = ['tests', 'examples'];
