import { fullAddress } from '../model/package.ts';
import type { Lexer } from './lexer.ts';

export type IntegerType = 'u8' | 'u16' | 'u32' | 'u64' | 'u128' | 'u256';

const NUMBER = /^(?:0x([0-9a-fA-F]{1,256})|(\d{1,256}))(u8|u16|u32|u64|u128|u256)?$/;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', 0: '\0', '"': '"' };

export function readInteger(lexer: Lexer): { value: bigint; type: IntegerType | undefined } {
  const match = lexer.kind === 'number' && NUMBER.exec(lexer.value.replaceAll('_', ''));
  if (!match) throw lexer.unexpected('a number');
  lexer.advance();
  const [, hex, decimal, type] = match;
  return { value: BigInt(decimal ?? `0x${hex}`), type: type as IntegerType | undefined };
}

/** An address name, or a numeric address in its 64-digit form. */
export function readAddress(lexer: Lexer, what: string): string {
  if (lexer.kind !== 'number') return lexer.name(what);
  const { start } = lexer;
  const { value } = readInteger(lexer);
  if (value >> 256n) throw lexer.source.error(start, 'This address is longer than 32 bytes.');
  return fullAddress(`0x${value.toString(16)}`);
}

/** The bytes of `b"…"`, `x"…"` or `"…"`. */
export function readString(lexer: Lexer): Buffer {
  const { value, start, source } = lexer;
  const opening = value.indexOf('"') + 1;
  const body = value.slice(opening, -1);
  lexer.advance();
  if (value[0] === 'x') {
    if (body.length % 2 === 0 && !/[^0-9a-fA-F]/.test(body)) return Buffer.from(body, 'hex');
    throw source.error(start, 'A hex string must hold pairs of hex digits.');
  }
  // In Latin-1 each character is one byte, so `\xFF` stays a single byte beside UTF-8 text.
  const unescaped = Buffer.from(body)
    .toString('latin1')
    .replace(/\\(x[0-9a-fA-F]{2}|.)/gs, (_escape, code: string) => {
      const byte = code.length === 3 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : ESCAPES[code];
      if (byte !== undefined) return byte;
      throw source.error(start, `This string has an unknown escape. Move has \\n, \\r, \\t, \\\\, \\0, \\" and \\xHH.`);
    });
  return Buffer.from(unescaped, 'latin1');
}
