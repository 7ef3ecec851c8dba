import { MoveError } from '../model/error.ts';
import type { Position } from '../model/types.ts';

/** A `quoted` token is a name in backticks, which is never a keyword. */
export type TokenKind = 'name' | 'quoted' | 'number' | 'string' | 'symbol' | 'end';

const MAX_NESTING = 128;

const WORD_TAIL = /[A-Za-z0-9_]*/y;
const QUOTED_NAME = /`[A-Za-z_][A-Za-z0-9_]*`/y;
const LINE_TAIL = /[^\r\n]*/y;
const BODY_LANDMARK = /[{}"]|\/[/*]/g;
const COMMENT_LANDMARK = /\/\*|\*\//g;
const STRING_LANDMARK = /["\\]/g;
const SYMBOLS = new Set("{}()[]<>,;:=&|^!+-*/%.@#'");

/** The text of one file, which turns offsets into positions and located errors. */
export class SourceText {
  readonly file: string;
  readonly text: string;
  readonly #lineStarts: number[] = [0];

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) this.#lineStarts.push(at + 1);
  }

  position(offset: number): Position {
    // A binary search for the last line that starts at or before the offset.
    let found = { index: 0, start: 0 };
    for (let last = this.#lineStarts.length - 1; found.index < last; ) {
      const index = Math.ceil((found.index + last) / 2);
      const start = this.#lineStarts[index] ?? Infinity;
      if (start <= offset) found = { index, start };
      else last = index - 1;
    }
    return { file: this.file, line: found.index + 1, column: offset - found.start };
  }

  error(offset: number, message: string): MoveError {
    return new MoveError(message, { position: this.position(offset) });
  }
}

/** Reads tokens on demand, so that a function body can be skipped without being tokenised. */
export class Lexer {
  readonly source: SourceText;
  kind: TokenKind = 'end';
  /** A string keeps its prefix and quotes; a quoted name loses its backticks. Symbols are one character, or `::`. */
  value = '';
  start = 0;
  /** The doc comments just before this token. */
  doc: string | undefined;
  #end: number;
  #depth = 0;

  constructor(source: SourceText, offset = 0) {
    this.source = source;
    this.#end = offset;
    this.advance();
  }

  /** Moves on, and returns the value of the token it leaves. */
  advance(): string {
    const left = this.value;
    const { text } = this.source;
    const start = this.#skipTrivia(this.#end);
    const first = text[start];
    let end = start + 1;
    if (first === undefined) {
      this.kind = 'end';
      end = start;
    } else if (first === '"' || ((first === 'b' || first === 'x') && text[end] === '"')) {
      this.kind = 'string';
      end = this.#endOfString(first === '"' ? start : end);
    } else if (SYMBOLS.has(first)) {
      this.kind = 'symbol';
      if (first === ':' && text[end] === ':') end++;
    } else if (first === '`') {
      this.kind = 'quoted';
      end = endOfMatch(QUOTED_NAME, text, start);
      if (end === 0) throw this.source.error(start, 'A backtick must enclose one name, as in `type`.');
    } else {
      this.kind = first >= '0' && first <= '9' ? 'number' : 'name';
      end = endOfMatch(WORD_TAIL, text, first === '$' ? end : start);
      if (end === start) throw this.#strayCharacter(start);
    }
    this.start = start;
    this.#end = end;
    this.value = this.kind === 'quoted' ? text.slice(start + 1, end - 1) : text.slice(start, end);
    return left;
  }

  /** Whether the token is this keyword or symbol. */
  is(value: string): boolean {
    return this.value === value && this.kind !== 'quoted';
  }

  isName(): boolean {
    return this.kind === 'name' || this.kind === 'quoted';
  }

  atEnd(): boolean {
    return this.kind === 'end';
  }

  accept(value: string): boolean {
    const found = this.is(value);
    if (found) this.advance();
    return found;
  }

  expect(value: string): void {
    if (!this.accept(value)) throw this.unexpected(`'${value}'`);
  }

  name(what: string): string {
    if (!this.isName()) throw this.unexpected(what);
    return this.advance();
  }

