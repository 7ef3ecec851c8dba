import { debuglog } from 'node:util';

/** Under `NODE_DEBUG=move`, says what was read, fetched, reused or thrown away, and why. It formats as `util.format`. */
export const debug: (format: string, ...values: unknown[]) => void = debuglog('move');
