import {
  type Fields,
  headOf,
  type Layout,
  layoutsOf,
  substitute,
  typeArgumentsOf,
  UID,
  unknownLayout,
} from './layout.ts';
import { pureWriter } from './pure-writer.ts';
import { address, own, refuse, type Write } from './write.ts';

/** The writer of any type whose layout is known. */
export function writerOf(layout: Layout): Write {
  return pureWriter(layout, datatypeWriter)!;
}

function datatypeWriter(layout: Layout): Write {
  const head = headOf(layout);
  if (head === UID || head === 'signer') return address;
  if (typeof head === 'object' && head.fields) return structWriter(head.fields, typeArgumentsOf(layout));
  if (typeof head === 'object' && head.variants) return enumWriter(head.variants, typeArgumentsOf(layout));
  throw unknownLayout(layout);
}

function structWriter(build: Fields, typeArguments: Layout[]): Write {
  const fields = layoutsOf(build);
  const writers = Object.entries(fields).map(
    ([name, type]) => [name, writerOf(substitute(type, typeArguments))] as const,
  );
  if (Array.isArray(fields) && fields.length > 0) {
    return (bytes, value, path) => {
      if (!Array.isArray(value) || value.length !== fields.length) refuse(path, `an array of ${fields.length}`, value);
      for (const [index, write] of writers) write(bytes, value[+index], `${path}[${index}]`);
    };
  }
  return (bytes, value, path) => {
    if (typeof value !== 'object' || !value) refuse(path, 'an object', value);
    // The compiler gives an empty struct one field, a `false`.
    if (writers.length === 0) bytes.push(0);
    for (const [name, write] of writers) write(bytes, own(value, name), `${path}.${name}`);
  };
}

function enumWriter(variants: Record<string, Fields>, typeArguments: Layout[]): Write {
  const names = Object.keys(variants);
  const writers = Object.values(variants).map((fields) => payloadWriter(fields, typeArguments));
  return (bytes, value, path) => {
    const object = Object(value);
    const [name, second] = Object.keys(object).filter((key) => key !== '$kind' && object[key] !== undefined);
    const index = second === undefined && (object.$kind ?? name) === name ? names.indexOf(name!) : -1;
    if (index === -1) refuse(path, `exactly one of the variants ${names.join(', ')}`, value);
    bytes.push(index);
    writers[index]!(bytes, object[name!], `${path}.${name}`);
  };
}

function payloadWriter(build: Fields, typeArguments: Layout[]): Write {
  const fields = layoutsOf(build);
  if (!Array.isArray(fields) || fields.length > 1) return structWriter(build, typeArguments);
  if (fields.length === 1) return writerOf(substitute(fields[0]!, typeArguments));
  return (_bytes, value, path) => {
    if (value !== true) refuse(path, 'true', value);
  };
}
