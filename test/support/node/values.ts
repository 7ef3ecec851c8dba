import { isUtf8 } from 'node:buffer';
import { idBytes } from './objects.ts';
import { ASCII, ID, isReference, OPTION, STRING, UID } from './types.ts';

const WIDTHS = { bool: 1, u8: 1, u16: 2, u32: 4, u64: 8, u128: 16, u256: 32, address: 32, signer: 32 };

/** Whether bytes may stand for this type (`primitive_serialization_layout`). */
export function isPure({ name, args }) {
  if (name === 'vector' || name === OPTION) return isPure(args[0]);
  return name !== 'signer' && (name in WIDTHS || [STRING, ASCII, ID].includes(name));
}

/** Whether `bytes` are exactly one value of the type, in canonical BCS. */
export function isValueOf(chain, wholeType, bytes) {
  let offset = 0;
  const take = (count) => {
    offset += count;
    return offset <= bytes.length ? bytes.subarray(offset - count, offset) : undefined;
  };
  function takeLength() {
    for (let length = 0, shift = 0; shift < 35; shift += 7) {
      const byte = take(1)?.[0];
      if (byte === undefined || (byte === 0 && shift > 0)) break;
      length += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return length;
    }
    return Number.POSITIVE_INFINITY;
  }
  function read(type) {
    const { name, args } = type;
    if (name === 'bool') return take(1)?.[0] <= 1;
    if (name in WIDTHS) return take(WIDTHS[name]) !== undefined;
    if (name === STRING || name === ASCII) {
      const text = take(takeLength());
      return text !== undefined && (name === STRING ? isUtf8(text) : text.every((byte) => byte < 0x80));
    }
    if (name === 'vector' || name === OPTION) {
      const length = takeLength();
      return length <= (name === OPTION ? 1 : bytes.length) && Array.from({ length }).every(() => read(args[0]));
    }
    const { fields, variants } = chain.layoutOf(type);
    return (fields ?? variants[takeLength()])?.every(read) ?? false;
  }
  return read(wholeType) && offset === bytes.length;
}

/** The plainest value of a type: zeros, empty vectors and first variants. Each `UID` comes from `newId`. */
export function zeroValue(chain, type, newId) {
  if (isReference(type)) return zeroValue(chain, type.args[0], newId);
  if (type.name === UID) return idBytes(newId());
  if (type.name === 'vector') return Buffer.alloc(1);
  if (type.name in WIDTHS) return Buffer.alloc(WIDTHS[type.name]);
  const { fields, variants } = chain.layoutOf(type);
  const parts = (fields ?? variants[0]).map((field) => zeroValue(chain, field, newId));
  return Buffer.concat([Buffer.alloc(fields ? 0 : 1), ...parts]);
}

/** The plainest object of a type, with this id. */
export function zeroObject(chain, type, objectId) {
  const [, ...fields] = chain.layoutOf(type).fields;
  return Buffer.concat([idBytes(objectId), ...fields.map((field) => zeroValue(chain, field, () => '0x0'))]);
}
