import { isAscii } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { MoveError, messageOf } from '../model/error.ts';
import type { Position } from '../model/types.ts';
import { isMissing } from './files.ts';

const MAX_FILE_BYTES = 8 * 1024 * 1024;

/** A user's text file without its byte-order mark, or `undefined` when there is no such file. Line ends are kept. */
export function readText(file: string): string | undefined {
  const position = { file, line: 1, column: 0 };
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (!stats.isFile()) throw new MoveError('This is not a regular file. Rename or remove it.', { position });
    if (stats.size > MAX_FILE_BYTES) {
      throw new MoveError('The file is larger than the limit of 8 MiB. Split it.', { position });
    }
    return decode(readFileSync(file), file);
  } catch (error) {
    if (error instanceof MoveError) throw error;
    if (isMissing(error)) return undefined;
    throw new MoveError(`The file cannot be read: ${messageOf(error)}`, { position, cause: error });
  }
}

function decode(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8' && isAscii(bytes)) return bytes.toString('latin1');
  const text = encoding === 'utf-32' ? '\uFFFD' : new TextDecoder(encoding).decode(bytes);
  const suspect = text.indexOf('\uFFFD');
  if (suspect === -1 || (encoding !== 'utf-32' && isValid(bytes, encoding))) return text;
  throw new MoveError('The file is neither UTF-8 nor UTF-16 text. Save it as UTF-8.', {
    position: positionAt(file, text, suspect),
  });
}

/** Move and TOML files begin with an ASCII character, so zero bytes give UTF-16 away even without a mark. */
function encodingOf([a, b, c, d]: Buffer): string {
  const isLittleEndian = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0);
  if ((a === 0 && b === 0) || (isLittleEndian && c === 0 && d === 0)) return 'utf-32';
  if (isLittleEndian) return 'utf-16le';
  return (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : 'utf-8';
}

function isValid(bytes: Buffer, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

export function positionAt(file: string, text: string, offset: number): Position {
  const before = text.slice(0, offset);
  return { file, line: before.split('\n').length, column: offset - before.lastIndexOf('\n') - 1 };
}
