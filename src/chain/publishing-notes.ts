import { join } from 'node:path';
import type { PackageIds } from '../model/package.ts';
import { cacheDirectory, digestOf, readIfPresent, writeAtomically } from '../support/files.ts';

/** An app, and the network that it publishes to. */
export interface AppOnNetwork {
  root: string;
  network: string;
}

export interface CreatedObject {
  id: string;
  /** Its type's tag, with every address in 64 digits. */
  type: string;
  /** The original id of the package whose `init` created it, or `setup`. */
  creator: string;
}

/** What publishing has learnt that a Pub file has no place for. It is kept in the user's cache. */
export interface PublishingNotes {
  chainId: string;
  /** The latest version of each package that was published from here. */
  packages: PackageIds[];
  objects: CreatedObject[];
  /** A package was published anew, and `setup` has not run to its end since. */
  isSetupDue: boolean;
}

export function readNotes(app: AppOnNetwork): PublishingNotes | undefined {
  const [checksum, json = ''] = readIfPresent(fileOf(app))?.toString().split('\n') ?? [];
  return checksum === digestOf(json) ? JSON.parse(json) : undefined;
}

export function writeNotes(app: AppOnNetwork, notes: PublishingNotes): void {
  const json = JSON.stringify(notes);
  writeAtomically(fileOf(app), `${digestOf(json)}\n${json}`);
}

/** The whole ids of a version that was published from here. With them an upgrade costs the bindings no request. */
export function notedIds(app: AppOnNetwork, packageId: string): PackageIds | undefined {
  return readNotes(app)?.packages.find((ids) => ids.packageId === packageId);
}

function fileOf({ root, network }: AppOnNetwork): string {
  return join(cacheDirectory('publishing'), `${digestOf(`${root}\n${network}`)}.notes`);
}
