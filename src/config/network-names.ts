import { MoveError } from '../model/error.ts';
import { USUAL_NETWORKS } from '../model/network.ts';
import type { Setting } from '../support/settings.ts';

const NETWORK_NAME = /^[A-Za-z0-9][\w.-]*$/;

export function readNetwork(setting: Setting | undefined): string {
  const name = setting?.text() ?? (process.env.SUI_NETWORK || 'testnet');
  const expected = networkNameFor(name);
  if (!expected) return name;
  throw setting?.mismatch(expected) ?? new MoveError(`SUI_NETWORK must be ${expected}, not ${JSON.stringify(name)}.`);
}

export function networkKey(setting: Setting): string {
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
