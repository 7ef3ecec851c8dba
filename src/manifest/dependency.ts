import { readGitSource } from '../git/source.ts';
import type { ChainSource, GitSource } from '../model/entry.ts';
import {
  isAddress,
  type PackageIds,
  SYSTEM_PACKAGE_NAMES,
  type SystemPackageName,
  ZERO_ADDRESS,
} from '../model/package.ts';
import type { Setting } from '../support/settings.ts';

export const FRAMEWORK_FOLDER = 'crates/sui-framework/packages';

/** The packages that `system = "…"` can name: their folders in Sui's repository, and their old-style labels. */
export const FRAMEWORK_PACKAGES = {
  std: { folder: 'move-stdlib', label: 'MoveStdlib' },
  sui: { folder: 'sui-framework', label: 'Sui' },
  sui_system: { folder: 'sui-system', label: 'SuiSystem' },
  bridge: { folder: 'bridge', label: 'Bridge' },
  deepbook: { folder: 'deepbook', label: 'DeepBook' },
} as const;

export type FrameworkName = keyof typeof FRAMEWORK_PACKAGES;

export type DependencySource =
  { kind: 'local'; path: string } | GitSource | ChainSource | { kind: 'system'; name: FrameworkName };

export interface Dependency {
  key: string;
  source: DependencySource;
  /** Set when the dependency is, on the face of it, one of the embedded packages. */
  system: SystemPackageName | undefined;
  override: boolean;
  renameFrom: string | undefined;
  /** With any, it is no part of a normal build. */
  modes: string[];
  /** `addr_subst`: a new name for one of the dependency's names, or an address for it. */
  substitutions: Record<string, string>;
  useEnvironment?: string | undefined;
  /** Those that `[dep-replacements]` gives in this environment. */
  ids?: PackageIds | undefined;
  /** The original ids that it gives in any. */
  originalIds?: string[];
  /** Absent when the dependency is implicit. */
  setting?: Setting;
}

const SOURCE_KEYS = ['local', 'git', 'r', 'system', 'on-chain', 'id'];
export const DEPENDENCY_KEYS: readonly string[] = [
  ...SOURCE_KEYS,
  ...['rev', 'subdir', 'override', 'rename-from', 'modes', 'addr_subst', 'version', 'digest'],
  ...['use-environment', 'published-at', 'original-id'],
];

export function hasSource(setting: Setting): boolean {
  return SOURCE_KEYS.some((key) => setting.get(key).isSet);
}

/** Whether a dependency's key suggests that it has this address name, as `AxelarGateway` does for `axelar_gateway`. */
export function resembles(key: string, name: string): boolean {
  const fold = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  return fold(key) === fold(name);
}

/** What the package that a dependency leads to calls the importer's address `name`, if `addr_subst` does not hide it. */
export function nameInside({ substitutions }: Dependency, name: string): string | undefined {
  const renames = Object.entries(substitutions).filter(([, old]) => !isAddress(old));
  const renamed = renames.find(([outer]) => outer === name);
  if (renamed) return renamed[1];
  return renames.some(([, old]) => old === name) ? undefined : name;
}

export function implicitDependency(name: FrameworkName): Dependency {
  const source: DependencySource = { kind: 'system', name };
  return {
    key: name,
    source,
    system: systemOf(name, source),
    override: false,
    renameFrom: undefined,
    modes: [],
    substitutions: {},
  };
}

export function readDependency(setting: Setting, directory: string, network: string): Dependency {
  const source = readSource(setting, directory, network);
  const substitutions = setting.get('addr_subst').entries();
  return {
    key: setting.key,
    source,
    system: systemOf(setting.key, source),
    override: setting.get('override').optional?.flag() ?? false,
    renameFrom: setting.get('rename-from').optional?.text(),
    modes: setting
      .get('modes')
      .items()
      .map((mode) => mode.text()),
    substitutions: Object.fromEntries(
      substitutions.map((entry) => [entry.key, isAddress(entry.text()) ? entry.address() : entry.text()]),
    ),
    setting,
  };
}

/** `published-at` and `original-id` of one table. Ids of zero mean that the package is not published. */
export function readIds(published: Setting, original: Setting): PackageIds | undefined {
  const [packageId, originalId] = [published.address(), original.address()];
  return [packageId, originalId].includes(ZERO_ADDRESS) ? undefined : { packageId, originalId, types: {} };
}

export function readMvrName(setting: Setting): ChainSource {
  const name = setting.text();
  if (/^[a-z0-9.-]*@?[a-z0-9.-]+\/[a-z0-9-]+(?:\/\d+)?$/.test(name) && /@|\.sui\//.test(name))
    return { kind: 'mvr', name };
  throw setting.mismatch('a Move Registry name such as "@org/app" or "@org/app/2"');
}

function readSource(setting: Setting, directory: string, network: string): DependencySource {
  const [kind, other] = SOURCE_KEYS.filter((key) => setting.get(key).isSet);
  if (!kind) setting.only(DEPENDENCY_KEYS);
  if (!kind || other) throw setting.error('needs exactly one of local, git, r.mvr, system and on-chain.');
  const value = setting.get(kind);
  if (kind === 'local') return { kind, path: value.text() };
  if (kind === 'git') return readGitSource(setting, directory);
  if (kind === 'system') return { kind, name: value.oneOf(Object.keys(FRAMEWORK_PACKAGES) as FrameworkName[]) };
  if (kind === 'r') return readMvrName(value.only(['mvr']).get('mvr'));
  // With `on-chain = true`, the ids come from [dep-replacements].
  return { kind: 'id', ids: value.value === true ? {} : { [network]: value.address() } };
}

function systemOf(key: string, source: DependencySource): SystemPackageName | undefined {
  return SYSTEM_PACKAGE_NAMES.find((name) => {
    const { folder, label } = FRAMEWORK_PACKAGES[name];
    if (source.kind === 'system') return source.name === name;
    if (source.kind === 'git') return key === label || source.subdir === `${FRAMEWORK_FOLDER}/${folder}`;
    return source.kind === 'local' && (key === label || source.path.endsWith(`sui-framework/packages/${folder}`));
  });
}
