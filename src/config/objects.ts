import type { Setting } from '../support/settings.ts';
import { networkKey } from './network-names.ts';

/** One line of the `objects` option. */
export interface ObjectEntry {
  network: string;
  /** As written: `package::module::Name`, with any type arguments. */
  type: string;
  /** An object id, or `auto`. */
  id: string;
  setting: Setting;
}

/** The tables are merged type by type, and a later one wins. */
export function readObjects(tables: Setting[]): ObjectEntry[] {
  const entries = new Map<string, ObjectEntry>();
  for (const ofNetwork of tables.flatMap((table) => table.entries())) {
    const network = networkKey(ofNetwork);
    for (const setting of ofNetwork.entries()) {
      const id = setting.value === 'auto' ? 'auto' : setting.address();
      entries.set(`${network} ${setting.key}`, { network, type: setting.key, id, setting });
    }
  }
  return [...entries.values()];
}
