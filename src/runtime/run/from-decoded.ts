// Checks a caller's values as the bindings do, and makes new ones for Move code to work on.

import { variantOf } from '../codec/encode.ts';
import {
  ASCII_STRING,
  type Definition,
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
import { ascii, bool, checkedAddress, own, refuse, string, unsigned, type Write } from '../codec/write.ts';
import { elementOf, fieldListOf, holdsGenerics } from './fields.ts';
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

/** `path` is empty until an error needs one, since spelling it out costs more than a check. */
type Convert = (value: unknown, path: string) => Value;

/** A value of any type. Type parameters in `layout` are the `typeArguments`. */
export function fromDecoded(value: unknown, layout: Layout, path: string, typeArguments: Layout[] = []): Value {
  const convert = converterOf(layout, typeArguments);
  try {
    return convert(value, '');
  } catch {
    return convert(value, path);
  }
}

const LEAVES = /* @__PURE__ */ new Map<string, Convert>([
  ['u8', (value, path) => narrow(value, 8, path)],
  ['u16', (value, path) => narrow(value, 16, path)],
  ['u32', (value, path) => narrow(value, 32, path)],
  ['u64', (value, path) => wide(value, 64, path)],
  ['u128', (value, path) => wide(value, 128, path)],
  ['u256', (value, path) => wide(value, 256, path)],
  ['bool', boolean],
  ['address', address],
  ['signer', (value, path) => [address(value, path)]],
  [ID, (value, path) => [address(value, path)]],
  [UID, (value, path) => [[address(value, path)]]],
  [STRING, (value, path) => fromText(string, value, path)],
  [ASCII_STRING, (value, path) => fromText(ascii, value, path)],
]);

/** Those of the datatypes whose values are alike whatever their type arguments. */
const converters = /* @__PURE__ */ new WeakMap<Definition, Convert>();

function converterOf(declared: Layout, typeArguments: Layout[] = []): Convert {
  const known = typeof declared === 'object' && converters.get(declared[0] as Definition);
  if (known) return known;
  const layout = substitute(declared, typeArguments);
  const head = headOf(layout);
  if (head === 'vector') return vectorConverter(elementOf(layout));
  if (head === OPTION) return optionConverter(elementOf(layout));
  if (typeof head === 'string') return LEAVES.get(head) ?? asGiven;
  const convert = datatypeConverter(head, typeArgumentsOf(layout));
  if (!holdsGenerics(head)) converters.set(head, convert);
  return convert;
}

/** Only generic code gets a value whose type is not known, and that cannot look inside it. */
function asGiven(value: unknown, path: string): Value {
  return value === undefined ? refuse(path, 'a value', value) : value;
}

function fromText(check: Write, value: unknown, path: string): Value {
  check([], value, path);
  return [[...new TextEncoder().encode(value as string)]];
}

function vectorConverter(element: Layout): Convert {
  const convert = converterOf(element);
  return (value, path) => {
    // Not `instanceof`, which fails across realms, as under jsdom.
    const isBytes = (value as Uint8Array | undefined)?.[Symbol.toStringTag] === 'Uint8Array';
    if (isBytes && (element === 'u8' || element === UNKNOWN)) return [...(value as Uint8Array)];
    if (!Array.isArray(value)) refuse(path, 'an array', value);
    const elements: Value[] = [];
    for (let index = 0; index < value.length; index++)
      elements.push(convert(value[index], path && `${path}[${index}]`));
    return elements;
  };
}

function optionConverter(element: Layout): Convert {
  const convert = converterOf(element);
  const fromWrapped: Convert = (value, path) => {
    const some = own(Object(value), 'Some');
    if (some === undefined) refuse(path, 'null or { Some: … }', value);
    return convert(some, path && `${path}.Some`);
  };
  const fromSome = headOf(element) === OPTION ? fromWrapped : convert;
  // An option is a struct whose one field is a vector.
  return (value, path) => [value === null ? [] : [fromSome(value, path)]];
}

function datatypeConverter({ fields, variants }: Definition, typeArguments: Layout[]): Convert {
  if (fields) return structConverter(fields, typeArguments);
  return variants ? enumConverter(variants, typeArguments) : asGiven;
}

function structConverter(build: Fields, typeArguments: Layout[]): (value: unknown, path: string) => Value[] {
  const { isPositional, fields } = fieldListOf(build);
  const steps = fields.map(({ name, layout }) => ({
    name,
    step: isPositional ? `[${name}]` : `.${name}`,
    convert: converterOf(layout, typeArguments),
  }));
  return (value, path) => {
    if (isPositional && steps.length > 0 && !(Array.isArray(value) && value.length === steps.length))
      refuse(path, `an array of ${steps.length}`, value);
    if (typeof value !== 'object' || !value) refuse(path, 'an object', value);
    // The compiler gives an empty struct one field, a `false`.
    if (steps.length === 0) return [false];
    return steps.map(({ name, step, convert }) => convert(own(value, name), path && path + step));
  };
}

function enumConverter(variants: Record<string, Fields>, typeArguments: Layout[]): Convert {
  const names = Object.keys(variants);
  const payloads = Object.values(variants).map((build) => payloadConverter(build, typeArguments));
  return (value, path) => {
    const { name, index, payload } = variantOf(value, names, path);
    return [index, ...payloads[index]!(payload, path && `${path}.${name}`)];
  };
}

function payloadConverter(build: Fields, typeArguments: Layout[]): (payload: unknown, path: string) => Value[] {
  const { isPositional, fields } = fieldListOf(build);
  const [first, second] = fields;
  if (!first) return (payload, path) => (payload === true ? [] : refuse(path, 'true', payload));
  if (!isPositional || second) return structConverter(build, typeArguments);
  const convert = converterOf(first.layout, typeArguments);
  return (payload, path) => [convert(payload, path)];
}
