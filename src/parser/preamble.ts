import type { Lexer } from './lexer.ts';
import { readInteger, readString } from './literals.ts';
import { readPath } from './parse-types.ts';
import type { Head } from './syntax.ts';

/** What the doc comments and attributes before a declaration say. */
export interface Preamble {
  doc?: string;
  /** It exists only in test builds, or in another mode. */
  excluded?: boolean;
  deprecated?: string;
  error?: { code?: number };
}

interface Attribute {
  name: string;
  value?: string | bigint | undefined;
  nested: Attribute[];
}

const MODE_ATTRIBUTES = new Set(['test', 'random_test', 'test_only', 'verify_only', 'mode']);

export function readPreamble(lexer: Lexer): Preamble {
  const preamble: Preamble = {};
  for (;;) {
    if (lexer.doc !== undefined) preamble.doc = preamble.doc ? `${preamble.doc}\n${lexer.doc}` : lexer.doc;
    if (!lexer.accept('#')) return preamble;
    lexer.expect('[');
    for (const { name, nested } of lexer.list(']', readAttribute)) {
      const argument = (key: string): Attribute['value'] => nested.find((inner) => inner.name === key)?.value;
      if (MODE_ATTRIBUTES.has(name)) preamble.excluded = true;
      else if (name === 'deprecated') preamble.deprecated = String(argument('note') ?? '');
      else if (name === 'error') {
        const code = argument('code');
        preamble.error = typeof code === 'bigint' ? { code: Number(code) } : {};
      }
    }
  }
}

/** Reads the declaration's name, and gives it the preamble's docs. */
export function readHead(lexer: Lexer, what: string, { doc, deprecated }: Preamble): Head {
  const position = lexer.source.position(lexer.start);
  const head: Head = { name: lexer.name(what), position };
  if (doc?.trim()) head.doc = doc.trim();
  if (deprecated !== undefined) head.deprecated = deprecated;
  return head;
}

function readAttribute(lexer: Lexer): Attribute {
  const name = lexer.name('an attribute');
  if (lexer.accept('(')) return { name, nested: lexer.list(')', readAttribute) };
  return { name, nested: [], value: lexer.accept('=') ? readValue(lexer) : undefined };
}

function readValue(lexer: Lexer): Attribute['value'] {
  if (lexer.kind === 'string') return readString(lexer).toString();
  if (lexer.kind === 'number') {
    const { value } = readInteger(lexer);
    if (!lexer.is('::')) return value;
  }
  lexer.accept('@');
  readPath(lexer, 'a value');
  return undefined;
}
