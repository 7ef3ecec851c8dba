import type { Constant, Datatype, Fields, MoveFunction, MoveModule } from '../model/module.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';
import { type CollectionField, collectionFields, mentionsTypeParameter } from './collections.ts';
import { type ModuleContext, SPECIAL_TYPES, selfRef } from './context.ts';
import { constantSignature, datatypeSignature, functionSignature, jsDoc } from './docs.ts';
import { aliasExports, functionNames, type NamedFunction } from './names.ts';
import { angled, block, marked, paragraphs, quote } from './output.ts';
import { callParameters, type PassedParameter } from './passing.ts';
import { isPhantom, TypeSyntax, typeArgumentDeclarations, union } from './type-syntax.ts';

/** The statements that declare a linked module. */
export function moduleTypes(module: MoveModule, context: ModuleContext): string[] {
  const syntax = new TypeSyntax(module, context);
  const functions = functionNames(module);
  const constants = module.constants.filter(({ value }) => value !== undefined);
  const methods = functions.flatMap((named) => genericMethods(named, syntax));
  return paragraphs([
    ...module.datatypes.map((datatype) => datatypeTypes(datatype, module, syntax, context)),
    ...functions.map((named) => [functionTypes(named, syntax, context)]),
    aliasExports(functions),
    ...constants.map((constant) => [constantTypes(constant, syntax)]),
    [
      '/** For the client extension; no public API. */',
      block('export interface $Generics<$How extends $.Use> {', methods, '}', ';'),
    ],
  ]);
}

function datatypeTypes(datatype: Datatype, module: MoveModule, syntax: TypeSyntax, context: ModuleContext): string[] {
  const names = syntax.names(datatype.typeParameters);
  const self = selfRef(module, datatype);
  const doc = jsDoc(datatype, datatypeSignature(datatype));
  const head = marked(datatype) + angled(names.map((parameter) => `${parameter} = unknown`));
  const decoded = (type: MoveType): string => syntax.shape(type, names);

  let shape: string;
  if (SPECIAL_TYPES.has(context.definition(self).fullName)) shape = `type ${head} = ${decoded(self)};`;
  else if (datatype.kind === 'enum') {
    const variants = datatype.variants.map(
      (variant) => `${jsDoc(variant)}${marked(variant)}: ${payloadType(variant, decoded)}`,
    );
    shape = block(`type ${head} = $.Enum<{`, variants, '}>;', ';');
  } else if (datatype.positional || datatype.fields.length === 0)
    shape = `type ${head} = ${fieldsType(datatype, decoded)};`;
  else shape = `interface ${head} ${fieldsType(datatype, decoded)}`;

  const value = typeValue(datatype, self, syntax, context);
  return [`${doc}export ${shape}`, `${doc}export const ${marked(datatype)}: ${value};`];
}

