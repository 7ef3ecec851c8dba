import { fail } from './failures.ts';

/**
 * A value while Move code runs. An address is `0x` and 64 digits. A vector is an array, a struct an array of its
 * fields, and an enum an array of its tag and its fields. A value whose type was not given stays as the caller passed
 * it, which generic code cannot tell. An immutable reference is the value itself, as nothing changes under it.
 */
export type Value = unknown;

/** A mutable reference. */
export type Slot = readonly [container: Value[], index: number];

/** The layout of a type argument that was left out. */
export const UNKNOWN = '?';

/** Sui's `max_move_vector_len`. */
const MAX_LENGTH = 256 * 1024;

export function copy(value: Value): Value {
  return Array.isArray(value) ? value.map(copy) : value;
}

export function equal(a: Value, b: Value): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((element, index) => equal(element, b[index]));
  if (typeof a === typeof b && typeof a !== 'object') return a === b;
  return equalAsGiven(a, b);
}

/** For values of a type that was not given. Only the type could say whether `1` and `"1"` are the same. */
function equalAsGiven(a: Value, b: Value): boolean {
  if (a === null || b === null) return a === b;
  if (typeof a !== 'object' || typeof b !== 'object')
    throw needsTypeArguments(`compares a ${typeof a} with a ${typeof b}`);
  const [first, second] = [new Map(Object.entries(a)), new Map(Object.entries(b))];
  // An enum may come without its `$kind`.
  const keys = [...new Set([...first.keys(), ...second.keys()])].filter((key) => key !== '$kind');
  return keys.every((key) => first.has(key) && second.has(key) && equal(first.get(key), second.get(key)));
}

export function needsTypeArguments(reason: string): TypeError {
  return new TypeError(`The Move code ${reason}, so it needs typeArguments.`);
}

export function length(vector: Value[]): bigint {
  return BigInt(vector.length);
}

function checkedIndex(vector: Value[], index: bigint, at: string): number {
  const position = Number(index);
  return position < vector.length ? position : fail(at, `index ${index} is outside a vector of ${vector.length}`);
}

export function element(vector: Value[], index: bigint, at: string): Value {
  return vector[checkedIndex(vector, index, at)];
}

export function elementSlot(vector: Value[], index: bigint, at: string): Slot {
  return [vector, checkedIndex(vector, index, at)];
}

export function push(vector: Value[], value: Value, at: string): void {
  if (vector.length >= MAX_LENGTH) fail(at, `a vector cannot have more than ${MAX_LENGTH} elements`);
  vector.push(value);
}

export function pop(vector: Value[], at: string): Value {
  return vector.length > 0 ? vector.pop() : fail(at, 'an empty vector has no element to pop');
}

export function swap(vector: Value[], first: bigint, second: bigint, at: string): void {
  const i = checkedIndex(vector, first, at);
  const j = checkedIndex(vector, second, at);
  [vector[i], vector[j]] = [vector[j], vector[i]];
}

/** The vector, if it has exactly that many elements. */
export function ofLength(vector: Value[], expected: number, at: string): Value[] {
  return vector.length === expected
    ? vector
    : fail(at, `a vector of ${vector.length} was destroyed as one of ${expected}`);
}

/** The enum, if it is that variant. */
export function ofVariant(value: Value[], tag: number, at: string): Value[] {
  return value[0] === tag ? value : fail(at, 'an enum was unpacked as another variant');
}
