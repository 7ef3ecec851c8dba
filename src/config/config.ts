import { join, resolve } from 'node:path';
import { readGitSource } from '../git/source.ts';
import { readIds, readMvrName } from '../manifest/dependency.ts';
import { type GivenIds, isPackageKey, type PackageEntry, type PackageSource } from '../model/entry.ts';
import type { Endpoint } from '../model/network.ts';
import { realPath } from '../support/files.ts';
import { Setting } from '../support/settings.ts';
import { parseToml, readToml } from '../support/toml.ts';
import { networkKey, readNetwork } from './network-names.ts';
import { type ObjectEntry, readObjects } from './objects.ts';
import type { Options } from './options.ts';

export const CONFIG_FILE = 'move-bindings.toml';

const KEYS = ['packages', 'network', 'networks', 'compile', 'offline', 'dts', 'root', 'publish', 'objects'];
const SOURCE_KEYS = ['local', 'git', 'id', 'mvr'];

/** The options and `move-bindings.toml` together, checked, with defaults filled in. */
export interface Config {
  file: string;
  root: string;
  /** Absent when packages are to be discovered. */
  entries: PackageEntry[] | undefined;
  network: string;
  networks: Record<string, Endpoint>;
  compile: boolean | 'auto';
  offline: boolean;
  dts: string | false;
  /** Absent when it is off. `setup` is an absolute path. */
  publish: { setup: string | undefined } | undefined;
  objects: ObjectEntry[];
}

/** `draft` stands in for the file's text, so that an edit can be tried before it is saved. */
export function readConfig(options: Options | undefined, hostRoot: string, draft?: string): Config {
  const given = new Setting(options).only(KEYS);
  const base = realPath(resolve(hostRoot, given.get('root').optional?.text() ?? ''));
  const file = join(base, CONFIG_FILE);
  const toml = draft === undefined ? readToml(file) : parseToml(draft, file);
  const stored = new Setting(toml?.data, toml).only(KEYS);
  const root = given.get('root').isSet ? base : realPath(resolve(base, stored.get('root').optional?.text() ?? ''));
  const setting = (key: string): Setting | undefined => given.get(key).optional ?? stored.get(key).optional;
  const merged = (key: string): Setting[] => [
    ...new Map([...stored.get(key).entries(), ...given.get(key).entries()].map((entry) => [entry.key, entry])).values(),
  ];

  const network = readNetwork(setting('network'));
  const dts = setting('dts');
  if (dts && dts.value !== false && !(typeof dts.value === 'string' && dts.value.endsWith('.d.ts'))) {
    throw dts.mismatch('false, or a path that ends in .d.ts');
  }
  return {
    file,
    root,
    entries: setting('packages') && merged('packages').map((entry) => readEntry(entry, root, network)),
    network,
    networks: Object.fromEntries(merged('networks').map((entry) => [networkKey(entry), readEndpoint(entry)])),
    compile: setting('compile')?.oneOf([true, false, 'auto']) ?? 'auto',
    offline: setting('offline')?.flag() || /^(?:1|true)$/i.test(process.env.MOVE_OFFLINE ?? ''),
    dts: dts?.value === false ? false : resolve(root, dts?.text() ?? 'src/move.d.ts'),
    publish: readPublish(setting('publish'), root),
    objects: readObjects([stored.get('objects'), given.get('objects')]),
  };
}

function readPublish(setting: Setting | undefined, root: string): Config['publish'] {
  if (!setting) return undefined;
  if (typeof setting.value !== 'object') return setting.flag() ? { setup: undefined } : undefined;
  const setup = setting.only(['setup']).get('setup').optional?.text();
  return { setup: setup === undefined ? undefined : resolve(root, setup) };
}

function readEndpoint(setting: Setting): Endpoint {
  setting.only(['url', 'transport', 'mvrUrl', 'faucet']);
  const url = (key: string): string | undefined => {
    const text = setting.get(key).optional?.text();
    if (text === undefined || (/^https?:\/\/[^@/]+(?:\/|$)/.test(text) && URL.canParse(text))) return text;
    throw setting.get(key).error('must be an http or https URL, with no user name or password.');
  };
  return {
    url: url('url'),
    mvrUrl: url('mvrUrl'),
    faucet: url('faucet'),
    transport: setting.get('transport').optional?.oneOf(['grpc', 'graphql']),
  };
}

function readEntry(setting: Setting, root: string, network: string): PackageEntry {
  const { key } = setting;
  if (!isPackageKey(key)) {
    throw setting.error('needs another name: one of letters, digits, _ and -, other than std, sui and sui_system.');
  }
  if (typeof setting.value === 'string')
    return { key, source: { kind: 'local', directory: resolve(root, setting.value) }, ids: new Map() };
  setting.only([...SOURCE_KEYS, 'rev', 'subdir', 'ids']);
  const [kind, other] = SOURCE_KEYS.filter((name) => setting.get(name).isSet);
  if (!kind || other) throw setting.error('needs exactly one of local, git, id and mvr.');
  if (kind !== 'git') setting.only([kind, 'ids']);
  return { key, source: readSource(setting, kind, root, network), ids: readOverrides(setting.get('ids')) };
}

function readSource(setting: Setting, kind: string, root: string, network: string): PackageSource {
  const value = setting.get(kind);
  if (kind === 'local') return { kind, directory: resolve(root, value.text()) };
  if (kind === 'git') return readGitSource(setting, root);
  if (kind === 'mvr') return readMvrName(value);
  if (typeof value.value !== 'object') return { kind: 'id', ids: { [network]: value.address() } };
  if (value.entries().length === 0) throw value.error('needs an id for at least one network.');
  return { kind: 'id', ids: Object.fromEntries(value.entries().map((entry) => [networkKey(entry), entry.address()])) };
}

function readOverrides(setting: Setting): Map<string, GivenIds> {
  const table = new Map<string, GivenIds>();
  for (const entry of setting.entries()) {
    const packageId = entry.only(['packageId', 'originalId', 'types']).get('packageId');
    const ids = readIds(packageId, entry.get('originalId').optional ?? packageId);
    if (!ids) throw entry.error('holds the id 0x0, which is no published package. Leave the network out.');
    for (const type of entry.get('types').entries()) {
      if (!/^\w+::\w+$/.test(type.key)) throw type.error('must be keyed by module::Name.');
      ids.types[type.key] = type.address();
    }
    table.set(networkKey(entry), { ids, hasTypes: entry.get('types').isSet, origin: entry.origin });
  }
  return table;
}
