import type { Constant, Datatype, Fields, MoveFunction, MoveModule } from '../model/module.ts';
import type { MoveType } from '../model/types.ts';
import { type ModuleContext, SPECIAL_TYPES, selfRef } from './context.ts';
import { constantSignature, datatypeSignature, functionSignature, jsDoc } from './docs.ts';
import { aliasExports, type ExportName, functionNames } from './names.ts';
import { angled, listed, marked } from './output.ts';
import { callParameters } from './passing.ts';
import { isPhantom, TypeSyntax, typeArgumentDeclarations, union } from './type-syntax.ts';

/** The statements that declare a linked module. */
export function moduleTypes(module: MoveModule, context: ModuleContext): string[] {
  const syntax = new TypeSyntax(module, context);
  const names = functionNames(module);
  const functions = module.functions.map((signature, index) =>
    functionTypes(signature, names[index]!, syntax, context),
  );
  return [
    ...module.datatypes.map((datatype) => datatypeTypes(datatype, module, syntax, context)),
    ...functions.map(({ declaration }) => declaration),
    ...aliasExports(names),
    ...module.constants.filter(({ value }) => value !== undefined).map((constant) => constantTypes(constant, syntax)),
    '/** For the client extension; no public API. */',
    `export interface $Generics<$How extends $.Use> {\n${listed(functions, ({ methods }) => methods, '')}}`,
  ];
}

function datatypeTypes(datatype: Datatype, module: MoveModule, syntax: TypeSyntax, context: ModuleContext): string {
  const { name, abilities, typeParameters } = datatype;
  const names = syntax.names(typeParameters);
  const self = selfRef(module, datatype);
  const doc = jsDoc(datatype, datatypeSignature(datatype));
  const head = marked(datatype) + angled(names, (parameter) => `${parameter} = unknown`);
  const decoded = (type: MoveType): string => syntax.value(type, names, true);

  let shape: string;
  if (SPECIAL_TYPES.has(context.definition(self).fullName)) shape = `type ${head} = ${decoded(self)};`;
  else if (datatype.kind === 'enum') {
    const variants = datatype.variants.map(
      (variant) => `${jsDoc(variant)}  ${marked(variant)}: ${payloadType(variant, decoded)};`,
    );
    shape = `type ${head} = $.Enum<{\n${variants.join('\n')}\n}>;`;
  } else if (datatype.positional || datatype.fields.length === 0)
    shape = `type ${head} = ${fieldsType(datatype, decoded, '')};`;
  else shape = `interface ${head} ${fieldsType(datatype, decoded, '')}`;

  const kind = abilities.includes('key') ? 'Object' : '';
  let value = `$.${kind || 'Move'}Type<${syntax.value(self, names)}, ${syntax.tag(self, names)}, ${union(abilities)}>`;
  if (typeParameters.length > 0) {
    const parameters = listed(names, (parameter) => `${parameter}: ${parameter}`);
    value = `${typeArgumentDeclarations(typeParameters, names)}(${parameters}) => ${value}`;
    if (typeParameters.every(isPhantom)) value = `(${value}) & $.Bare${kind}Type<${name}, ${union(abilities)}>`;
  }
  return `${doc}export ${shape}\n${doc}export const ${marked(datatype)}: ${value};`;
}

function fieldsType({ positional, fields }: Fields, decoded: (type: MoveType) => string, indent: string): string {
  if (fields.length === 0) return '$.Empty';
  if (positional) return `[${listed(fields, ({ type }) => decoded(type))}]`;
  const lines = listed(fields, (field) => `${jsDoc(field)}${indent}  ${marked(field)}: ${decoded(field.type)};\n`, '');
  return `{\n${lines}${indent}}`;
}

function payloadType(variant: Fields, decoded: (type: MoveType) => string): string {
  if (variant.fields.length === 0) return 'true';
  return variant.positional && variant.fields.length === 1
    ? decoded(variant.fields[0]!.type)
    : fieldsType(variant, decoded, '  ');
}

function functionTypes(
  signature: MoveFunction,
  { local, exported }: ExportName,
  syntax: TypeSyntax,
  context: ModuleContext,
): { declaration: string; methods: string } {
  const { typeParameters, parameters, returns } = signature;
  const names = syntax.names(typeParameters);
  const passed = callParameters(signature, context).filter((parameter) => 'name' in parameter);
  const values = parameters.some(({ name }) => name !== undefined)
    ? `$.Named<{ ${listed(passed, ({ name, passing }) => `${name}: ${syntax.accepted(passing, names)}`, '; ')} }, [${listed(passed, ({ name }) => `"${name}"`)}]>`
    : `readonly [${listed(passed, ({ passing }) => syntax.accepted(passing, names))}]`;
  const isGeneric = typeParameters.length > 0;
  const typeArguments = names.join(', ');
  const options =
    passed.length > 0
      ? `options: $.${isGeneric ? `GenericOptions<[${typeArguments}], ` : 'Options<'}${values}>`
      : isGeneric
        ? `options: $.TypeOptions<[${typeArguments}]>`
        : 'options?: $.NoOptions';
  const results = listed(returns, (type) => syntax.value(type, names));
  const result = returns.length > 1 ? `[${results}]` : results || 'undefined';
  const call = `$.Call<[${listed(returns, (type) => syntax.tag(type, names))}], ${result}>`;
  const generics = typeArgumentDeclarations(typeParameters, names);
  const instance = `typeof ${local}<${typeArguments}>`;
  const method = (name: string): string =>
    `  "${name}"${generics}(options: $.OptionsFor<$How, ${instance}, [${typeArguments}]>): $.OutcomeOf<$How, ${instance}>;\n`;
  return {
    declaration: `${jsDoc(signature, functionSignature(signature))}export function ${marked(signature, local)}${generics}(${options}): ${call};`,
    methods: isGeneric ? listed(exported, method, '') : '',
  };
}

function constantTypes(constant: Constant, syntax: TypeSyntax): string {
  return `${jsDoc(constant, constantSignature(constant))}export const ${marked(constant)}: ${syntax.value(constant.type, [])};`;
}
