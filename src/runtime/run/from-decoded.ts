// Checks a caller's values as the bindings do, and makes new ones for Move code to work on.

import { variantOf } from '../codec/encode.ts';
import {
  ASCII_STRING,
  type Fields,
  headOf,
  ID,
  type Layout,
  OPTION,
  STRING,
  substitute,
  typeArgumentsOf,
  UID,
} from '../codec/layout.ts';
import { ascii, bool, checkedAddress, own, refuse, string, unsigned } from '../codec/write.ts';
import { fieldListOf } from './fields.ts';
import { MAX_U64, MAX_U128, MAX_U256 } from './integers.ts';
import { UNKNOWN, type Value } from './values.ts';

export function narrow(value: unknown, bits: number, path: string): number {
  if (typeof value !== 'number' || value !== value >>> 0 || (bits < 32 && value >>> bits))
    unsigned(bits)([], value, path);
  // Without the sign of -0.
  return (value as number) >>> 0;
}

export function wide(value: unknown, bits: number, path: string): bigint {
  if (typeof value === 'bigint' && value >= 0n && value <= largest(bits)) return value;
  if (!Number.isSafeInteger(value) || (value as number) < 0) unsigned(bits)([], value, path);
  return BigInt(value as number | string);
}

function largest(bits: number): bigint {
  return bits === 64 ? MAX_U64 : bits === 128 ? MAX_U128 : MAX_U256;
}

export function boolean(value: unknown, path: string): boolean {
  if (typeof value !== 'boolean') bool([], value, path);
  return value === true;
}

export function address(value: unknown, path: string): string {
  return `0x${checkedAddress(value, path, 'an address').slice(2).toLowerCase().padStart(64, '0')}`;
}

/** A value of any type. `layout` has no type parameters left. */
export function fromDecoded(value: unknown, layout: Layout, path: string): Value {
  const head = headOf(layout);
  switch (head) {
    case 'u8':
    case 'u16':
    case 'u32':
      return narrow(value, Number(head.slice(1)), path);
    case 'u64':
    case 'u128':
    case 'u256':
      return wide(value, Number(head.slice(1)), path);
    case 'bool':
      return boolean(value, path);
    case 'address':
      return address(value, path);
    case 'signer':
    case ID:
      return [address(value, path)];
    case UID:
      return [[address(value, path)]];
    case STRING:
    case ASCII_STRING:
      (head === STRING ? string : ascii)([], value, path);
      return [[...new TextEncoder().encode(value as string)]];
    case 'vector':
      return fromVector(value, typeArgumentsOf(layout)[0]!, path);
    case OPTION:
      return [value === null ? [] : [fromSome(value, typeArgumentsOf(layout)[0]!, path)]];
  }
  if (typeof head === 'object' && head.fields) return fromStruct(value, head.fields, typeArgumentsOf(layout), path);
  if (typeof head === 'object' && head.variants) return fromEnum(value, head.variants, typeArgumentsOf(layout), path);
  // Only generic code gets a value whose type is not known, and that cannot look inside it.
  return value === undefined ? refuse(path, 'a value', value) : value;
}

function fromVector(value: unknown, element: Layout, path: string): Value[] {
  // Not `instanceof`, which fails across realms, as under jsdom.
  const isBytes = (value as Uint8Array | undefined)?.[Symbol.toStringTag] === 'Uint8Array';
  if (isBytes && (element === 'u8' || element === UNKNOWN)) return [...(value as Uint8Array)];
  if (!Array.isArray(value)) refuse(path, 'an array', value);
  const elements: Value[] = [];
  for (let index = 0; index < value.length; index++)
    elements.push(fromDecoded(value[index], element, `${path}[${index}]`));
  return elements;
}

function fromSome(value: unknown, element: Layout, path: string): Value {
  if (headOf(element) !== OPTION) return fromDecoded(value, element, path);
  const some = own(Object(value), 'Some');
  if (some === undefined) refuse(path, 'null or { Some: … }', value);
  return fromDecoded(some, element, `${path}.Some`);
}

function fromStruct(value: unknown, build: Fields, typeArguments: Layout[], path: string): Value[] {
  const { isPositional, fields } = fieldListOf(build);
  if (isPositional && fields.length > 0 && !(Array.isArray(value) && value.length === fields.length))
    refuse(path, `an array of ${fields.length}`, value);
  if (typeof value !== 'object' || !value) refuse(path, 'an object', value);
  // The compiler gives an empty struct one field, a `false`.
  if (fields.length === 0) return [false];
  return fields.map(({ name, layout }) =>
    fromDecoded(
      own(value, name),
      substitute(layout, typeArguments),
      isPositional ? `${path}[${name}]` : `${path}.${name}`,
    ),
  );
}

function fromEnum(value: unknown, variants: Record<string, Fields>, typeArguments: Layout[], path: string): Value[] {
  const { name, index, payload } = variantOf(value, Object.keys(variants), path);
  const build = variants[name]!;
  const { isPositional, fields } = fieldListOf(build);
  const [first, second] = fields;
  if (!first) return payload === true ? [index] : refuse(`${path}.${name}`, 'true', payload);
  if (isPositional && !second)
    return [index, fromDecoded(payload, substitute(first.layout, typeArguments), `${path}.${name}`)];
  return [index, ...fromStruct(payload, build, typeArguments, `${path}.${name}`)];
}
