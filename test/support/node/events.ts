import { id } from '../files.ts';
import { Refusal } from './errors.ts';
import { ALICE, DIGEST, isOfType } from './ledger.ts';
import { normalizeTag } from './types.ts';

/**
 * Every event between two cursors, oldest first. A cursor is a position in the whole ledger, and is itself left out.
 * So it holds under any filter, and after later events.
 */
export function eventsBetween(ledger, { after, before }) {
  const events = ledger.events.map((event, position) => ({
    package: id('0xa'),
    module: 'm',
    sender: ALICE,
    digest: DIGEST,
    index: position,
    ...event,
    type: normalizeTag(event.type),
    cursor: `event:${position}`,
  }));
  return events.slice(after ? positionOf(after) + 1 : 0, before ? positionOf(before) : undefined);
}

function positionOf(cursor) {
  const match = /^event:(\d+)$/.exec(cursor);
  if (!match) throw new Refusal('invalid cursor');
  return Number(match[1]);
}

/** `module` is that of the call, as `package::module`. */
export const matches = (event, { type, sender, module }) =>
  isOfType(event.type, type) &&
  (!sender || event.sender === id(sender)) &&
  isOfType(`${event.package}::${event.module}::`, module);
