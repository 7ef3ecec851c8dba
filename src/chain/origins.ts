import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError } from '../model/error.ts';
import type { PackageIds } from '../model/package.ts';
import { notedIds } from './publishing-notes.ts';
import { fetchMissing, readPackage } from './store.ts';

export interface Upgrade {
  /** The package's key, for messages. */
  label: string;
  ids: PackageIds;
  /** The networks said to have this version. An old-style manifest says so of all, though only one can. */
  networks: string[];
  /** Its ids are gone after the next reset, so they stay out of the lock. */
  isEphemeral: boolean;
}

/** Completes the ids of an upgraded source package: no local file says which version introduced each type. */
export async function withTypeOrigins(
  context: ProjectContext,
  { label, ids, networks, isEphemeral }: Upgrade,
): Promise<PackageIds> {
  const { lock, log } = context;
  const id = ids.packageId;
  const checked = (originalId: string, types: PackageIds['types']): PackageIds => {
    if (originalId !== ids.originalId) {
      log.warn(
        `The files of "${label}" give ${ids.originalId} as its original id, but the chain says ${originalId}. The chain's is used.`,
      );
    }
    return { packageId: id, originalId, types };
  };
  const noted = networks.map((network) => notedIds({ root: context.root, network }, id)).find(Boolean);
  if (noted) return checked(noted.originalId, noted.types);
  const pin = networks.map((network) => lock.get('package', { network, id })).find(Boolean);
  if (pin) return checked(pin['original-id'], pin.types ?? {});

  let firstError: MoveError | undefined;
  const likeliest = [context.network, 'mainnet', 'testnet'].filter((network) => networks.includes(network));
  for (const network of new Set(likeliest.length > 0 ? likeliest : networks)) {
    try {
      const [stored] = await fetchMissing(context, network, [id]);
      if (!stored) continue;
      const { originalId, types } = (await readPackage(stored, network)).ids;
      if (!isEphemeral) lock.set('package', { network, id }, { 'original-id': originalId, types });
      return checked(originalId, types);
    } catch (error) {
      if (!(error instanceof MoveError)) throw error;
      firstError ??= error;
    }
  }
  log.warn(
    `"${label}" was upgraded, and the origins of its types are unknown, so types added by an upgrade get the wrong id. ${firstError?.message}`,
  );
  return { ...ids, originsUnknown: true };
}
