import type { SuiClientTypes } from '@mysten/sui/client';
import { chainDecoderOf } from '../codec/decode.ts';
import { type Definition, displayName, headOf, type Layout } from '../codec/layout.ts';
import type { DecodedObject, Readable, ReadOptions } from '../codec/typing.ts';
import { checkedAddress, refuse } from '../codec/write.ts';
import { homeOf, layoutOfType, withHomeIds } from './generated.ts';
import { originsAdvice, resolvedTagOf, tagMatches } from './matching.ts';
import { paginate } from './pages.ts';

type RawObject = SuiClientTypes.Object<{ content: true }>;

/** Checks an object's whole type, and decodes it. */
async function objectDecoder(
  layout: Layout,
  options: ReadOptions,
): Promise<{ tag: string; decode(object: RawObject): DecodedObject<unknown> }> {
  const tag = await resolvedTagOf(layout, options);
  const { whole } = chainDecoderOf(layout);
  const decode = (object: RawObject): DecodedObject<unknown> => {
    if (tagMatches(tag, object.type)) return { ...object, json: whole(object.content) };
    throw new Error(`Object ${object.objectId} is a ${object.type}, not a ${tag}.${originsAdvice(layout, options)}`);
  };
  return { tag, decode };
}

/** One item for each id, in order: the object, or why it cannot be had. */
export async function getObjects(
  layout: Layout,
  options: ReadOptions & { objectIds: readonly string[]; include?: SuiClientTypes.ObjectInclude | undefined },
): Promise<(DecodedObject<unknown> | Error)[]> {
  const { client, signal, include } = options;
  const objectIds = options.objectIds.map((id) => checkedAddress(id, 'objectId', 'an object id'));
  const { decode } = await objectDecoder(layout, options);
  const { objects } = await client.core.getObjects({ objectIds, signal, include: { ...include, content: true } });
  return objects.map((object) => {
    try {
      return object instanceof Error ? object : decode(object as RawObject);
    } catch (error) {
      return error as Error;
    }
  });
}

type GetOptions = ReadOptions & { objectId?: string | undefined; include?: SuiClientTypes.ObjectInclude | undefined };

/** One object. Throws why it cannot be had. */
export async function getObject(layout: Layout, options: GetOptions): Promise<DecodedObject<unknown>> {
  const [object] = await getObjects(layout, { ...options, objectIds: [objectIdOf(layout, options)] });
  if (!object || object instanceof Error) throw object;
  return object;
}

/** The id that was given, else the known object's. A `null` is a mistake, and never stands for that object. */
export function objectIdOf(layout: Layout, options: GetOptions): string {
  if (options.objectId !== undefined) return options.objectId;
  const { knownId } = headOf(layout) as Definition;
  if (knownId) return knownId(layout, options);
  return refuse(`${displayName(layout)} objectId`, 'an id, as the "objects" option does not name the type', undefined);
}

/** Every object of a type that an address owns. */
export async function* listOwned<Value>(
  type: Readable<Value> & { readonly $abilities: { key: true } },
  options: ReadOptions & { owner: string },
): AsyncGenerator<DecodedObject<Value>, void> {
  const { client, signal } = options;
  const owner = checkedAddress(options.owner, 'listOwned owner', 'an address');
  const { tag, decode } = await objectDecoder(layoutOfType(type, 'listOwned'), withHomeIds(options, homeOf(type)));
  yield* paginate({ signal }, async (cursor) => {
    const page = await client.core.listOwnedObjects({ owner, type: tag, cursor, signal, include: { content: true } });
    return { ...page, items: page.objects.map(decode) as DecodedObject<Value>[] };
  });
}
