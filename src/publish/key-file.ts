import { unescape as percentDecoded } from 'node:querystring';

/** The name of the file, in the user's cache, that holds the key for publishing. */
export const KEY_FILE = 'move-bindings-publishing.key';

/** Whether a request's URL may lead to the key, however it is spelt. */
export function mentionsKeyFile(url: string): boolean {
  const decoded = percentDecoded(url);
  return decoded === url ? url.normalize('NFKC').toLowerCase().includes(KEY_FILE) : mentionsKeyFile(decoded);
}
