import type { ProjectContext } from '../lockfile/context.ts';
import { LOCK_FILE } from '../lockfile/lockfile.ts';
import { MoveError } from '../model/error.ts';
import { fullAddress, isAddress } from '../model/package.ts';
import { hostOf, Unreachable, withRetries } from './requests.ts';

/** The id that a Move Registry name has on a network, if any. Once pinned, it is never asked again. */
export async function resolveName(
  context: ProjectContext,
  name: string,
  network: string,
  url: string,
): Promise<string | undefined> {
  const pin = context.lock.get('mvr', { name, network });
  if (pin) return pin.id;
  if (context.offline) {
    throw new Unreachable(
      `${name} has no pin for ${network} in ${LOCK_FILE}, and "offline" is on. Run once without it.`,
    );
  }
  context.log.info(`Resolving ${name} on ${network}`);
  const option = `networks.${network}.mvrUrl`;
  // The registry also takes `org.sui/app`, and keys its reply by the other spelling.
  const asked = name.replace(/^([^@/]+)\.sui(?=\/)/, (_, domain: string) => domain.replace(/(?:^|\.)([^.]*)$/, '@$1'));
  // The SDK's own client takes neither a time limit nor a `fetch`, and hides the status that decides on a retry.
  return withRetries(context, {
    url,
    option,
    async run(fetch) {
      const response = await fetch(`${url}/v1/resolution/bulk`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify({ names: [asked] }),
      });
      const body = await response.json().catch(() => undefined);
      if (body && (response.status === 404 || response.status === 400)) return undefined;
      const id: unknown = body?.resolution?.[asked]?.package_id ?? undefined;
      if (response.ok && body?.resolution && id === undefined) return undefined;
      if (response.ok && typeof id === 'string' && isAddress(id)) return fullAddress(id);
      throw new MoveError(
        `${hostOf(url)} does not answer as a Move Registry (HTTP ${response.status}). Check ${option}.`,
      );
    },
  });
}
