import { Lexer, type SourceText } from './lexer.ts';
import { readAddress } from './literals.ts';
import { readMember, skipItem } from './parse-members.ts';
import { type Preamble, readHead, readPreamble } from './preamble.ts';
import type { Head, ModuleSyntax } from './syntax.ts';

/** The modules of a file that a normal build keeps. The syntax of both editions is accepted: the compiler is the judge. */
export function parseFile(source: SourceText): ModuleSyntax[] {
  const lexer = new Lexer(source);
  const modules: ModuleSyntax[] = [];
  while (!lexer.atEnd()) {
    const preamble = readPreamble(lexer);
    if (!lexer.accept('address')) {
      modules.push(...readDefinition(lexer, preamble));
      continue;
    }
    const address = readAddress(lexer, 'an address');
    lexer.expect('{');
    while (!lexer.accept('}')) {
      const inner = readDefinition(lexer, readPreamble(lexer), address);
      if (!preamble.excluded) modules.push(...inner);
    }
  }
  return modules;
}

function readDefinition(lexer: Lexer, preamble: Preamble, blockAddress?: string): ModuleSyntax[] {
  if (lexer.accept('spec')) {
    skipItem(lexer);
    return [];
  }
  const isExtension = lexer.accept('extend');
  lexer.expect('module');
  const module: ModuleSyntax = {
    ...readModuleName(lexer, preamble, blockAddress),
    moduleAliases: new Map(),
    memberAliases: new Map(),
    datatypes: [],
    functions: [],
    packageFunctions: [],
    constants: [],
  };
  const { start } = lexer;
  // A module without braces ends where the next one begins. The compiler lets a `}` end it too.
  const followers: ModuleSyntax[] = [];
  if (lexer.accept(';')) {
    while (!lexer.atEnd() && !lexer.accept('}')) {
      const next = readPreamble(lexer);
      if (lexer.is('module') || lexer.is('extend')) followers.push(...lexer.nested(() => readDefinition(lexer, next)));
      else readMember(lexer, module, next);
    }
  } else if (lexer.accept('{')) {
    while (!lexer.accept('}')) {
      if (lexer.atEnd()) throw lexer.source.error(start, "This module's '{' is never closed. Add the missing '}'.");
      readMember(lexer, module, readPreamble(lexer));
    }
  } else throw lexer.unexpected("';' or '{'");
  return preamble.excluded || isExtension ? followers : [module, ...followers];
}

function readModuleName(lexer: Lexer, preamble: Preamble, blockAddress?: string): { address: string; head: Head } {
  if (lexer.kind === 'number') {
    const address = readAddress(lexer, 'an address');
    lexer.expect('::');
    return { address, head: readHead(lexer, 'a module name', preamble) };
  }
  const first = readHead(lexer, 'an address', preamble);
  if (lexer.accept('::')) return { address: first.name, head: readHead(lexer, 'a module name', preamble) };
  if (blockAddress !== undefined) return { address: blockAddress, head: first };
  throw lexer.unexpected("'::' and a module name");
}