/** The type of the value that stands for a datatype: a function of its type arguments, if it has any. */
function typeValue(datatype: Datatype, self: DatatypeRef, syntax: TypeSyntax, context: ModuleContext): string {
  const collections = collectionFields(datatype, context);
  const { name, abilities, typeParameters } = datatype;
  const names = syntax.names(typeParameters);
  const withCollections = (type: string, fields: CollectionField[]): string => {
    const members = fields.map(
      ({ name, key, value }) => `${name}: { key: ${syntax.value(key, names)}; value: ${syntax.value(value, names)} }`,
    );
    return fields.length > 0 ? block(`${type} & $.Collections<{`, members, '}>', ';') : type;
  };
  const kind = abilities.includes('key') ? 'Object' : '';
  const isKnown = context.knownTypes?.has(context.definition(self).fullName);
  const known = isKnown ? ` & $.Known<${syntax.value(self, names)}>` : '';
  const whole = withCollections(
    `$.${kind || 'Move'}Type<${syntax.value(self, names)}, ${syntax.tag(self, names)}, ${union(abilities)}>${known}`,
    collections,
  );
  if (typeParameters.length === 0) return whole;
  const parameters = names.map((parameter) => `${parameter}: ${parameter}`);
  const instantiate = `${block(`${typeArgumentDeclarations(typeParameters, names)}(`, parameters, ')')} => ${whole}`;
  if (!typeParameters.every(isPhantom)) return instantiate;
  const fixed = collections.filter(({ key, value }) => !mentionsTypeParameter(key) && !mentionsTypeParameter(value));
  return `(${instantiate}) & ${withCollections(`$.Bare${kind}Type<${name}, ${union(abilities)}>`, fixed)}`;
}

function fieldsType({ positional, fields }: Fields, decoded: (type: MoveType) => string): string {
  if (fields.length === 0) return '$.Empty';
  if (positional) return `[${fields.map(({ type }) => decoded(type)).join(', ')}]`;
  const members = fields.map((field) => `${jsDoc(field)}${marked(field)}: ${decoded(field.type)}`);
  return block('{', members, '}', ';');
}

function payloadType(variant: Fields, decoded: (type: MoveType) => string): string {
  const [first, second] = variant.fields;
  if (!first) return 'true';
  return variant.positional && !second ? decoded(first.type) : fieldsType(variant, decoded);
}

function functionTypes({ signature, local }: NamedFunction, syntax: TypeSyntax, context: ModuleContext): string {
  const { typeParameters, returns } = signature;
  const names = syntax.names(typeParameters);
  const values = returns.map((type) => syntax.value(type, names)).join(', ');
  const tags = returns.map((type) => syntax.tag(type, names)).join(', ');
  const call = `$.Call<[${tags}], ${returns.length > 1 ? `[${values}]` : values || 'undefined'}>`;
  const head = `export function ${marked(signature, local)}${typeArgumentDeclarations(typeParameters, names)}(`;
  const options = optionsParameter(signature, syntax, context);
  return `${jsDoc(signature, functionSignature(signature))}${block(head, [options], ')')}: ${call};`;
}

function optionsParameter(signature: MoveFunction, syntax: TypeSyntax, context: ModuleContext): string {
  const names = syntax.names(signature.typeParameters);
  const typeArguments = `[${names.join(', ')}]`;
  const passed = callParameters(signature, context).filter((parameter) => 'name' in parameter);
  if (passed.length === 0)
    return names.length > 0 ? `options: $.TypeOptions<${typeArguments}>` : 'options?: $.NoOptions';

  const values = signature.parameters.some(({ name }) => name !== undefined)
    ? namedArguments(passed, syntax, names)
    : block(
        '$.Placed<[',
        passed.map(({ passing }) => syntax.accepted(passing, names)),
        ']>',
      );
  const known = passed.every(({ isKnown }) => isKnown) ? 'Known' : '';
  if (names.length > 0) return `options: $.Generic${known}Options<${typeArguments}, ${values}>`;
  return `options${known && '?'}: $.${known}Options<${values}>`;
}

function namedArguments(passed: PassedParameter[], syntax: TypeSyntax, names: string[]): string {
  const members = passed.map(({ name, passing, isKnown }) => {
    const accepted = syntax.accepted(passing, names);
    return isKnown ? `${name}?: ${accepted} | undefined` : `${name}: ${accepted}`;
  });
  const order = passed.map(({ name }) => quote(name)).join(', ');
  const generic = passed.some(({ isKnown }) => isKnown) ? 'NamedOrKnown' : 'Named';
  return `$.${generic}<${block('{', members, '}', ';')}, [${order}]>`;
}

/** A mapped type would lose a function's type parameters, so the client extension needs each generic one spelt out. */
function genericMethods({ signature, local, exported }: NamedFunction, syntax: TypeSyntax): string[] {
  const names = syntax.names(signature.typeParameters);
  if (names.length === 0) return [];
  const generics = typeArgumentDeclarations(signature.typeParameters, names);
  const instance = `typeof ${local}${angled(names)}`;
  const options = `options: $.OptionsFor<$How, ${instance}, [${names.join(', ')}]>`;
  return exported.map(
    (name) => `${block(`${quote(name)}${generics}(`, [options], ')')}: $.OutcomeOf<$How, ${instance}>`,
  );
}

function constantTypes(constant: Constant, syntax: TypeSyntax): string {
  return `${jsDoc(constant, constantSignature(constant))}export const ${marked(constant)}: ${syntax.value(constant.type, [])};`;
}
