import type { Where } from '../codec/ids.ts';
import { layoutOfArgument, parseTags } from '../codec/tags.ts';
import type { InputOf, ReadOptions, TypeArgument, ValueOf } from '../codec/typing.ts';
import { type DynamicFieldEntry, type FieldKind, type FieldReader, fieldReader } from './field-reader.ts';
import { homeOf, orHome, withHomeIds } from './generated.ts';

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
  return fieldsOf('DynamicField', key, value) as DynamicFields<Key, Value>;
}

/** Reads what `sui::dynamic_object_field` stores: the entries of an `ObjectTable` or an `ObjectBag`. */
export function dynamicObjectField<const Key extends TypeArgument, const Value extends TypeArgument<'key'>>(
  key: Key,
  value: Value,
): DynamicFields<Key, Value> {
  return fieldsOf('DynamicObject', key, value) as DynamicFields<Key, Value>;
}

function fieldsOf(kind: FieldKind, key: unknown, value: unknown): Omit<FieldReader, 'getMany'> {
  const keyType = parseTags(layoutOfArgument(key, 'the key type'));
  const valueType = parseTags(layoutOfArgument(value, 'the value type'));
  const reader = fieldReader(kind, keyType, valueType);
  const home = { ...homeOf(value), ...homeOf(key) };
  return {
    id: (parentId, keyValue, where) => reader.id(parentId, keyValue, orHome(where, homeOf(key))),
    get: (options) => reader.get(withHomeIds(options, home)),
    list: (options) => reader.list(withHomeIds(options, home)),
  };
}
