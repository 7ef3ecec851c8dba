import type { Where } from '../codec/ids.ts';
import { ID, type Layout } from '../codec/layout.ts';
import type { ReadOptions } from '../codec/typing.ts';
import { checkedAddress, encode } from '../codec/write.ts';
import { FIELD, WRAPPER } from './framework.ts';
import { idUnder, keyWriterOf } from './keys.ts';
import { resolvedTagOf, tagMatches, typeTagOf } from './matching.ts';
import { getObjects } from './objects.ts';
import { paginate } from './pages.ts';

export interface DynamicFieldEntry<Key, Value> {
  /** The id of the field itself. The value of an object field has its own, in its `id`. */
  fieldId: string;
  key: Key;
  value: Value;
}

export type Entry<Value = unknown> = DynamicFieldEntry<unknown, Value>;

export type ParentOptions = ReadOptions & { parentId: string };

/** The fields of one key type and value type, under any parent. */
export interface FieldReader {
  id(parentId: string, key: unknown, where?: Where): string;
  get(options: ParentOptions & { key: unknown }): Promise<Entry | null>;
  getMany(options: ParentOptions & { keys: readonly unknown[] }): Promise<(Entry | null)[]>;
  list(options: ParentOptions): AsyncGenerator<Entry, void>;
}

/** As a node lists it: a `DynamicField` holds its value, and a `DynamicObject` the id of the object that is its value. */
export type FieldKind = 'DynamicField' | 'DynamicObject';

export function fieldReader(kind: FieldKind, keyType: Layout, valueType: Layout): FieldReader {
  const storedKey: Layout = kind === 'DynamicObject' ? [WRAPPER, keyType] : keyType;
  const writeKey = keyWriterOf(keyType);

  /** The entries that exist, by field id. One may have been removed since it was listed. */
  const read = async (fieldIds: string[], options: ReadOptions): Promise<Map<string, Entry>> => {
    if (kind === 'DynamicField') return existing<Entry>([FIELD, storedKey, valueType], fieldIds, options);
    type Pointer = DynamicFieldEntry<{ name: unknown }, string>;
    const pointers = [...(await existing<Pointer>([FIELD, storedKey, ID], fieldIds, options)).values()];
    const childIds = pointers.map(({ value }) => value);
    const children = await existing(valueType, childIds, options);
    const entries = new Map<string, Entry>();
    for (const { fieldId, key, value: childId } of pointers) {
      if (children.has(childId)) entries.set(fieldId, { fieldId, key: key.name, value: children.get(childId) });
    }
    return entries;
  };

  const lookUp = async (keys: Uint8Array[], options: ParentOptions): Promise<(Entry | null)[]> => {
    const keyTag = await resolvedTagOf(storedKey, options);
    const fieldIds = keys.map((key) => idUnder(options.parentId, keyTag, key));
    const entries = await read(fieldIds, options);
    return fieldIds.map((fieldId) => entries.get(fieldId) ?? null);
  };

  return {
    id: (parentId, key, where = {}) => idUnder(parentId, typeTagOf(storedKey, where), encode(writeKey, key, 'key')),
    async get(options) {
      const [entry = null] = await lookUp([encode(writeKey, options.key, 'key')], options);
      return entry;
    },
    async getMany(options) {
      const keys = Array.from(options.keys, (key, index) => encode(writeKey, key, `keys[${index}]`));
      return lookUp(keys, options);
    },
    async *list(options) {
      const { client, signal } = options;
      const parentId = checkedAddress(options.parentId, 'parentId', 'an object id');
      const keyTag = await resolvedTagOf(keyType, options);
      const valueTag = await resolvedTagOf(valueType, options);
      yield* paginate({ signal }, async (cursor) => {
        const page = await client.core.listDynamicFields({ parentId, cursor, signal });
        const fieldIds = page.dynamicFields
          .filter(({ $kind }) => $kind === kind)
          .filter((field) => tagMatches(keyTag, field.name.type) && tagMatches(valueTag, field.valueType))
          .map(({ fieldId }) => fieldId);
        return { ...page, items: [...(await read(fieldIds, options)).values()] };
      });
    },
  };
}

/** The decoded values of those objects that exist, by id. Any other failure is thrown. */
async function existing<Value>(layout: Layout, ids: string[], options: ReadOptions): Promise<Map<string, Value>> {
  const values = new Map<string, Value>();
  for (const object of await getObjects(layout, { ...options, objectIds: [...new Set(ids)] })) {
    if (!(object instanceof Error)) values.set(object.objectId, object.json as Value);
    else if (!isAbsence(object)) throw object;
  }
  return values;
}

function isAbsence({ reason }: Error & { reason?: string }): boolean {
  return reason === 'notFound' || reason === 'deleted';
}
