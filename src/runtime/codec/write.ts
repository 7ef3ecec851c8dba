/** Appends the BCS of a value. `path` names the value in an error. */
export type Write = (bytes: number[], value: unknown, path: string) => void;

export function refuse(path: string, expected: string, value: unknown): never {
  throw new TypeError(`${path}: expected ${expected}, got ${describe(value)}`);
}

/** A value as an error names it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value === 'bigint') return `the bigint ${value}n`;
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return Object(value) === value ? typeof value : String(value);
}

/** Own properties only: a field named `toString` must not be found on the prototype. */
export function own(object: object, key: string): unknown {
  return Object.hasOwn(object, key) ? (object as Record<string, unknown>)[key] : undefined;
}

export function checkedAddress(value: unknown, path: string, expected: string): string {
  if (typeof value !== 'string' || !/^0x[\da-fA-F]{1,64}$/.test(value)) refuse(path, expected, value);
  return value;
}

function writeLength(bytes: number[], length: number): void {
  let rest = length;
  for (; rest > 127; rest >>>= 7) bytes.push((rest & 127) | 128);
  bytes.push(rest);
}

function writeBytes(bytes: number[], data: Uint8Array): void {
  writeLength(bytes, data.length);
  for (const byte of data) bytes.push(byte);
}

export function unsigned(bits: number): Write {
  return (bytes, value, path) => {
    const isInteger =
      Number.isSafeInteger(value) ||
      (bits > 32 && (typeof value === 'bigint' || (typeof value === 'string' && /^\d+$/.test(value))));
    if (!isInteger && typeof value === 'bigint') refuse(path, `a number, as for any u${bits}`, value);
    let rest = isInteger ? BigInt(value as bigint) : -1n;
    // A negative number never shifts to zero.
    if (rest >> BigInt(bits)) refuse(path, `an exact integer that fits u${bits}`, value);
    for (let left = bits; left; left -= 8, rest >>= 8n) bytes.push(Number(rest & 255n));
  };
}

export const bool: Write = (bytes, value, path) => {
  if (typeof value !== 'boolean') refuse(path, 'a boolean', value);
  bytes.push(+value);
};

export const address: Write = (bytes, value, path) => {
  const digits = checkedAddress(value, path, 'an address').slice(2).padStart(64, '0');
  for (let at = 0; at < 64; at += 2) bytes.push(+`0x${digits.slice(at, at + 2)}`);
};

export const string: Write = (bytes, value, path) => {
  // The encoder would silently replace a lone surrogate.
  if (typeof value !== 'string' || /\p{Cs}/u.test(value)) refuse(path, 'a Unicode string', value);
  writeBytes(bytes, new TextEncoder().encode(value));
};

export const ascii: Write = (bytes, value, path) => {
  if (typeof value !== 'string' || /\P{ASCII}/u.test(value)) refuse(path, 'an ASCII string', value);
  string(bytes, value, path);
};

export function vector(element: Write): Write {
  return (bytes, value, path) => {
    if (!Array.isArray(value)) refuse(path, 'an array', value);
    writeLength(bytes, value.length);
    for (let index = 0; index < value.length; index++) element(bytes, value[index], `${path}[${index}]`);
  };
}

export const byteVector: Write = (bytes, value, path) => {
  // Not `instanceof`, which fails across realms, as under jsdom.
  if ((value as Uint8Array | undefined)?.[Symbol.toStringTag] === 'Uint8Array') writeBytes(bytes, value as Uint8Array);
  else vector(unsigned(8))(bytes, value, path);
};

export function option(element: Write): Write {
  return (bytes, value, path) => {
    bytes.push(+(value !== null));
    if (value !== null) element(bytes, value, path);
  };
}

/** An option directly inside an option is wrapped, or `some(none)` and `none` would both be `null`. */
export function wrapped(inner: Write): Write {
  return (bytes, value, path) => {
    const some = own(Object(value), 'Some');
    if (some === undefined) refuse(path, 'null or { Some: … }', value);
    inner(bytes, some, `${path}.Some`);
  };
}

export function encode(write: Write, value: unknown, path: string): Uint8Array<ArrayBuffer> {
  const bytes: number[] = [];
  write(bytes, value, path);
  return new Uint8Array(bytes);
}
