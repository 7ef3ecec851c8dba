import type { MoveError } from '../model/error.ts';
import { CHAIN_IDS } from '../model/network.ts';
import type { PackageIds } from '../model/package.ts';
import { Setting } from '../support/settings.ts';
import type { TomlFile } from '../support/toml.ts';
import { readIds } from './dependency.ts';

export interface Publication {
  /** Absent where a file says that the package is not published. */
  ids: PackageIds | undefined;
  version?: number | undefined;
}

/** What Published.toml and, failing that, an old Move.lock say of each environment. */
export function readPublications(
  files: { published: TomlFile | undefined; lock: TomlFile | undefined },
  doubt: (error: MoveError) => void,
): Map<string, Publication> {
  const publications = new Map<string, Publication>();
  const add = (record: Setting, [latest, original, version]: [string, string, string]): void => {
    const chain = record.get('chain-id');
    if (chain.isSet && CHAIN_IDS.get(record.key)?.includes(chain.text()) === false) {
      doubt(
        chain.error(
          `is not the id of ${record.key}, so these ids are not used. Correct it, or rename the environment.`,
        ),
      );
      publications.set(record.key, { ids: undefined });
      return;
    }
    const ids = readIds(record.get(latest), record.get(original));
    publications.set(record.key, { ids, version: Number(record.get(version).value) || undefined });
  };
  for (const record of files.lock ? Setting.of(files.lock).get('env').entries() : []) {
    if (record.get('latest-published-id').isSet)
      add(record, ['latest-published-id', 'original-published-id', 'published-version']);
  }
  for (const record of files.published
    ? Setting.of(files.published).only(['published']).get('published').entries()
    : []) {
    if (!record.get('published-at').isSet || !record.get('original-id').isSet) record.only(PUBLISHED_KEYS);
    add(record, ['published-at', 'original-id', 'version']);
  }
  return publications;
}

const PUBLISHED_KEYS = [
  'chain-id',
  'published-at',
  'original-id',
  'version',
  'toolchain-version',
  'build-config',
  'upgrade-capability',
];
