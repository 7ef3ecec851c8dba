import type { Lexer } from './lexer.ts';
import { readAddress } from './literals.ts';
import { readAbilities, readPath, readType, readTypeParameters } from './parse-types.ts';
import { type Preamble, readHead, readPreamble } from './preamble.ts';
import type { ConstantSyntax, DatatypeSyntax, FieldsSyntax, FunctionSyntax, ModuleSyntax } from './syntax.ts';

interface Modifiers {
  visibility: FunctionSyntax['visibility'];
  entry: boolean;
  native: boolean;
  macro: boolean;
}

/** Reads one member, and adds it to the module if a normal build keeps it and generated code needs it. */
export function readMember(lexer: Lexer, module: ModuleSyntax, preamble: Preamble): void {
  const modifiers = readModifiers(lexer);
  const { visibility, entry, native, macro } = modifiers;
  const kept = !preamble.excluded;
  if (lexer.accept('fun')) {
    // A macro has no binding, and its signature has a syntax of its own.
    if (macro) {
      skipItem(lexer);
      return;
    }
    const signature = readSignature(lexer, preamble, modifiers);
    if (native) lexer.expect(';');
    else lexer.skipBlock();
    if (kept && (entry || visibility === 'public')) module.functions.push(signature);
    else if (kept && visibility === 'package') module.packageFunctions.push(signature);
  } else if (lexer.is('struct') || lexer.is('enum')) {
    const datatype = readDatatype(lexer, preamble, modifiers);
    if (kept) module.datatypes.push(datatype);
  } else if (lexer.accept('const')) {
    const constant = readConstant(lexer, preamble);
    if (kept) module.constants.push(constant);
  } else if (lexer.accept('use')) {
    if (lexer.accept('fun')) readMethodAlias(lexer);
    else readUse(lexer, kept ? module : undefined);
    lexer.expect(';');
  } else if (lexer.accept('friend')) {
    readPath(lexer, 'a module');
    lexer.expect(';');
  } else if (lexer.accept('spec') || lexer.accept('invariant')) {
    skipItem(lexer);
  } else {
    throw lexer.unexpected("'fun', 'struct', 'enum', 'const' or 'use'");
  }
}

/** Skips to the end of something that closes with a block or a semicolon. */
export function skipItem(lexer: Lexer): void {
  while (!lexer.is('{')) {
    if (lexer.atEnd()) throw lexer.unexpected("'{' or ';'");
    if (lexer.accept(';')) return;
    lexer.advance();
  }
  lexer.skipBlock();
}

function readModifiers(lexer: Lexer): Modifiers {
  const modifiers: Modifiers = { visibility: 'private', entry: false, native: false, macro: false };
  for (;;) {
    if (lexer.accept('entry')) modifiers.entry = true;
    else if (lexer.accept('native')) modifiers.native = true;
    else if (lexer.accept('macro')) modifiers.macro = true;
    else if (lexer.accept('public')) {
      modifiers.visibility = 'public';
      if (!lexer.accept('(')) continue;
      if (lexer.accept('script')) modifiers.entry = true;
      else if (lexer.accept('package') || lexer.accept('friend')) modifiers.visibility = 'package';
      else throw lexer.unexpected("'package' or 'friend'");
      lexer.expect(')');
    } else return modifiers;
  }
}

function readSignature(lexer: Lexer, preamble: Preamble, { visibility, entry }: Modifiers): FunctionSyntax {
  const head = readHead(lexer, 'a function name', preamble);
  const typeParameters = readTypeParameters(lexer);
  lexer.expect('(');
  const parameters = lexer.list(')', () => {
    const first = lexer.name('a parameter');
    const name = first === 'mut' && lexer.isName() ? lexer.advance() : first;
    lexer.expect(':');
    return { name, type: readType(lexer) };
  });
  const result = lexer.accept(':') ? readType(lexer) : undefined;
  if (lexer.accept('acquires')) while (lexer.isName() || lexer.is(',') || lexer.is('::')) lexer.advance();
  const returns = result?.kind === 'tuple' ? result.elements : result ? [result] : [];
  return { head, visibility, entry, typeParameters, parameters, returns };
}

