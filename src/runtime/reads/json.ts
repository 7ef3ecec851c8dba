import { fromBase64, toBase64 } from '@mysten/bcs';
import { decoderOf } from '../codec/decode.ts';
import { type Override, writerOf } from '../codec/encode.ts';
import { displayName, headOf, type Layout, typeArgumentsOf } from '../codec/layout.ts';
import { parseTags } from '../codec/tags.ts';
import type { Readable, ValueOf } from '../codec/typing.ts';
import { encode, refuse } from '../codec/write.ts';
import { layoutOfType } from './generated.ts';

/** A decoded value as `toJson` gives it. */
export type Json<Value> = Value extends bigint | Uint8Array
  ? string
  : Value extends object
    ? { [Key in keyof Value]: Json<Value[Key]> }
    : Value;

/** A decoded value as plain JSON: `u64`, `u128` and `u256` as decimal strings, and bytes as Base64. */
export function toJson<Value>(value: Value): Json<Value>;
export function toJson(value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}`;
  if (typeof value !== 'object' || value === null) return value;
  // Not `instanceof`, which fails across realms, as under jsdom.
  if (ArrayBuffer.isView(value)) return toBase64(value as Uint8Array);
  if (Array.isArray(value)) return value.map(toJson);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, toJson(field)]));
}

/** The value that `toJson` made `json` from. Anything else throws a `TypeError` that names the field's path. */
export function fromJson<const Type extends string | Readable<unknown>>(type: Type, json: unknown): ValueOf<Type>;
export function fromJson(type: unknown, json: unknown): unknown {
  const layout = typeof type === 'string' ? parseTags(type) : layoutOfType(type, 'fromJson');
  // By way of BCS, so that the encoder checks each field, and the value is exactly what the decoder would give.
  return decoderOf(layout).whole(encode(writerOf(layout, fromJsonText), json, displayName(layout)));
}

/** Makes a writer take the text that `toJson` gives for its type, and nothing else. */
const fromJsonText: Override = (layout, write) => {
  if (layout === 'u64' || layout === 'u128' || layout === 'u256') {
    return (bytes, json, path) => {
      if (typeof json !== 'string') refuse(path, `a ${layout} as a decimal string`, json);
      write(bytes, json, path);
    };
  }
  if (!isBytes(layout)) return write;
  return (bytes, json, path) => {
    if (!isBase64(json)) refuse(path, 'bytes as Base64', json);
    write(bytes, fromBase64(json), path);
  };
};

function isBytes(layout: Layout): boolean {
  return headOf(layout) === 'vector' && typeArgumentsOf(layout)[0] === 'u8';
}

function isBase64(json: unknown): json is string {
  return typeof json === 'string' && json.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(json);
}
