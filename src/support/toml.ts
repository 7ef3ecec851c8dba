import Parser, { type Assignment } from '@iarna/toml/lib/toml-parser.js';
import { MoveError, messageOf } from '../model/error.ts';
import type { Position } from '../model/types.ts';
import { positionAt, readText } from './text.ts';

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
    const parser = new GuardedParser();
    // The parser takes the carriage return after a comment for a part of it.
    parser.parse(text.replaceAll('\r\n', '\n'));
    return { file, text, data: parser.finish() };
  } catch (error) {
    const { line = 0, col = 0 } = error as { line?: number; col?: number };
    const cause = slipIn(text, line) ?? messageOf(error);
    throw new MoveError(`This is not valid TOML: ${cause}.`, {
      position: { file, line: line + 1, column: Math.max(0, col - 1) },
    });
  }
}

/** Left alone, the parser follows a dotted key such as `toString.call` into the prototype, and writes there. */
class GuardedParser extends Parser {
  protected override recordAssignStatement(assignment: Assignment): unknown {
    createTables(this.ctx, assignment);
    return super.recordAssignStatement(assignment);
  }

  protected override recordInlineTableValue(assignment: Assignment): unknown {
    createTables(this.state.resultTable, assignment);
    return super.recordInlineTableValue(assignment);
  }
}

function createTables(top: Table, { key }: Assignment): void {
  let table: unknown = top;
  for (const name of key.slice(0, -1)) {
    if (!isTable(table)) return;
    if (!Object.hasOwn(table, name)) {
      // The parser knows its own tables by a mark, and an empty document is one.
      const value = new Parser().finish();
      Object.defineProperty(table, name, { value, enumerable: true, writable: true, configurable: true });
    }
    table = table[name];
  }
}

/** What merging, pasting or saving left in the text. The parser would only give a character's number. */
function slipIn(text: string, lineIndex: number): string | undefined {
  if (/\r(?!\n)/.test(text)) return 'a line ends in a carriage return alone. Save the file with LF or CRLF line ends';
  const line = text.split('\n')[lineIndex] ?? '';
  if (/^(?:<{7}|={7}|>{7}|\|{7})/.test(line)) return 'it holds the markers of a merge conflict. Resolve the conflict';
  if (/^\s*(?:```|~~~)/.test(line)) return 'it holds a Markdown code fence. Remove the lines of ``` or ~~~';
  const outsideStrings = line.replace(/"[^"]*"|'[^']*'|#.*/g, '');
  const [odd] = /[\p{Zs}\p{Cf}\u2018\u2019\u201c\u201d](?<! )/u.exec(outsideStrings) ?? [];
  if (!odd) return undefined;
  if (/\p{P}/u.test(odd)) return `the line has a curly quote (${odd}). Type a straight one`;
  const code = `U+${odd.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  const name = /[\u00a0\u202f]/.test(odd) ? 'a no-break space' : 'an invisible character';
  return `the line has ${name} (${code}). Put a plain space in its place`;
}

/** Where the key at `path` stands. The parser keeps no positions, so this follows the keys through the text. */
export function positionOfKey({ file, text }: TomlFile, path: readonly string[]): Position {
  const code = text.replace(/^[ \t]*#.*$/gm, (comment) => ' '.repeat(comment.length));
  let offset = 0;
  for (const key of path) {
    const escaped = key.replace(/[^\w]/g, '\\$&');
    // The key comes first, so that the look behind runs only where it stands.
    const pattern = new RegExp(`${escaped}(?<=(?:^|[[{,.])[ \\t]*["']?${escaped})(?=["']?[ \\t]*[=.\\]])`, 'gm');
    pattern.lastIndex = offset;
    offset = pattern.exec(code)?.index ?? offset;
  }
  return positionAt(file, text, offset);
}
