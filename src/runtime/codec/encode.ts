import {
  type Fields,
  headOf,
  type Layout,
  layoutsOf,
  OPTION,
  substitute,
  typeArgumentsOf,
  UID,
  unknownLayout,
} from './layout.ts';
import { pureWriter } from './pure-writer.ts';
import { address, byteVector, option, own, refuse, vector, type Write, wrapped } from './write.ts';

/** Gives the writer to use for a type, wherever in a value that type occurs, in place of the usual one. */
export type Override = (layout: Layout, usual: Write) => Write;

/** The writer of a field's type, which may mention the type parameters of its struct or enum. */
type FieldWriterOf = (field: Layout) => Write;

/** The writer of any type whose layout is known. */
export function writerOf(layout: Layout, override?: Override): Write {
  const usual = usualWriter(layout, override);
  return override ? override(layout, usual) : usual;
}

function usualWriter(layout: Layout, override: Override | undefined): Write {
  const head = headOf(layout);
  const typeArguments = typeArgumentsOf(layout);
  if (typeof head === 'object') {
    const fieldWriterOf: FieldWriterOf = (field) => writerOf(substitute(field, typeArguments), override);
    if (head.fields) return structWriter(head.fields, fieldWriterOf);
    if (head.variants) return enumWriter(head.variants, fieldWriterOf);
  }
  const [element] = typeArguments;
  if (head === 'vector' && element) return element === 'u8' ? byteVector : vector(writerOf(element, override));
  if (head === OPTION && element) {
    const write = writerOf(element, override);
    return option(headOf(element) === OPTION ? wrapped(write) : write);
  }
  const write = head === UID || head === 'signer' ? address : pureWriter(layout);
  if (!write) throw unknownLayout(layout);
  return write;
}

function structWriter(build: Fields, fieldWriterOf: FieldWriterOf): Write {
  const writers = build(fieldWriterOf);
  if (Array.isArray(writers) && writers.length > 0) return tupleWriter(writers);
  const fields = Object.entries(writers);
  return (bytes, value, path) => {
    if (typeof value !== 'object' || !value) refuse(path, 'an object', value);
    // The compiler gives an empty struct one field, a `false`.
    if (fields.length === 0) bytes.push(0);
    for (const [name, write] of fields) {
      const field = own(value, name);
      // A field that is missing was most likely misspelt.
      const stray = field === undefined && Object.keys(value).find((key) => !Object.hasOwn(writers, key));
      if (stray) throw new TypeError(`${path}.${name}: expected a value, got the unknown key "${stray}"`);
      write(bytes, field, `${path}.${name}`);
    }
  };
}

function tupleWriter(writers: Write[]): Write {
  return (bytes, value, path) => {
    if (!Array.isArray(value) || value.length !== writers.length) refuse(path, `an array of ${writers.length}`, value);
    for (const [index, write] of writers.entries()) write(bytes, value[index], `${path}[${index}]`);
  };
}

function enumWriter(variants: Record<string, Fields>, fieldWriterOf: FieldWriterOf): Write {
  const names = Object.keys(variants);
  const writers = Object.values(variants).map((fields) => payloadWriter(fields, fieldWriterOf));
  return (bytes, value, path) => {
    const { name, index, payload } = variantOf(value, names, path);
    bytes.push(index);
    writers[index]!(bytes, payload, `${path}.${name}`);
  };
}

/** Which of the variants a caller's value is: the one key that has a payload, unless `$kind` disagrees. */
export function variantOf(
  value: unknown,
  names: string[],
  path: string,
): { name: string; index: number; payload: unknown } {
  const object = Object(value);
  const [name = '', ...others] = Object.keys(object).filter((key) => key !== '$kind' && object[key] !== undefined);
  const index = others.length === 0 && (object.$kind ?? name) === name ? names.indexOf(name) : -1;
  if (index === -1) refuse(path, `exactly one of the variants ${names.join(', ')}`, value);
  return { name, index, payload: object[name] };
}

function payloadWriter(build: Fields, fieldWriterOf: FieldWriterOf): Write {
  const fields = layoutsOf(build);
  if (!Array.isArray(fields) || fields.length > 1) return structWriter(build, fieldWriterOf);
  const [only] = fields;
  if (only !== undefined) return fieldWriterOf(only);
  return (_bytes, value, path) => {
    if (value !== true) refuse(path, 'true', value);
  };
}