  /** Items separated by commas, up to and including `close`. A trailing comma is allowed. */
  list<Item>(close: string, item: (lexer: Lexer) => Item): Item[] {
    this.#descend();
    const items: Item[] = [];
    while (!this.accept(close)) {
      items.push(item(this));
      if (!this.accept(',') && !this.is(close)) throw this.unexpected(`',' or '${close}'`);
    }
    this.#depth--;
    return items;
  }

  nested<Result>(read: (lexer: Lexer) => Result): Result {
    this.#descend();
    const result = read(this);
    this.#depth--;
    return result;
  }

  /** Skips from the current `{` past its `}`. */
  skipBlock(): void {
    if (!this.is('{')) throw this.unexpected("'{'");
    const { text } = this.source;
    let at = this.#end;
    for (let depth = 1; depth > 0; ) {
      at = endOfMatch(BODY_LANDMARK, text, at);
      if (at === 0) throw this.source.error(this.start, "This '{' is never closed. Add the missing '}'.");
      const last = text[at - 1];
      if (last === '{') depth++;
      else if (last === '}') depth--;
      else if (last === '"') at = this.#endOfString(at - 1);
      else at = this.#endOfComment(at - 2);
    }
    this.#end = at;
    this.advance();
  }

  unexpected(expected: string): MoveError {
    const found = this.atEnd() ? 'the end of the file' : `'${this.value.slice(0, 40)}'`;
    return this.source.error(this.start, `Expected ${expected}, but found ${found}.`);
  }

  /** Every recursion of the parsers passes through here, so that none can overflow the stack. */
  #descend(): void {
    if (++this.#depth > MAX_NESTING) {
      throw this.source.error(this.start, `This nests deeper than the limit of ${MAX_NESTING} levels. Simplify it.`);
    }
  }

  #skipTrivia(from: number): number {
    const { text } = this.source;
    this.doc = undefined;
    for (let at = from; ; ) {
      const character = text[at];
      if (character === ' ' || character === '\n' || character === '\t') at++;
      else if (character === '\r') at = this.#endOfCarriageReturn(at);
      else if (character === '/' && (text[at + 1] === '/' || text[at + 1] === '*')) {
        const end = this.#endOfComment(at);
        const doc = docOf(text.slice(at, end));
        this.doc = doc === undefined || this.doc === undefined ? doc : `${this.doc}\n${doc}`;
        at = end;
      } else return at;
    }
  }

  #endOfCarriageReturn(at: number): number {
    if (this.source.text[at + 1] === '\n') return at + 2;
    throw this.source.error(at, 'A line ends in a carriage return alone. Save the file with LF or CRLF line ends.');
  }

  #endOfComment(start: number): number {
    const { text } = this.source;
    if (text[start + 1] === '/') return endOfMatch(LINE_TAIL, text, start);
    let at = start + 2;
    for (let depth = 1; depth > 0; ) {
      at = endOfMatch(COMMENT_LANDMARK, text, at);
      if (at === 0) throw this.source.error(start, "This comment is never closed. Add the missing '*/'.");
      depth += text[at - 1] === '*' ? 1 : -1;
    }
    return at;
  }

  #endOfString(quote: number): number {
    const { text } = this.source;
    for (let at = quote + 1; ; at++) {
      at = endOfMatch(STRING_LANDMARK, text, at);
      if (at === 0) throw this.source.error(quote, 'This string is never closed. Add the missing quote.');
      if (text[at - 1] === '"') return at;
    }
  }

  #strayCharacter(at: number): MoveError {
    const code = (this.source.text.codePointAt(at) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    return this.source.error(at, `The character U+${code} may stand only in a comment or a string. Remove it.`);
  }
}

/** The offset after the next match, or 0 when there is none. */
function endOfMatch(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

function docOf(comment: string): string | undefined {
  if (comment.startsWith('///')) return comment[3] === '/' ? undefined : comment.slice(comment[3] === ' ' ? 4 : 3);
  if (!comment.startsWith('/**') || comment[3] === '*' || comment[3] === '/') return undefined;
  const lines = comment.slice(3, -2).split('\n');
  return lines.map((line) => line.trim().replace(/^\* ?/, '')).join('\n');
}
