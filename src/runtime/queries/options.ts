// Options for TanStack Query, in any framework. Only their shape is TanStack's: nothing is imported from it.
import type { ClientWithCoreApi, SuiClientTypes } from '@mysten/sui/client';
import type { RawCall } from '../calls/call.ts';
import { dataFor, type ViewOptions, view } from '../calls/view.ts';
import type { AnyCall, DecodedObject, Empty, ObjectReads, Readable, ReadOptions, ReturnOf } from '../codec/typing.ts';
import { homeOf, layoutOfType, withHomeIds } from '../reads/generated.ts';
import { toJson } from '../reads/json.ts';
import { getObject, listOwned, objectIdOf } from '../reads/objects.ts';
import { addressInKey, type Query, queryOf, typeDetails } from './keys.ts';

/** TanStack brings the signal. */
type QueryOptions = Omit<ReadOptions, 'signal'>;

/** The known object of a type that the `objects` option names, or another by its id. */
export function objectQuery<Value, const Include extends SuiClientTypes.ObjectInclude = Empty>(
  type: Readable<Value> & { readonly $isKnown: true },
  options: QueryOptions & { objectId?: string | undefined; include?: Include },
): Query<DecodedObject<Value, Include>>;
/** One object, as `Type.get` gives it. */
export function objectQuery<Value, const Include extends SuiClientTypes.ObjectInclude = Empty>(
  type: Readable<Value> & ObjectReads<Value>,
  options: QueryOptions & { objectId: string; include?: Include },
): Query<DecodedObject<Value, Include>>;
export function objectQuery(
  type: unknown,
  given: QueryOptions & { objectId?: string | undefined; include?: SuiClientTypes.ObjectInclude },
): Query<unknown> {
  const layout = layoutOfType(type, 'objectQuery');
  const options = withHomeIds(given, homeOf(type));
  return queryOf({
    kind: 'object',
    client: options.client,
    details: () => ({
      ...typeDetails(layout, options),
      objectId: addressInKey(objectIdOf(layout, options), 'objectId'),
      include: { ...options.include },
    }),
    read: (signal) => getObject(layout, { ...options, signal }),
  });
}

/** Every object of a type that an address owns, as an array. */
export function ownedQuery<Value>(
  type: Readable<Value> & { readonly $abilities: { key: true } },
  given: QueryOptions & { owner: string },
): Query<DecodedObject<Value>[]> {
  const layout = layoutOfType(type, 'ownedQuery');
  const options = withHomeIds(given, homeOf(type));
  return queryOf({
    kind: 'owned',
    client: options.client,
    details: () => ({ ...typeDetails(layout, options), owner: addressInKey(options.owner, 'owner') }),
    async read(signal) {
      const objects: DecodedObject<Value>[] = [];
      for await (const object of listOwned(type, { ...options, signal })) objects.push(object);
      return objects;
    },
  });
}

type ViewQueryOptions = Omit<ViewOptions, 'signal'>;

/** TanStack refuses `undefined` as data. */
type Defined<Value> = Value extends undefined ? null : Value;

/** What a call returns, as `view` gives it, or `null` if it returns nothing. */
export function viewQuery<Call extends AnyCall>(
  client: ClientWithCoreApi,
  call: Call,
  options?: ViewQueryOptions,
): Query<Defined<ReturnOf<Call>>>;
/** What each of the calls returns, from one simulation. */
export function viewQuery<const Calls extends readonly AnyCall[]>(
  client: ClientWithCoreApi,
  calls: Calls,
  options?: ViewQueryOptions,
): Query<{ -readonly [Index in keyof Calls]: ReturnOf<Calls[Index]> }>;
export function viewQuery(client: ClientWithCoreApi, calls: unknown, options: ViewQueryOptions = {}): Query<unknown> {
  return queryOf({
    kind: 'view',
    client,
    details: () => ({
      ...callDetails(client, [calls].flat() as RawCall[]),
      isList: Array.isArray(calls),
      sender: addressInKey(options.sender ?? '0x0', 'sender'),
    }),
    read: async (signal) => (await view(client, calls as AnyCall, { ...options, signal })) ?? null,
  });
}

/** The inputs and commands of the calls, with the client's ids. */
function callDetails(client: ClientWithCoreApi, calls: RawCall[]): object {
  const { inputs, commands } = dataFor(client, calls);
  if (commands.some(({ $Intent }) => $Intent?.name === 'AsyncTransactionThunk')) {
    throw new TypeError('viewQuery: a key cannot tell one async thunk from another. Await its value first.');
  }
  // By way of text, which drops the fields that are undefined.
  return JSON.parse(JSON.stringify(toJson({ inputs, commands })));
}
