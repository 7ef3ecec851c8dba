import { join, resolve } from 'node:path';
import { MoveError } from '../model/error.ts';
import { type IdsByNetwork, isSystemPackageName } from '../model/package.ts';
import { readIds, readMvrName } from '../packages/dependency.ts';
import type { PackageEntry, PackageSource } from '../packages/entry.ts';
import type { Endpoint } from '../packages/environment.ts';
import { realPath } from '../packages/files.ts';
import { readGitSource } from '../packages/git/source.ts';
import { USUAL_NETWORKS } from '../packages/graph.ts';
import { Setting } from '../packages/settings.ts';
import { parseToml, readToml } from '../packages/toml.ts';
import type { Options } from './options.ts';

export const CONFIG_FILE = 'move-bindings.toml';

const KEYS = ['packages', 'network', 'networks', 'compile', 'offline', 'dts', 'root'];
const SOURCE_KEYS = ['local', 'git', 'id', 'mvr'];
const NETWORK_NAME = /^[A-Za-z0-9][\w.-]*$/;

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
  };
}

function readNetwork(setting: Setting | undefined): string {
  const name = setting?.text() ?? (process.env.SUI_NETWORK || 'testnet');
  const expected = networkNameFor(name);
  if (!expected) return name;
  throw setting?.mismatch(expected) ?? new MoveError(`SUI_NETWORK must be ${expected}, not ${JSON.stringify(name)}.`);
}

function networkKey(setting: Setting): string {
  const expected = networkNameFor(setting.key);
  if (expected) throw setting.error(`must be keyed by ${expected}.`);
  return setting.key;
}

/** What a bad name should have been. `Mainnet` would pass for a network of its own, which no client is on. */
function networkNameFor(name: string): string | undefined {
  const usual = USUAL_NETWORKS.find((network) => network === name.toLowerCase().replace(/[^a-z0-9]/g, ''));
  if (usual) return usual === name ? undefined : `"${usual}"`;
  return NETWORK_NAME.test(name) ? undefined : 'the name of a network, such as "testnet"';
}

function readEndpoint(setting: Setting): Endpoint {
  setting.only(['url', 'transport', 'mvrUrl']);
  const url = (key: string): string | undefined => {
    const text = setting.get(key).optional?.text();
    if (text === undefined || (/^https?:\/\/[^@/]+(?:\/|$)/.test(text) && URL.canParse(text))) return text;
    throw setting.get(key).error('must be an http or https URL, with no user name or password.');
  };
  return {
    url: url('url'),
    mvrUrl: url('mvrUrl'),
    transport: setting.get('transport').optional?.oneOf(['grpc', 'graphql']),
  };
}

export function isPackageKey(key: string): boolean {
  return /^[A-Za-z_][\w-]*$/.test(key) && !isSystemPackageName(key);
}

function readEntry(setting: Setting, root: string, network: string): PackageEntry {
  const { key } = setting;
  if (!isPackageKey(key)) {
    throw setting.error('needs another name: one of letters, digits, _ and -, other than std, sui and sui_system.');
  }
  if (typeof setting.value === 'string')
    return { key, source: { kind: 'local', directory: resolve(root, setting.value) }, ids: {} };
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

function readOverrides(setting: Setting): IdsByNetwork {
  const table: IdsByNetwork = {};
  for (const entry of setting.entries()) {
    const packageId = entry.only(['packageId', 'originalId', 'types']).get('packageId');
    const ids = readIds(packageId, entry.get('originalId').optional ?? packageId);
    if (!ids) throw entry.error('holds the id 0x0, which is no published package. Leave the network out.');
    for (const type of entry.get('types').entries()) {
      if (!/^\w+::\w+$/.test(type.key)) throw type.error('must be keyed by module::Name.');
      ids.types[type.key] = type.address();
    }
    table[networkKey(entry)] = ids;
  }
  return table;
}
