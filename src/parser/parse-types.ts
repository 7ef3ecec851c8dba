import { ABILITIES, type Ability } from '../model/types.ts';
import type { Lexer } from './lexer.ts';
import { readAddress } from './literals.ts';
import type { Path, TypeParameterSyntax, TypeSyntax } from './syntax.ts';

export function readPath(lexer: Lexer, what: string): Path {
  const offset = lexer.start;
  const rooted = lexer.accept('::');
  const parts: Path['parts'] = [readAddress(lexer, what)];
  while (lexer.accept('::')) parts.push(lexer.name('a name'));
  return { parts, rooted, offset };
}

export function readType(lexer: Lexer): TypeSyntax {
  const offset = lexer.start;
  if (lexer.accept('&')) {
    const mutable = lexer.accept('mut');
    return { kind: 'reference', mutable, target: lexer.nested(readType), offset };
  }
  if (lexer.accept('(')) {
    const elements = lexer.list(')', readType);
    const [only, second] = elements;
    return only && !second ? only : { kind: 'tuple', elements, offset };
  }
  const path = readPath(lexer, 'a type');
  const typeArguments = lexer.accept('<') ? lexer.list('>', readType) : [];
  return { kind: 'path', path, typeArguments, offset };
}

export function readTypeParameters(lexer: Lexer): TypeParameterSyntax[] {
  if (!lexer.accept('<')) return [];
  return lexer.list('>', () => {
    const first = lexer.name('a type parameter');
    // `phantom` is no keyword: alone, it is the parameter's name.
    const phantom = first === 'phantom' && lexer.isName();
    const name = phantom ? lexer.advance() : first;
    return { name, phantom, constraints: lexer.accept(':') ? readAbilities(lexer, '+') : [] };
  });
}

/** The abilities come back in one fixed order, whatever order they were written in. */
export function readAbilities(lexer: Lexer, separator: string): Ability[] {
  const written = new Set<string>();
  do {
    if (written.size > 0 && (lexer.is('{') || lexer.is(';'))) break;
    if (!ABILITIES.some((ability) => lexer.is(ability))) throw lexer.unexpected("'copy', 'drop', 'store' or 'key'");
    written.add(lexer.advance());
  } while (lexer.accept(separator));
  return ABILITIES.filter((ability) => written.has(ability));
}
