// How each of the framework's tables stores its entries as dynamic fields.
import { headOf, type Layout, OPTION } from '../codec/layout.ts';
import { type Entry, type FieldReader, fieldReader, type ParentOptions } from './field-reader.ts';
import { frameworkNameOf, LINKED_NODE } from './framework.ts';
import { abortable, paginate } from './pages.ts';

/** A table as it is decoded. Its entries are dynamic fields of `id`. */
interface Handle {
  id: string;
  size: bigint;
  /** A `LinkedTable`'s first key, as an option. */
  head?: unknown;
}

export type TableOptions = ParentOptions & { handle: Handle };

export interface TableReader extends Pick<FieldReader, 'get' | 'getMany'> {
  /** `undefined` if the value is not a decoded table. */
  handleOf(value: unknown): Handle | undefined;
  list(options: TableOptions): AsyncGenerator<Entry, void>;
}

/** The most objects that every transport fetches in one request. */
const BATCH_SIZE = 40;

type TableKind = (...typeArguments: Layout[]) => TableReader;

const KINDS: Record<string, TableKind> = {
  '0x2::table::Table': (key, value) => ({ ...fieldReader('DynamicField', key, value), handleOf }),
  '0x2::object_table::ObjectTable': (key, value) => ({ ...fieldReader('DynamicObject', key, value), handleOf }),
  '0x2::linked_table::LinkedTable': linkedTableReader,
  '0x2::table_vec::TableVec': tableVecReader,
};

/** What makes the reader for this kind of table, or `undefined` if the type is no table. */
export function tableKindOf(layout: Layout): TableKind | undefined {
  return KINDS[frameworkNameOf(layout) ?? ''];
}

function handleOf(value: unknown): Handle | undefined {
  const { id, size } = Object(value);
  return typeof id === 'string' && size !== undefined ? (value as Handle) : undefined;
}

/** The keys are 0 up to the size, so the ids of the fields are derived, and none is listed. */
function tableVecReader(element: Layout): TableReader {
  const fields = fieldReader('DynamicField', 'u64', element);
  return {
    ...fields,
    handleOf: (value) => handleOf(Object(value).contents),
    list: (options) =>
      paginate({ signal: options.signal }, async (cursor) => {
        const size = Number(options.handle.size);
        const start = Number(cursor ?? 0);
        const end = Math.min(start + BATCH_SIZE, size);
        const keys = Array.from({ length: end - start }, (_, offset) => start + offset);
        const entries = await fields.getMany({ ...options, keys });
        return { items: entries.filter((entry) => entry !== null), hasNextPage: end < size, cursor: `${end}` };
      }),
  };
}

/** Each value lies in a node that has the next key, so a list takes one request an entry. */
function linkedTableReader(keyType: Layout, valueType: Layout): TableReader {
  type Node = { next: unknown; value: unknown };
  const nodes = fieldReader('DynamicField', keyType, [LINKED_NODE, keyType, valueType]);
  const unwrap = (entry: Entry | null): Entry | null => entry && { ...entry, value: (entry.value as Node).value };
  // An option directly inside an option is wrapped.
  const keyIn = (link: unknown): unknown => (headOf(keyType) === OPTION ? Object(link).Some : link);
  return {
    handleOf,
    get: async (options) => unwrap(await nodes.get(options)),
    getMany: async (options) => (await nodes.getMany(options)).map(unwrap),
    async *list(options) {
      const seen = new Set<string>();
      for (let link = options.handle.head; link !== null; ) {
        const entry = await abortable(options.signal, () => nodes.get({ ...options, key: keyIn(link) }));
        if (!entry || seen.has(entry.fieldId)) {
          throw new Error('The LinkedTable has changed since its parent was fetched. Fetch the parent again.');
        }
        seen.add(entry.fieldId);
        const { next, value } = entry.value as Node;
        yield { ...entry, value };
        link = next;
      }
    },
  };
}
