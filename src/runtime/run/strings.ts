// The natives of `std::string`. Move code has checked the indexes.

export function checkUtf8(bytes: number[]): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.from(bytes));
    return true;
  } catch {
    return false;
  }
}

export function isCharBoundary(bytes: number[], index: bigint): boolean {
  const byte = bytes[Number(index)];
  // Only the bytes that continue a character begin with the bits 10.
  return byte === undefined ? Number(index) === bytes.length : byte >> 6 !== 0b10;
}

export function subString(bytes: number[], start: bigint, end: bigint): number[] {
  return bytes.slice(Number(start), Number(end));
}

/** The text's length, when it lacks the pattern. */
export function indexOf(text: number[], pattern: number[]): bigint {
  const start = text.findIndex((_, at) => pattern.every((byte, offset) => text[at + offset] === byte));
  return BigInt(start === -1 ? text.length : start);
}
