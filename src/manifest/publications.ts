import { lastingNetworkOf } from '../model/network.ts';
import type { PackageIds } from '../model/package.ts';
import { Setting } from '../support/settings.ts';
import type { TomlFile } from '../support/toml.ts';
import { readIds } from './dependency.ts';

/** What a package's own files say of one environment. */
export interface Publication {
  environment: string;
  /** Absent where the file says that the package is not published. */
  ids: PackageIds | undefined;
  version: number | undefined;
  /** `mainnet`, `testnet` or another chain's id, if the file says. */
  chain: string | undefined;
  /** It stands in an old Move.lock, and not in Published.toml. */
  isFromLock: boolean;
  table: Setting;
}

const OLD_LOCK = { latest: 'latest-published-id', original: 'original-published-id', version: 'published-version' };
const PUBLISHED = { latest: 'published-at', original: 'original-id', version: 'version' };
const PUBLISHED_KEYS = [
  'chain-id',
  'published-at',
  'original-id',
  'version',
  'toolchain-version',
  'build-config',
  'upgrade-capability',
];

/** Those of Published.toml, then those of an old Move.lock, which is their order of precedence. */
export function readPublications(published: TomlFile | undefined, lock: TomlFile | undefined): Publication[] {
  const publications: Publication[] = [];
  if (published) {
    for (const table of Setting.of(published).only(['published']).get('published').entries()) {
      if (!table.get('published-at').isSet || !table.get('original-id').isSet) table.only(PUBLISHED_KEYS);
      publications.push(readPublication(table, PUBLISHED));
    }
  }
  if (lock) {
    for (const table of Setting.of(lock).get('env').entries())
      if (table.get(OLD_LOCK.latest).isSet) publications.push(readPublication(table, OLD_LOCK));
  }
  return publications;
}

function readPublication(table: Setting, keys: typeof PUBLISHED): Publication {
  return {
    environment: table.key,
    ids: readIds(table.get(keys.latest), table.get(keys.original)),
    version: Number(table.get(keys.version).value) || undefined,
    chain: readChain(table.get('chain-id')),
    isFromLock: keys === OLD_LOCK,
    table,
  };
}

/** `mainnet`, `testnet`, or the id of another chain. */
export function readChain(chainId: Setting): string | undefined {
  const text = chainId.optional?.text().trim();
  return text ? (lastingNetworkOf(text) ?? text) : undefined;
}
