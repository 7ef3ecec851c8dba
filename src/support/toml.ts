import parse from '@iarna/toml/parse-string.js';
import { MoveError, messageOf } from '../model/error.ts';
import type { Position } from '../model/types.ts';
import { readText } from './text.ts';

export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export interface TomlFile {
  file: string;
  text: string;
  data: Table;
}

export function readToml(file: string): TomlFile | undefined {
  const text = readText(file);
  return text === undefined ? undefined : parseToml(text, file);
}

export function parseToml(text: string, file: string): TomlFile {
  try {
    // The parser takes the carriage return after a comment for a part of it.
    return { file, text, data: parse(text.replaceAll('\r\n', '\n')) };
  } catch (error) {
    const { line = 0, col = 0 } = error as { line?: number; col?: number };
    const cause = /\r(?!\n)/.test(text)
      ? 'a line ends in a carriage return alone. Save the file with LF or CRLF line ends'
      : messageOf(error).replace(/ at row \d+, col \d+.*/s, '');
    throw new MoveError(`This is not valid TOML: ${cause}.`, {
      position: { file, line: line + 1, column: Math.max(0, col - 1) },
    });
  }
}

/** Where the key at `path` stands. The parser keeps no positions, so this follows the keys through the text. */
export function positionOfKey({ file, text }: TomlFile, path: readonly string[]): Position {
  const code = text.replace(/^\s*#.*$/gm, (comment) => comment.replace(/[^\n]/g, ' '));
  let offset = 0;
  for (const key of path) {
    const escaped = key.replace(/[^\w]/g, '\\$&');
    const pattern = new RegExp(`(?<=(?:^|[[{,.])[ \\t]*["']?)${escaped}(?=["']?[ \\t]*[=.\\]])`, 'gm');
    pattern.lastIndex = offset;
    offset = pattern.exec(code)?.index ?? offset;
  }
  const lines = text.slice(0, offset).split('\n');
  return { file, line: lines.length, column: lines.at(-1)!.length };
}
