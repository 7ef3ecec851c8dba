import type { SuiClientTypes } from '@mysten/sui/client';
import type { Where } from '../codec/ids.ts';
import type { Readable, ReadOptions } from '../codec/typing.ts';
import { matcherOf, resolvedTagOf, tagMatches } from './matching.ts';
import { layoutOfType } from './objects.ts';
import { paginate } from './pages.ts';

/** An event with its decoded value in `json`. */
export type DecodedEvent<Value, Event = SuiClientTypes.Event> = Omit<Event, 'json'> & { json: Value };

/** The events of one type among a transaction's, decoded. With no `where`, the ids of any network match. */
export function eventsOf<Value, Event extends { eventType: string; bcs: Uint8Array }>(
  type: Readable<Value>,
  events: readonly Event[],
  where: Where = {},
): DecodedEvent<Value, Event>[] {
  if (!Array.isArray(events))
    throw new TypeError('eventsOf: there are no events. Ask for them with `include: { events: true }`.');
  const matches = matcherOf(layoutOfType(type, 'eventsOf'), where);
  return events
    .filter(({ eventType }) => matches(eventType))
    .map((event) => ({ ...event, json: type.parse(event.bcs) }));
}

/** Every event of a type, oldest first unless `order` is `descending`. */
export async function* listEvents<Value>(
  type: Readable<Value>,
  options: ReadOptions & { order?: 'ascending' | 'descending' | undefined },
): AsyncGenerator<DecodedEvent<Value, SuiClientTypes.EventEntry>, void> {
  const { client, signal, order = 'ascending' } = options;
  const eventType = await resolvedTagOf(layoutOfType(type, 'listEvents'), options);
  yield* paginate(signal, async (cursor) => {
    const bound = order === 'ascending' ? { after: cursor } : { before: cursor };
    const page = await client.core.listEvents({ filter: { eventType }, order, signal, ...bound });
    const events = page.events.filter((event) => tagMatches(eventType, event.eventType));
    const items = events.map((event) => ({ ...event, json: type.parse(event.bcs) }));
    return { items, hasNextPage: page.hasNextPage, cursor: page.endCursor };
  });
}