function readDatatype(lexer: Lexer, preamble: Preamble, { native }: Modifiers): DatatypeSyntax {
  const isEnum = lexer.advance() === 'enum';
  const head = readHead(lexer, 'a type name', preamble);
  const typeParameters = readTypeParameters(lexer);
  const abilities = lexer.accept('has') ? readAbilities(lexer, ',') : [];
  if (native) {
    lexer.expect(';');
    return { head, typeParameters, abilities, body: { kind: 'struct', native, positional: false, fields: [] } };
  }
  if (!lexer.is('{') && (isEnum || !lexer.is('('))) throw lexer.unexpected(isEnum ? "'{'" : "'{' or '('");
  const body: DatatypeSyntax['body'] = isEnum ? readVariants(lexer) : { kind: 'struct', ...readFields(lexer) };
  if (abilities.length === 0 && lexer.accept('has')) {
    abilities.push(...readAbilities(lexer, ','));
    lexer.expect(';');
  } else lexer.accept(';');
  return { head, typeParameters, abilities, body };
}

function readVariants(lexer: Lexer): DatatypeSyntax['body'] {
  const { start } = lexer;
  lexer.expect('{');
  const variants = lexer.list('}', () => ({
    head: readHead(lexer, 'a variant', readPreamble(lexer)),
    ...readFields(lexer),
  }));
  if (variants.length === 0 || variants.length > 127) {
    throw lexer.source.error(start, `An enum has 1 to 127 variants, and this one has ${variants.length}.`);
  }
  return { kind: 'enum', variants };
}

function readFields(lexer: Lexer): FieldsSyntax {
  if (lexer.accept('(')) {
    let index = 0;
    const fields = lexer.list(')', () => ({
      head: { name: `pos${index++}`, position: lexer.source.position(lexer.start) },
      type: readType(lexer),
    }));
    return { positional: fields.length > 0, fields };
  }
  if (!lexer.accept('{')) return { positional: false, fields: [] };
  const fields = lexer.list('}', () => {
    const head = readHead(lexer, 'a field', readPreamble(lexer));
    lexer.expect(':');
    return { head, type: readType(lexer) };
  });
  return { positional: false, fields };
}

function readConstant(lexer: Lexer, preamble: Preamble): ConstantSyntax {
  const head = readHead(lexer, 'a constant name', preamble);
  lexer.expect(':');
  const type = readType(lexer);
  lexer.expect('=');
  const valueOffset = lexer.start;
  while (!lexer.accept(';')) {
    if (lexer.atEnd() || lexer.is('}') || lexer.is('const') || lexer.is('fun') || lexer.is('public')) {
      throw lexer.unexpected("';'");
    }
    if (lexer.is('{')) lexer.skipBlock();
    else lexer.advance();
  }
  return { head, type, valueOffset, ...(preamble.error && { error: preamble.error }) };
}

function readMethodAlias(lexer: Lexer): void {
  readPath(lexer, 'a function');
  lexer.expect('as');
  readPath(lexer, 'a type');
  lexer.expect('.');
  lexer.name('a method name');
}

/** Adds the aliases to `importer`, unless a normal build leaves the `use` out. */
function readUse(lexer: Lexer, importer: ModuleSyntax | undefined): void {
  const address = readAddress(lexer, 'an address');
  lexer.expect('::');
  const aliasOr = (name: string): string => (lexer.accept('as') ? lexer.name('an alias') : name);
  const oneOrGroup = (read: () => void): void => {
    if (lexer.accept('{')) lexer.list('}', read);
    else read();
  };
  oneOrGroup(() => {
    const module = lexer.name('a module');
    const readImport = (name: string): void => {
      const alias = aliasOr(name === 'Self' ? module : name);
      if (name === 'Self') importer?.moduleAliases.set(alias, { address, module });
      else importer?.memberAliases.set(alias, { address, module, name });
    };
    if (lexer.accept('::')) oneOrGroup(() => readImport(lexer.name('a member')));
    else readImport('Self');
  });
}
