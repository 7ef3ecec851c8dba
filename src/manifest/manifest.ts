import { dirname } from 'node:path';
import type { MoveError } from '../model/error.ts';
import { Setting } from '../support/settings.ts';
import type { TomlFile } from '../support/toml.ts';
import {
  DEPENDENCY_KEYS,
  type Dependency,
  FRAMEWORK_PACKAGES,
  type FrameworkName,
  hasSource,
  implicitDependency,
  readDependency,
  readIds,
} from './dependency.ts';
import { readChain } from './publications.ts';

const OLD_SECTIONS = ['addresses', 'dev-addresses', 'dev-dependencies'];
const SECTIONS = ['package', 'dependencies', 'environments', 'dep-replacements', 'build', ...OLD_SECTIONS];
const PACKAGE_KEYS = [
  'name',
  'edition',
  'version',
  'published-at',
  'implicit-dependencies',
  'authors',
  'license',
  'flavor',
];
const EDITIONS = ['legacy', '2024', '2024.beta', '2024.alpha', 'development'];

/** A Move.toml of either style. */
export class Manifest {
  readonly isOldStyle: boolean;
  /** `package.name`: the address name in the new style, a mere label in the old. */
  readonly label: string;
  readonly edition: string;
  readonly publishedAt: string | undefined;
  /** `[addresses]`. A name set to `_` has no value. */
  readonly addresses: Map<string, string | undefined>;
  readonly devAddresses: Map<string, string>;
  /** Those named in `[environments]`, with their chains, or only in `[dep-replacements]`. */
  readonly environments: Map<string, string | undefined>;
  readonly allowsImplicit: boolean;
  /** Keys that Sui lets pass, but that look like mistakes. */
  readonly doubts: MoveError[];
  readonly text: string;
  readonly top: Setting;
  readonly #directory: string;
  readonly #dependencies = new Map<string, Dependency[]>();

  constructor(toml: TomlFile) {
    const top = Setting.of(toml);
    this.top = top;
    this.text = toml.text;
    this.#directory = dirname(toml.file);
    this.isOldStyle = OLD_SECTIONS.some((section) => top.get(section).isSet);
    const about = top.get('package');
    if (!this.isOldStyle || !about.isSet) top.only(SECTIONS);
    const tables = [...top.get('dependencies').entries(), ...this.#replacements()];
    const unknown = [
      top.unknownKeys(SECTIONS),
      about.unknownKeys(PACKAGE_KEYS),
      ...tables.map((table) => table.unknownKeys(DEPENDENCY_KEYS)),
    ];
    this.doubts = unknown.flat().flatMap(({ error, isMisspelling }) => (isMisspelling ? [error] : []));
    if (!about.get('name').isSet && this.doubts[0]) throw this.doubts[0];

    this.label = about.get('name').text();
    this.edition = about.get('edition').optional?.oneOf(EDITIONS) ?? 'legacy';
    const publishedAt = about.get('published-at');
    this.publishedAt = publishedAt.value ? publishedAt.address() : undefined;
    const addresses = top.get('addresses').entries();
    this.addresses = new Map(addresses.map((entry) => [entry.key, entry.value === '_' ? undefined : entry.address()]));
    const devAddresses = top
      .get('dev-addresses')
      .entries()
      .filter(({ value }) => value !== '_');
    this.devAddresses = new Map(devAddresses.map((entry) => [entry.key, entry.address()]));
    this.environments = new Map(
      top
        .get('dep-replacements')
        .entries()
        .map(({ key }) => [key, undefined]),
    );
    for (const entry of top.get('environments').entries()) this.environments.set(entry.key, readChain(entry));
    this.allowsImplicit = about.get('implicit-dependencies').optional?.flag() ?? true;
  }

  get dependencyKeys(): string[] {
    return this.top
      .get('dependencies')
      .entries()
      .map(({ key }) => key);
  }

  /** The dependencies in one environment: replacements applied, implicit and test-only ones included. */
  dependenciesIn(environment: string): Dependency[] {
    const dependencies = this.#dependencies.get(environment) ?? this.#readDependencies(environment);
    this.#dependencies.set(environment, dependencies);
    return dependencies;
  }

  #replacements(): Setting[] {
    return this.top
      .get('dep-replacements')
      .entries()
      .flatMap((environment) => environment.entries());
  }

  #readDependencies(environment: string): Dependency[] {
    const read = (setting: Setting): Dependency => readDependency(setting, this.#directory, environment);
    const byKey = new Map<string, Dependency>();
    for (const setting of this.top.get('dev-dependencies').entries()) {
      byKey.set(setting.key, { ...read(setting), modes: ['test'] });
    }
    for (const setting of this.top.get('dependencies').entries()) byKey.set(setting.key, read(setting));
    for (const setting of this.top.get('dep-replacements').get(environment).entries()) {
      const base = hasSource(setting) ? read(setting) : byKey.get(setting.key);
      if (!base) throw setting.error('replaces no dependency. Give it a source, or list it under [dependencies].');
      const [published, original] = [setting.get('published-at'), setting.get('original-id')];
      const ids = published.isSet || original.isSet ? readIds(published, original) : undefined;
      byKey.set(setting.key, { ...base, ids, useEnvironment: setting.get('use-environment').optional?.text() });
    }
    const explicit = [...byKey.values()].map((dependency) => ({
      ...this.#withChainIds(dependency),
      originalIds: this.#replacements()
        .filter(({ key }) => key === dependency.key)
        .flatMap((table) => table.get('original-id').optional?.address() ?? []),
    }));
    return [...explicit, ...this.#implicitNames(explicit).map(implicitDependency)];
  }

  /** An on-chain dependency is one package with an id on each network that the manifest gives one for. */
  #withChainIds(dependency: Dependency): Dependency {
    if (dependency.source.kind !== 'id') return dependency;
    const ids = { ...dependency.source.ids };
    for (const environment of this.top.get('dep-replacements').entries()) {
      const table = environment.get(dependency.key);
      const id = [table.get('published-at'), table.get('on-chain')].find(({ value }) => typeof value === 'string');
      if (id) ids[environment.key] = id.address();
    }
    if (Object.keys(ids).length > 0) return { ...dependency, source: { kind: 'id', ids } };
    throw (dependency.setting ?? this.top).error(
      'is on-chain, but has no id. Give it published-at and original-id under [dep-replacements.<network>].',
    );
  }

  #implicitNames(explicit: Dependency[]): FrameworkName[] {
    if (!this.allowsImplicit) return [];
    const names: FrameworkName[] = ['std', 'sui'];
    if (this.isOldStyle) {
      const mentioned = [this.label, ...explicit.filter(({ modes }) => modes.length === 0).map(({ key }) => key)];
      if (Object.values(FRAMEWORK_PACKAGES).some(({ label }) => mentioned.includes(label))) return [];
      names.push('sui_system', 'bridge');
    }
    return names.filter((name) => !explicit.some(({ key, system }) => key === name || system === name));
  }
}
