import { deriveDynamicFieldID } from '@mysten/sui/utils';
import { writerOf } from '../codec/encode.ts';
import type { Where } from '../codec/ids.ts';
import { type Definition, ID, type Layout, UID } from '../codec/layout.ts';
import type { Package } from '../codec/package.ts';
import { layoutOfArgument, parseTags } from '../codec/tags.ts';
import type { DecodedObject, InputOf, ReadOptions, TypeArgument, ValueOf } from '../codec/typing.ts';
import { checkedAddress, encode } from '../codec/write.ts';
import { resolvedTagOf, tagMatches, typeTagOf } from './matching.ts';
import { getObjects } from './objects.ts';
import { paginate } from './pages.ts';

export interface DynamicFieldEntry<Key, Value> {
  /** The id of the field itself. The value of an object field has its own, in its `id`. */
  fieldId: string;
  key: Key;
  value: Value;
}

/** The fields of one key type and value type. For a table or a bag, `parentId` is its `id`. */
export interface DynamicFields<Key extends TypeArgument, Value extends TypeArgument> {
  /** The id of the field, derived without a request. */
  id(parentId: string, key: InputOf<Key>, where?: Where): string;
  /** `null` when there is no such field. A field with a value of another type is an error. */
  get(
    options: ReadOptions & { parentId: string; key: InputOf<Key> },
  ): Promise<DynamicFieldEntry<ValueOf<Key>, ValueOf<Value>> | null>;
  /** Fields of other types, as a bag may hold, are passed over. */
  list(
    options: ReadOptions & { parentId: string },
  ): AsyncGenerator<DynamicFieldEntry<ValueOf<Key>, ValueOf<Value>>, void>;
}

/** Reads what `sui::dynamic_field` stores: the entries of a `Table` or a `Bag`. */
export function dynamicField<const Key extends TypeArgument, const Value extends TypeArgument>(
  key: Key,
  value: Value,
): DynamicFields<Key, Value> {
  return fieldsOf(key, value, false) as DynamicFields<Key, Value>;
}

/** Reads what `sui::dynamic_object_field` stores: the entries of an `ObjectTable` or an `ObjectBag`. */
export function dynamicObjectField<const Key extends TypeArgument, const Value extends TypeArgument<'key'>>(
  key: Key,
  value: Value,
): DynamicFields<Key, Value> {
  return fieldsOf(key, value, true) as DynamicFields<Key, Value>;
}

type Entry = DynamicFieldEntry<unknown, unknown>;

const SUI: Package = {
  name: 'sui',
  network: '',
  ids: {},
  everywhere: { packageId: '0x2', originalId: '0x2', types: {} },
};
const FIELD: Definition = {
  package: SUI,
  name: 'dynamic_field::Field',
  fields: (field) => ({ fieldId: field(UID), key: field(0), value: field(1) }),
};
const WRAPPER: Definition = { package: SUI, name: 'dynamic_object_field::Wrapper', fields: (field) => [field(0)] };

function fieldsOf(keyType: unknown, valueType: unknown, holdsObjects: boolean): DynamicFields<string, string> {
  const key = parseTags(layoutOfArgument(keyType, 'the key type'));
  const value = parseTags(layoutOfArgument(valueType, 'the value type'));
  const storedKey: Layout = holdsObjects ? [WRAPPER, key] : key;
  const writeKey = writerOf(key);
  const derive = (parentId: string, tag: string, keyValue: unknown): string =>
    deriveDynamicFieldID(checkedAddress(parentId, 'parentId', 'an object id'), tag, encode(writeKey, keyValue, 'key'));

  /** Reads fields by id. One that is not there, or has just been removed, is left out. */
  const read = async (objectIds: string[], options: ReadOptions): Promise<Entry[]> => {
    const stored = await getObjects([FIELD, storedKey, holdsObjects ? ID : value], { ...options, objectIds });
    const entries = stored.filter(isFound).map(({ json }) => json as Entry);
    if (!holdsObjects) return entries;
    const children = await getObjects(value, { ...options, objectIds: entries.map((entry) => entry.value as string) });
    return entries.flatMap(({ fieldId, key: wrapper }, index) => {
      const child = children[index]!;
      return isFound(child) ? [{ fieldId, key: (wrapper as unknown[])[0], value: child.json }] : [];
    });
  };

  return {
    id: (parentId, keyValue, where = {}) => derive(parentId, typeTagOf(storedKey, where), keyValue),
    async get(options) {
      const fieldId = derive(options.parentId, await resolvedTagOf(storedKey, options), options.key);
      return (await read([fieldId], options))[0] ?? null;
    },
    async *list(options) {
      const { client, signal } = options;
      const parentId = checkedAddress(options.parentId, 'parentId', 'an object id');
      const [keyTag, valueTag] = [await resolvedTagOf(key, options), await resolvedTagOf(value, options)];
      yield* paginate(signal, async (cursor) => {
        const page = await client.core.listDynamicFields({ parentId, cursor, signal });
        const fieldIds = page.dynamicFields
          .filter(({ $kind }) => ($kind === 'DynamicObject') === holdsObjects)
          .filter(({ name, valueType }) => tagMatches(keyTag, name.type) && tagMatches(valueTag, valueType))
          .map(({ fieldId }) => fieldId);
        return { ...page, items: await read(fieldIds, options) };
      });
    },
  };
}

function isFound(object: DecodedObject<unknown> | Error): object is DecodedObject<unknown> {
  if (!(object instanceof Error)) return true;
  const { reason } = object as { reason?: string };
  if (reason === 'notFound' || reason === 'deleted') return false;
  throw object;
}
