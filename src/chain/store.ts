import { join } from 'node:path';
import type { ProjectContext } from '../lockfile/context.ts';
import { LOCK_FILE } from '../lockfile/lockfile.ts';
import { MoveError } from '../model/error.ts';
import type { MoveModule } from '../model/module.ts';
import type { PackageIds } from '../model/package.ts';
import { debug } from '../support/debug.ts';
import { cacheDirectory, digestOf, readIfPresent, writeAtomically } from '../support/files.ts';
import { Unreachable } from './requests.ts';
import type { StoredPackage } from './stored-package.ts';

/** One version of a package on one network. */
export interface PublishedPackage {
  ids: PackageIds;
  modules: Map<string, MoveModule>;
  /** In Base64, by module name. */
  bytecode: Map<string, string>;
  linkage: StoredPackage['linkage'];
}

/** The system packages are the only ones whose content changes under one id. */
const UPGRADED_IN_PLACE = new Set([0x1n, 0x2n, 0x3n, 0xbn, 0xdee9n]);

/** Packages by id, in order: from the cache where the lock vouches for it, and the rest in one go from the network. */
export async function loadPackages(
  context: ProjectContext,
  network: string,
  ids: string[],
): Promise<PublishedPackage[]> {
  const { lock } = context;
  const pinnedHash = (id: string): string | undefined => lock.get('package', { network, id })?.hash;
  const cached = new Map(ids.map((id) => [id, readCached(pinnedHash(id))]));
  const missing = ids.filter((id) => cached.get(id)?.id !== id);
  const fetched = new Map((await fetchMissing(context, network, missing)).map((stored) => [stored.id, stored]));
  const packages: PublishedPackage[] = [];
  for (const stored of ids.flatMap((id) => fetched.get(id) ?? cached.get(id) ?? [])) {
    const { id } = stored;
    const text = JSON.stringify(stored);
    const hash = `sha256:${digestOf(text)}`;
    if ((pinnedHash(id) ?? hash) !== hash && !UPGRADED_IN_PLACE.has(BigInt(id))) {
      throw new MoveError(
        `The bytecode of ${id} on ${network} does not match its hash in ${LOCK_FILE}. Check networks.${network}.url. If the network was reset, run \`move-bindings update\`.`,
      );
    }
    const published = await readPackage(stored, network);
    if (fetched.has(id)) writeAtomically(cacheFile(hash), text);
    else debug('package %s on %s: reused from the cache, as the lock has its hash', id, network);
    lock.set('package', { network, id }, { 'original-id': published.ids.originalId, hash, types: published.ids.types });
    packages.push(published);
  }
  return packages;
}

export async function fetchMissing(context: ProjectContext, network: string, ids: string[]): Promise<StoredPackage[]> {
  if (ids.length === 0) return [];
  const what = ids.length > 1 ? `${ids.length} packages` : `the package ${ids[0]}`;
  if (context.offline) {
    throw new Unreachable(
      `The package ${ids.join(', ')} on ${network} is not both pinned and cached, and "offline" is on. Run once without it.`,
    );
  }
  context.log.info(`Fetching ${what} from ${network}`);
  return (await import('./fetch-packages.ts')).fetchPackages(context, network, ids);
}

export async function readPackage(
  { id, modules, origins, linkage }: StoredPackage,
  network: string,
): Promise<PublishedPackage> {
  const { readModule } = await import('./bytecode.ts');
  const read = modules.map(([name, base64]) => {
    try {
      const module = readModule(Buffer.from(base64, 'base64'), id);
      if (module.name !== name) throw new Error(`it calls itself ${module.name}`);
      return module;
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : 'it cannot be parsed';
      throw new MoveError(
        `The module ${JSON.stringify(name)} of ${id} on ${network} has malformed bytecode: ${reason}.`,
        { cause },
      );
    }
  });
  // A package object does not hold its original id, but each of its modules does.
  const originalId = read[0]?.address;
  if (!originalId) throw new MoveError(`The package ${id} on ${network} has malformed bytecode: it has no modules.`);
  const types = Object.fromEntries(origins.filter(([, origin]) => origin !== originalId));
  return {
    ids: { packageId: id, originalId, types },
    modules: new Map(read.map((module) => [module.name, module])),
    bytecode: new Map(modules),
    linkage,
  };
}

function cacheFile(hash: string): string {
  return join(cacheDirectory('packages'), `${hash.replace(/\W/g, '-')}.json`);
}

function readCached(hash: string | undefined): StoredPackage | undefined {
  const bytes = hash && readIfPresent(cacheFile(hash));
  if (!bytes) return undefined;
  if (`sha256:${digestOf(bytes)}` === hash) return JSON.parse(bytes.toString());
  debug('%s: thrown away, as it does not have the hash in its name', cacheFile(hash));
  return undefined;
}
