import { resolve } from 'node:path';
import { type CreatedObject, readNotes, writeNotes } from '../chain/publishing-notes.ts';
import { COMPILER_VERSION } from '../compiler/version.ts';
import { suiCacheFolder } from '../git/sui-cache.ts';
import type { PackageFolder } from '../graph/places.ts';
import { realPath } from '../support/files.ts';
import { shortChainId } from './chain-id.ts';
import type { DevChain } from './dev-chain.ts';
import { type PubRecord, readPubFile, writePubFile } from './pub-file.ts';
import type { Publication } from './publication.ts';

/** A package as the chain has it after a round. */
export interface Settled {
  name: string;
  folder: PackageFolder;
  publication: Publication;
  upgradeCap: string | undefined;
  /** The lines that say what was sent, and why. */
  news: string[];
  /** What its `init` created. It is present only when the package was published anew. */
  created: CreatedObject[] | undefined;
}

/** How a Pub file names a package. */
export function sourceOf({ git, directory }: PackageFolder): string {
  return git ? realPath(suiCacheFolder(git)) : directory;
}

/** Those of another chain count for nothing. */
export function recordsOn({ context, id }: DevChain): PubRecord[] {
  const file = readPubFile(context);
  const records = file && shortChainId(file.chainId) === id ? file.records : [];
  return records.map((record) => ({ ...record, source: realPath(resolve(context.root, record.source)) }));
}

/** Writes the notes, and then the Pub file, whose change is what brings the ids to the bindings. */
export function record(chain: DevChain, packages: Settled[], buildEnvironment: string): 'written' | 'unchanged' {
  const { context, id: chainId } = chain;
  const before = recordsOn(chain);
  const recordOf = ({ folder }: Settled): PubRecord | undefined =>
    before.find(({ source }) => source === sourceOf(folder));
  const changed = packages.filter((each) => recordOf(each)?.packageId !== each.publication.ids.packageId);
  if (changed.length === 0) return 'unchanged';
  const kept = before.filter((old) => !changed.some((each) => recordOf(each) === old));
  const records = [...kept, ...changed.map((each) => newRecord(each, recordOf(each)))];

  const earlier = readNotes(context);
  const notes = earlier?.chainId === chainId ? earlier : { packages: [], objects: [], isSetupDue: false };
  const isAnew = changed.some(({ created }) => created);
  const creators = new Set([...records.map(({ originalId }) => originalId), ...(isAnew ? [] : ['setup'])]);
  writeNotes(context, {
    chainId,
    packages: [
      ...notes.packages.filter(({ packageId }) => kept.some((old) => old.packageId === packageId)),
      ...changed.map(({ publication }) => publication.ids),
    ],
    objects: [
      ...notes.objects.filter(({ creator }) => creators.has(creator)),
      ...changed.flatMap(({ created }) => created ?? []),
    ],
    isSetupDue: notes.isSetupDue || isAnew,
  });
  writePubFile(context, { buildEnvironment, chainId, records });
  return 'written';
}

function newRecord({ folder, publication, upgradeCap, news }: Settled, old: PubRecord | undefined): PubRecord {
  const { packageId, originalId } = publication.ids;
  const build = {
    'toolchain-version': COMPILER_VERSION.sui,
    'build-config': { flavor: 'sui', edition: folder.manifest.edition },
  };
  const otherKeys = { ...old?.otherKeys, ...(news.length > 0 && build) };
  return { source: sourceOf(folder), packageId, originalId, version: publication.version, upgradeCap, otherKeys };
}
