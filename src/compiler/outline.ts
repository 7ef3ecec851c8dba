import { Lexer, SourceText } from '../parser/lexer.ts';
import { skipItem } from '../parser/parse-members.ts';
import { readPreamble } from '../parser/preamble.ts';
import { type MoveFile, oncePerFile } from './files.ts';

/** Offsets in a file. A span runs up to the next token, so the spans of neighbours meet. */
export interface Span {
  start: number;
  end: number;
}

export interface Declaration extends Span {
  /** Code that needs the declaration has one of these names in it. */
  names: string[];
  /** Code can need it without naming it: it stands for the `[]` operator. */
  isImplicit: boolean;
  /** It exists only in test builds, or in another mode. */
  isExcluded: boolean;
  /** The module that a `friend` declaration names. */
  friend?: string;
  /** Where the body of a function starts. A macro has none here, since its body is compiled into its callers. */
  bodyStart?: number;
}

export interface ModuleOutline extends Span {
  name: string;
  /** Code can need it without naming it: it has the methods of a primitive type. */
  isImplicit: boolean;
  isExcluded: boolean;
  declarations: Declaration[];
}

/** Where the modules and declarations of a file lie. */
export interface Outline {
  source: SourceText;
  modules: ModuleOutline[];
}

export interface Mentions {
  /** Every name and keyword. */
  names: Set<string>;
  /** The names that follow an address, or may. Only so can code bring in a module. */
  modules: Set<string>;
}

const MODIFIERS = new Set(['public', 'entry', 'native', 'macro']);

/** Throws a `MoveError` at any syntax that it does not know. */
export const outlineOf: (file: MoveFile) => Outline = oncePerFile(({ path, text }) => {
  const lexer = new Lexer(new SourceText(path, text));
  const modules: ModuleOutline[] = [];
  while (!lexer.atEnd()) modules.push(...readDefinition(lexer));
  return { source: lexer.source, modules };
});

/** Comments and strings mention nothing. */
export function mentionsIn(source: SourceText, { start, end }: Span): Mentions {
  const mentions: Mentions = { names: new Set(), modules: new Set() };
  let previous = '';
  // As in `use sui::{coin, table::{Self, Table}}`.
  let openGroups = 0;
  for (const lexer = new Lexer(source, start); lexer.start < end; previous = lexer.advance()) {
    if (lexer.isName()) {
      mentions.names.add(lexer.value);
      if (previous === '::' || openGroups > 0) mentions.modules.add(lexer.value);
    } else if (lexer.is('{') && previous === '::') openGroups++;
    else if (lexer.is('}') && openGroups > 0) openGroups--;
  }
  return mentions;
}

function readDefinition(lexer: Lexer): ModuleOutline[] {
  const { start, attributes, isExcluded } = readAttributes(lexer);
  if (lexer.accept('spec')) {
    skipItem(lexer);
    return [];
  }
  if (lexer.accept('address')) {
    lexer.advance();
    lexer.expect('{');
    const modules: ModuleOutline[] = [];
    while (!lexer.accept('}')) modules.push(...lexer.nested(readDefinition));
    return modules;
  }
  if (isExcluded) lexer.accept('extend');
  lexer.expect('module');
  const first = lexer.advance();
  const name = lexer.accept('::') ? lexer.name('a module name') : first;
  const declarations: Declaration[] = [];
  if (lexer.accept('{')) {
    while (!lexer.accept('}')) declarations.push(readDeclaration(lexer));
  } else {
    lexer.expect(';');
    while (!lexer.atEnd() && !lexer.accept('}')) declarations.push(readDeclaration(lexer));
  }
  const isImplicit = attributes.has('defines_primitive');
  return [{ start, end: lexer.start, name, isImplicit, isExcluded, declarations }];
}

function readDeclaration(lexer: Lexer): Declaration {
  const { start, attributes, isExcluded } = readAttributes(lexer);
  const rest = readAfterAttributes(lexer);
  return { start, end: lexer.start, isImplicit: attributes.has('syntax'), isExcluded, ...rest };
}

function readAttributes(lexer: Lexer): { start: number; attributes: Set<string>; isExcluded: boolean } {
  const { start } = lexer;
  const { excluded = false } = readPreamble(lexer);
  return { start, attributes: mentionsIn(lexer.source, { start, end: lexer.start }).names, isExcluded: excluded };
}

function readAfterAttributes(lexer: Lexer): Pick<Declaration, 'names' | 'friend' | 'bodyStart'> {
  const modifiers: string[] = [];
  while (MODIFIERS.has(lexer.value)) {
    modifiers.push(lexer.advance());
    if (lexer.accept('(')) namesUpTo(lexer, ')');
  }
  if (lexer.accept('fun')) {
    const names = [lexer.name('a function name')];
    while (!lexer.is('{') && !lexer.is(';') && !lexer.atEnd()) lexer.advance();
    const bodyStart = lexer.is('{') && !modifiers.includes('macro') ? lexer.start : undefined;
    skipItem(lexer);
    return { names, bodyStart };
  }
  if (lexer.accept('struct') || lexer.accept('enum')) {
    const names = [lexer.name('a type name')];
    skipItem(lexer);
    if (lexer.is('has') || lexer.is(';')) skipItem(lexer);
    return { names };
  }
  if (lexer.accept('const')) return { names: namesUpTo(lexer, ';').slice(0, 1) };
  if (lexer.accept('friend')) return { names: [], friend: namesUpTo(lexer, ';').at(-1) };
  if (lexer.accept('use')) {
    if (lexer.is('fun')) return { names: namesUpTo(lexer, ';').slice(-1) };
    // The address is named by most other imports too.
    lexer.advance();
    return { names: namesUpTo(lexer, ';').filter((name) => name !== 'Self' && name !== 'as') };
  }
  lexer.expect('spec');
  skipItem(lexer);
  return { names: [] };
}

/** Reads up to and including `close`. */
function namesUpTo(lexer: Lexer, close: string): string[] {
  const names: string[] = [];
  while (!lexer.accept(close)) {
    if (lexer.atEnd()) throw lexer.unexpected(`'${close}'`);
    if (lexer.isName()) names.push(lexer.value);
    lexer.advance();
  }
  return names;
}
