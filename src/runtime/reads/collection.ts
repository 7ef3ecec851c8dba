import { displayName, headOf, type Layout, layoutsOf, substitute, typeArgumentsOf } from '../codec/layout.ts';
import type { Collections, Input, Readable, ReadOptions } from '../codec/typing.ts';
import { own, refuse } from '../codec/write.ts';
import type { DynamicFieldEntry } from './field-reader.ts';
import { homeOf, layoutOfType, withHomeIds } from './generated.ts';
import { type TableOptions, type TableReader, tableKindOf } from './tables.ts';

/** The entries of one table of a struct. `parent` is the decoded struct: an object's `json`, or a field of it. */
export interface Collection<Parent, Key, Value> {
  /** `null` when there is no such entry. The key of a `TableVec` is the index. */
  get(options: ReadOptions & { parent: Parent; key: Input<Key> }): Promise<DynamicFieldEntry<Key, Value> | null>;
  /** One item for each key, in order, fetched in batches. */
  getMany(
    options: ReadOptions & { parent: Parent; keys: readonly Input<Key>[] },
  ): Promise<(DynamicFieldEntry<Key, Value> | null)[]>;
  /** A `LinkedTable` and a `TableVec` in their own order, and other tables in the node's. */
  list(options: ReadOptions & { parent: Parent }): AsyncGenerator<DynamicFieldEntry<Key, Value>, void>;
}

type EntryTypes = { key: unknown; value: unknown };

/** Reads a struct's field that is a `Table`, `ObjectTable`, `LinkedTable` or `TableVec`, with the types it declares. */
export function collection<Parent, Fields extends Record<keyof Fields, EntryTypes>, Name extends keyof Fields>(
  type: Readable<Parent> & Collections<Fields>,
  field: Name,
): Collection<Parent, Fields[Name]['key'], Fields[Name]['value']>;
export function collection(type: unknown, field: string | number): Collection<unknown, unknown, unknown> {
  const layout = layoutOfType(type, 'collection');
  const name = `${field}`;
  const table = readerOfField(layout, name);
  const located = <Options extends ReadOptions & { parent: unknown }>(options: Options): Options & TableOptions => {
    const handle = table.handleOf(own(Object(options.parent), name));
    if (!handle) refuse('parent', `a decoded ${displayName(layout)}, such as an object's \`json\``, options.parent);
    return { ...withHomeIds(options, homeOf(type)), handle, parentId: handle.id };
  };
  return {
    get: async (options) => table.get(located(options)),
    async getMany(options) {
      if (!Array.isArray(options.keys)) refuse('keys', 'an array', options.keys);
      return table.getMany(located(options));
    },
    async *list(options) {
      yield* table.list(located(options));
    },
  };
}

/** The reader of the struct's field `name`, which must be a table whose key and value types are known. */
function readerOfField(struct: Layout, name: string): TableReader {
  const head = headOf(struct);
  const fields = typeof head === 'object' && head.fields ? layoutsOf(head.fields) : {};
  const declared = own(fields, name) as Layout | undefined;
  const readerOf = declared && tableKindOf(declared);
  if (!readerOf) {
    const tables = Object.entries(fields).flatMap(([other, layout]) => (tableKindOf(layout) ? [other] : []));
    throw new TypeError(
      `collection: ${displayName(struct)} has no Table, ObjectTable, LinkedTable or TableVec named "${name}". It has: ${tables.join(', ') || 'none'}. Read a bag with dynamicField.`,
    );
  }
  const typeArguments = typeArgumentsOf(struct);
  if (typeArguments.length === 0 && mentionsParameter(declared)) {
    throw new TypeError(
      `collection: the type of "${name}" depends on the type arguments of ${displayName(struct)}. Give them.`,
    );
  }
  return readerOf(...typeArgumentsOf(substitute(declared, typeArguments)));
}

function mentionsParameter(layout: Layout): boolean {
  return typeof layout === 'number' || typeArgumentsOf(layout).some(mentionsParameter);
}
