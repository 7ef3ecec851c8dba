// The readers of plain values. `take` checks the bounds, which is why each index after it is known to be there.

/** The bytes being decoded, and how far the decoder has come. */
export interface Cursor {
  readonly bytes: Uint8Array;
  at: number;
}

export type Read = (cursor: Cursor) => unknown;

/** Bytes that are no value of the type. Each enclosing reader adds its step to `path`. */
export class Malformed extends Error {
  path = '';
}

/** Claims the next `size` bytes, and returns where they start. */
function take(cursor: Cursor, size: number): number {
  const { at } = cursor;
  if (at + size > cursor.bytes.length) {
    throw new Malformed(`the input ends at byte ${cursor.bytes.length}, but ${at + size} are needed`);
  }
  cursor.at = at + size;
  return at;
}

export const readU8 = (cursor: Cursor): number => cursor.bytes[take(cursor, 1)]!;

export function readU16(cursor: Cursor): number {
  const at = take(cursor, 2);
  return cursor.bytes[at]! | (cursor.bytes[at + 1]! << 8);
}

function int32At(bytes: Uint8Array, at: number): number {
  return bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);
}

export const readU32 = (cursor: Cursor): number => int32At(cursor.bytes, take(cursor, 4)) >>> 0;

// Making a DataView for each input costs more than copying eight bytes into these.
const word = /* @__PURE__ */ new BigUint64Array([1n]);
const halves = /* @__PURE__ */ new Int32Array(word.buffer);
/** Which half is the low one depends on the processor. */
const LOW = /* @__PURE__ */ halves.indexOf(1);

export function readU64(cursor: Cursor): bigint {
  const at = take(cursor, 8);
  halves[LOW] = int32At(cursor.bytes, at);
  halves[1 - LOW] = int32At(cursor.bytes, at + 4);
  return word[0]!;
}

export function readU128(cursor: Cursor): bigint {
  const low = readU64(cursor);
  const high = readU64(cursor);
  return high === 0n ? low : low | (high << 64n);
}

export const readU256 = (cursor: Cursor): bigint => readU128(cursor) | (readU128(cursor) << 128n);

export function readBool(cursor: Cursor): boolean {
  const byte = readU8(cursor);
  if (byte > 1) throw new Malformed(`${byte} is not a boolean`);
  return byte === 1;
}

const digitTable = (place: number): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0').charCodeAt(place));
const FIRST = /* @__PURE__ */ digitTable(0);
const SECOND = /* @__PURE__ */ digitTable(1);

/** Spelled out, because a call with a fixed number of arguments is compiled inline. */
function hexOfEight(bytes: Uint8Array, at: number): string {
  // biome-ignore format: two bytes a line
  return String.fromCharCode(
    FIRST[bytes[at]!]!, SECOND[bytes[at]!]!, FIRST[bytes[at + 1]!]!, SECOND[bytes[at + 1]!]!,
    FIRST[bytes[at + 2]!]!, SECOND[bytes[at + 2]!]!, FIRST[bytes[at + 3]!]!, SECOND[bytes[at + 3]!]!,
    FIRST[bytes[at + 4]!]!, SECOND[bytes[at + 4]!]!, FIRST[bytes[at + 5]!]!, SECOND[bytes[at + 5]!]!,
    FIRST[bytes[at + 6]!]!, SECOND[bytes[at + 6]!]!, FIRST[bytes[at + 7]!]!, SECOND[bytes[at + 7]!]!,
  );
}

export function readAddress(cursor: Cursor): string {
  const { bytes } = cursor;
  const at = take(cursor, 32);
  return `0x${hexOfEight(bytes, at)}${hexOfEight(bytes, at + 8)}${hexOfEight(bytes, at + 16)}${hexOfEight(bytes, at + 24)}`;
}

/** Every Move value takes at least a byte, so a length past the input's end is refused before anything is allocated. */
export function readLength(cursor: Cursor): number {
  let length = 0;
  for (let scale = 1; ; scale *= 128) {
    const byte = readU8(cursor);
    length += (byte & 127) * scale;
    if (scale > 2 ** 28 || (byte === 0 && scale > 1)) throw new Malformed('a length is not in its shortest form');
    if (byte < 128) break;
  }
  const left = cursor.bytes.length - cursor.at;
  if (length > left) throw new Malformed(`a length of ${length} is given, but only ${left} bytes are left`);
  return length;
}

/** A copy, and never a Buffer, whatever the input is. */
export function readBytes(cursor: Cursor): Uint8Array {
  const length = readLength(cursor);
  const { bytes } = cursor;
  const at = take(cursor, length);
  const copy = new Uint8Array(length);
  if (length > 64) copy.set(bytes.subarray(at, at + length));
  else for (let index = 0; index < length; index++) copy[index] = bytes[at + index]!;
  return copy;
}

const utf8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function readString(cursor: Cursor): string {
  const length = readLength(cursor);
  const { bytes } = cursor;
  const at = take(cursor, length);
  // For short ASCII, a call into the decoder costs more than the decoding.
  if (length <= 32) {
    const codes = new Array<number>(length);
    let index = 0;
    for (; index < length && bytes[at + index]! < 128; index++) codes[index] = bytes[at + index]!;
    if (index === length) return String.fromCharCode.apply(null, codes);
  }
  try {
    return utf8.decode(bytes.subarray(at, at + length));
  } catch {
    throw new Malformed('the string is not valid UTF-8');
  }
}

export function readAscii(cursor: Cursor): string {
  const text = readString(cursor);
  if (/\P{ASCII}/u.test(text)) throw new Malformed('the string is not ASCII');
  return text;
}
