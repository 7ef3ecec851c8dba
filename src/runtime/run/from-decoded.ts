// Checks a caller's values as the bindings do, and makes new ones for Move code to work on.

import { variantOf } from '../codec/encode.ts';
import {
  type Applied,
  ASCII_STRING,
  type Fields,
  headOf,
  ID,
  type Layout,
  OPTION,
  STRING,
  UID,
} from '../codec/layout.ts';
import { ascii, bool, checkedAddress, own, refuse, string, unsigned } from '../codec/write.ts';
import { elementOf, fieldLayout, fieldListOf } from './fields.ts';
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
  if (typeof value === 'string' && value.length === 66 && /^0x[\da-f]+$/.test(value)) return value;
  return `0x${checkedAddress(value, path, 'an address').slice(2).toLowerCase().padStart(64, '0')}`;
}

/** A value of any type. `layout` has no type parameters left. */
export function fromDecoded(value: unknown, layout: Layout, path: string): Value {
  try {
    return convert(value, layout, '');
  } catch {
    // Spelling out a path costs more than a check, so that waits until an error needs one.
    return convert(value, layout, path);
  }
}

function convert(value: unknown, layout: Layout, path: string): Value {
  const head = headOf(layout);
  switch (head) {
    case 'u8':
      return narrow(value, 8, path);
    case 'u16':
      return narrow(value, 16, path);
    case 'u32':
      return narrow(value, 32, path);
    case 'u64':
      return wide(value, 64, path);
    case 'u128':
      return wide(value, 128, path);
    case 'u256':
      return wide(value, 256, path);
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
      return fromVector(value, elementOf(layout), path);
    case OPTION:
      return [value === null ? [] : [fromSome(value, elementOf(layout), path)]];
  }
  const isDefined = typeof head === 'object' && typeof layout === 'object';
  if (isDefined && head.fields) return fromStruct(value, head.fields, layout, path);
  if (isDefined && head.variants) return fromEnum(value, head.variants, layout, path);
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
    elements.push(convert(value[index], element, path && `${path}[${index}]`));
  return elements;
}

function fromSome(value: unknown, element: Layout, path: string): Value {
  if (headOf(element) !== OPTION) return convert(value, element, path);
  const some = own(Object(value), 'Some');
  if (some === undefined) refuse(path, 'null or { Some: … }', value);
  return convert(some, element, path && `${path}.Some`);
}

function fromStruct(value: unknown, build: Fields, owner: Applied, path: string): Value[] {
  const { isPositional, fields } = fieldListOf(build);
  if (isPositional && fields.length > 0 && !(Array.isArray(value) && value.length === fields.length))
    refuse(path, `an array of ${fields.length}`, value);
  if (typeof value !== 'object' || !value) refuse(path, 'an object', value);
  // The compiler gives an empty struct one field, a `false`.
  if (fields.length === 0) return [false];
  return fields.map(({ name, layout }) =>
    convert(
      own(value, name),
      fieldLayout(layout, owner),
      path && (isPositional ? `${path}[${name}]` : `${path}.${name}`),
    ),
  );
}

function fromEnum(value: unknown, variants: Record<string, Fields>, owner: Applied, path: string): Value[] {
  const { name, index, payload } = variantOf(value, Object.keys(variants), path);
  const build = variants[name]!;
  const { isPositional, fields } = fieldListOf(build);
  const [first, second] = fields;
  const inner = path && `${path}.${name}`;
  if (!first) return payload === true ? [index] : refuse(inner, 'true', payload);
  if (isPositional && !second) return [index, convert(payload, fieldLayout(first.layout, owner), inner)];
  return [index, ...fromStruct(payload, build, owner, inner)];
}
