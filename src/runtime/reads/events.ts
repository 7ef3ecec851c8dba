import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import { chainDecoderOf } from '../codec/decode.ts';
import type { Where } from '../codec/ids.ts';
import { headOf, type Layout, typeArgumentsOf } from '../codec/layout.ts';
import type { Readable, ReadOptions } from '../codec/typing.ts';
import { refuse } from '../codec/write.ts';
import { homeOf, layoutOfType, orHome, phantomsOf, withHomeIds } from './generated.ts';
import { matcherOf, resolvedTagOf, tagMatches } from './matching.ts';
import { type Page, paginate } from './pages.ts';
import { nextPoll, untilAnswered } from './polling.ts';

/** An event with its decoded value in `json`. */
export type DecodedEvent<Value, Event = SuiClientTypes.Event> = Omit<Event, 'json'> & { json: Value };

/** The events of one type among a transaction's, decoded. With no `where`, the ids of any network match. */
export function eventsOf<Value, Event extends { eventType: string; bcs: Uint8Array }>(
  type: Readable<Value>,
  events: readonly Event[] | undefined,
  where: Where = {},
): DecodedEvent<Value, Event>[] {
  if (!Array.isArray(events)) {
    throw new TypeError(
      'eventsOf: there are no events. Ask for them with `include: { events: true }`. `execute` has none if it did not wait, or its wait failed.',
    );
  }
  const layout = layoutOfType(type, 'eventsOf');
  const matches = matcherOf(layout, orHome(where, homeOf(type)));
  const { whole } = chainDecoderOf(layout);
  return events.filter(({ eventType }) => matches(eventType)).map((event) => ({ ...event, json: whole(event.bcs) }));
}

export interface ListEventsOptions extends ReadOptions {
  order?: 'ascending' | 'descending' | undefined;
  /** Go on from here: a cursor that `onCursor` was given, or one of the SDK's, from a client of the same kind. */
  cursor?: string | null | undefined;
  /** Called, and awaited, once the loop has handled every event before the cursor. */
  onCursor?: ((cursor: string) => unknown) | undefined;
  /** Poll for new events until `signal` aborts, and wait for a node that fails. */
  follow?: boolean | undefined;
}

/** Every event of a type, oldest first unless `order` is `descending`. */
export async function* listEvents<Value>(
  type: Readable<Value>,
  options: ListEventsOptions,
): AsyncGenerator<DecodedEvent<Value, SuiClientTypes.EventEntry>, void> {
  const { client, signal, order = 'ascending', follow } = options;
  if (follow && order !== 'ascending') refuse('listEvents order', '"ascending" with `follow`', order);
  let cursor = options.cursor ?? null;
  if (cursor !== null && typeof cursor !== 'string') refuse('listEvents cursor', 'a string', cursor);
  const layout = layoutOfType(type, 'listEvents');
  const tag = await resolvedTagOf(layout, withHomeIds(options, homeOf(type)));
  const filter = { eventType: filterFor(layout, tag, client) };
  const { whole } = chainDecoderOf(layout);

  const fetchPage = async (from: string | null): Promise<Page<SuiClientTypes.EventEntry>> => {
    const bound = order === 'ascending' ? { after: from } : { before: from };
    const request = (): Promise<SuiClientTypes.ListEventsResponse> =>
      client.core.listEvents({ filter, order, signal, ...bound });
    const { events, hasNextPage, endCursor } = await (follow ? untilAnswered(request, signal) : request());
    return { items: events.filter(({ eventType }) => tagMatches(tag, eventType)), hasNextPage, cursor: endCursor };
  };
  const onCursor = (reached: string): unknown => {
    cursor = reached;
    return options.onCursor?.(reached);
  };

  while (true) {
    for await (const event of paginate({ signal, cursor, onCursor }, fetchPage)) {
      yield { ...event, json: whole(event.bcs) as Value };
    }
    if (!follow) return;
    await nextPoll(signal);
  }
}

/** JSON-RPC matches a type exactly, so for a generic type without its arguments it is asked for the module's events. */
function filterFor(layout: Layout, tag: string, client: ClientWithCoreApi): string {
  const isBare = typeArgumentsOf(layout).length < phantomsOf(headOf(layout)).length;
  // The SDK's `isSuiJsonRpcClient` tests this mark too, but would bring the deprecated client into the bundle.
  const isJsonRpc = Symbol.for('@mysten/SuiJsonRpcClient') in Object(client.core.base);
  return isBare && isJsonRpc ? tag.slice(0, tag.lastIndexOf('::')) : tag;
}
