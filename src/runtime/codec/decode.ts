import {
  ASCII_STRING,
  displayName,
  type Fields,
  headOf,
  ID,
  type Layout,
  layoutsOf,
  OPTION,
  STRING,
  substitute,
  typeArgumentsOf,
  UID,
  unknownLayout,
} from './layout.ts';
import {
  type Cursor,
  Malformed,
  type Read,
  readAddress,
  readAscii,
  readBool,
  readBytes,
  readLength,
  readString,
  readU8,
  readU16,
  readU32,
  readU64,
  readU128,
  readU256,
} from './read.ts';
import { refuse } from './write.ts';

const LEAVES = /* @__PURE__ */ new Map<unknown, Read>([
  ['bool', readBool],
  ['u8', readU8],
  ['u16', readU16],
  ['u32', readU32],
  ['u64', readU64],
  ['u128', readU128],
  ['u256', readU256],
  ['address', readAddress],
  ['signer', readAddress],
  [ID, readAddress],
  [UID, readAddress],
  [STRING, readString],
  [ASCII_STRING, readAscii],
]);

export interface Decoder {
  /** Decodes an input that is exactly one value. */
  whole(bytes: Uint8Array): unknown;
  /** Decodes one value and leaves the cursor after it. */
  next: Read;
}

/** For bytes that a caller hands in. */
export function decoderOf(layout: Layout): Decoder {
  const head = headOf(layout);
  const isObject = typeof head === 'object' && head.key;
  return decoderWith(layout, isObject ? " Pass an object's `content`, not its `objectBcs`." : '');
}

/** For bytes that a node gave as a value of this type. If they do not fit, it is the layout that is wrong. */
export function chainDecoderOf(layout: Layout): Decoder {
  return decoderWith(
    layout,
    ' The source may differ from what is published: publish it, or bind the published version.',
  );
}

/** The layout is turned into closures on first use, so importing a type costs nothing. `advice` ends each error. */
function decoderWith(layout: Layout, advice: string): Decoder {
  let read: Read | undefined;
  const next: Read = (cursor) => {
    read ??= readerOf(layout);
    try {
      return read(cursor);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      throw new Error(`Cannot decode ${displayName(layout)}${error.path}: ${error.message}.${advice}`);
    }
  };
  const whole = (bytes: Uint8Array): unknown => {
    if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1) refuse(displayName(layout), 'a Uint8Array', bytes);
    const cursor: Cursor = { bytes, at: 0 };
    const value = next(cursor);
    if (cursor.at === bytes.length) return value;
    throw new Error(`Cannot decode ${displayName(layout)}: ${bytes.length - cursor.at} bytes are left over.${advice}`);
  };
  return { whole, next };
}

function readerOf(layout: Layout): Read {
  const head = headOf(layout);
  const typeArguments = typeArgumentsOf(layout);
  const [element] = typeArguments;
  const leaf = LEAVES.get(head);
  if (leaf) return leaf;
  if (head === 'vector' && element) return element === 'u8' ? readBytes : vectorReader(readerOf(element));
  if (head === OPTION && element) return optionReader(element);
  if (typeof head === 'object' && head.fields) return structReader(head.fields, typeArguments);
  if (typeof head === 'object' && head.variants) return enumReader(head.variants, typeArguments);
  throw unknownLayout(layout);
}

/** Adds the step that led to a malformed value to the front of its path. */
function under(step: string, error: unknown): unknown {
  if (error instanceof Malformed) error.path = step + error.path;
  return error;
}

function vectorReader(element: Read): Read {
  return (cursor) => {
    const length = readLength(cursor);
    const values: unknown[] = [];
    try {
      while (values.length < length) values.push(element(cursor));
    } catch (error) {
      throw under(`[${values.length}]`, error);
    }
    return values;
  };
}

function optionReader(element: Layout): Read {
  const read = readerOf(element);
  const isNested = headOf(element) === OPTION;
  return (cursor) => {
    const tag = readU8(cursor);
    if (tag > 1) throw new Malformed(`${tag} is not the tag of an option`);
    if (tag === 0) return null;
    return isNested ? { $kind: 'Some', Some: read(cursor) } : read(cursor);
  };
}

function structReader(build: Fields, typeArguments: Layout[]): Read {
  const fields = layoutsOf(build);
  const readers = Object.values(fields).map((type) => readerOf(substitute(type, typeArguments)));
  if (readers.length === 0) return readEmpty;
  return (cursor) => {
    let index = 0;
    try {
      return build(() => readers[index++]!(cursor));
    } catch (error) {
      throw under(Array.isArray(fields) ? `[${index - 1}]` : `.${Object.keys(fields)[index - 1]}`, error);
    }
  };
}

/** The compiler gives an empty struct one field, a `false`. */
function readEmpty(cursor: Cursor): object {
  readBool(cursor);
  return {};
}

function enumReader(variants: Record<string, Fields>, typeArguments: Layout[]): Read {
  const names = Object.keys(variants);
  const readers = Object.values(variants).map((fields) => payloadReader(fields, typeArguments));
  return (cursor) => {
    const tag = readU8(cursor);
    const name = names[tag];
    if (name === undefined) throw new Malformed(`${tag} is not the tag of one of its ${names.length} variants`);
    const value: Record<string, unknown> = { $kind: name };
    try {
      value[name] = readers[tag]!(cursor);
    } catch (error) {
      throw under(`.${name}`, error);
    }
    return value;
  };
}

function payloadReader(build: Fields, typeArguments: Layout[]): Read {
  const fields = layoutsOf(build);
  if (!Array.isArray(fields) || fields.length > 1) return structReader(build, typeArguments);
  const [only] = fields;
  return only === undefined ? () => true : readerOf(substitute(only, typeArguments));
}
