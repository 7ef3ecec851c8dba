import type { Constant, Datatype, Fields, MoveFunction, MoveModule } from '../model/module.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';
import { type Context, fullName, SPECIAL_TYPES } from './context.ts';
import { angled, constantSignature, datatypeSignature, functionSignature, jsDoc } from './docs.ts';
import { aliasExports, type ExportName, functionNames } from './names.ts';
import { marked } from './output.ts';
import { callParameters } from './passing.ts';
import { TypeSyntax, union } from './type-syntax.ts';

/** The statements that declare a linked module. */
export function moduleTypes(module: MoveModule, context: Context): string[] {
  const names = functionNames(module);
  const functions = module.functions.map((signature, index) =>
    functionTypes(signature, names[index]!, module, context),
  );
  return [
    ...module.datatypes.flatMap((datatype) => datatypeTypes(datatype, module, context)),
    ...functions.map(({ declaration }) => declaration),
    ...aliasExports(names),
    ...module.constants.flatMap((constant) => constantTypes(constant, module, context)),
    '/** For the client extension; no public API. */',
    'export interface $Generics<$How extends $.Use> {',
    ...functions.flatMap(({ methods }) => methods),
    '}',
  ];
}

function datatypeTypes(datatype: Datatype, module: MoveModule, context: Context): string[] {
  const { name, abilities, typeParameters } = datatype;
  const syntax = new TypeSyntax(module, typeParameters, context);
  const typeArguments = typeParameters.map((_, index): MoveType => ({ kind: 'parameter', index }));
  const self: DatatypeRef = { kind: 'datatype', package: context.package, module: module.name, name, typeArguments };
  const doc = jsDoc(datatype, datatypeSignature(datatype));
  const head = marked(datatype) + angled(syntax.names.map((parameter) => `${parameter} = unknown`));
  const decoded = (type: MoveType): string => syntax.value(type, (parameter) => parameter);

  let shape: string;
  if (SPECIAL_TYPES.has(fullName(self, context))) shape = `type ${head} = ${decoded(self)};`;
  else if (datatype.kind === 'enum') {
    const variants = datatype.variants.map(
      (variant) => `${jsDoc(variant)}  ${marked(variant)}: ${payloadType(variant, decoded)};`,
    );
    shape = `type ${head} = $.Enum<{\n${variants.join('\n')}\n}>;`;
  } else if (datatype.positional || datatype.fields.length === 0)
    shape = `type ${head} = ${fieldsType(datatype, decoded, '')};`;
  else shape = `interface ${head} ${fieldsType(datatype, decoded, '')}`;

  const kind = abilities.includes('key') ? 'Object' : '';
  const whole = `$.${kind || 'Move'}Type<${syntax.value(self)}, ${syntax.tag(self)}, ${union(abilities)}>`;
  const factory = `${syntax.declaration()}(${syntax.names.map((parameter) => `${parameter}: ${parameter}`).join(', ')}) => ${whole}`;
  const bare = `(${factory}) & $.Bare${kind}Type<${name}, ${union(abilities)}>`;
  const value = typeParameters.length === 0 ? whole : typeParameters.every(({ phantom }) => phantom) ? bare : factory;
  return [`${doc}export ${shape}`, `${doc}export const ${marked(datatype)}: ${value};`];
}

function fieldsType({ positional, fields }: Fields, decoded: (type: MoveType) => string, indent: string): string {
  if (fields.length === 0) return '$.Empty';
  if (positional) return `[${fields.map(({ type }) => decoded(type)).join(', ')}]`;
  const lines = fields.map((field) => `${jsDoc(field)}${indent}  ${marked(field)}: ${decoded(field.type)};`);
  return `{\n${lines.join('\n')}\n${indent}}`;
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
  module: MoveModule,
  context: Context,
): { declaration: string; methods: string[] } {
  const { typeParameters, parameters, returns } = signature;
  const syntax = new TypeSyntax(module, typeParameters, context);
  const passed = callParameters(signature, context).flatMap((parameter) =>
    'name' in parameter ? [{ name: parameter.name, type: syntax.accepted(parameter.passing) }] : [],
  );
  const names = passed.map(({ name }) => `"${name}"`).join(', ');
  const hasNames = parameters.some(({ name }) => name !== undefined);
  const values = hasNames
    ? `$.Named<{ ${passed.map(({ name, type }) => `${name}: ${type}`).join('; ')} }, [${names}]>`
    : `readonly [${passed.map(({ type }) => type).join(', ')}]`;
  const isGeneric = typeParameters.length > 0;
  const typeArguments = `[${syntax.names.join(', ')}]`;
  const options =
    passed.length > 0
      ? `options: $.${isGeneric ? `GenericOptions<${typeArguments}, ` : 'Options<'}${values}>`
      : isGeneric
        ? `options: $.TypeOptions<${typeArguments}>`
        : 'options?: $.NoOptions';
  const results = returns.map((type) => syntax.value(type));
  const result = results.length > 1 ? `[${results.join(', ')}]` : (results[0] ?? 'undefined');
  const call = `$.Call<[${returns.map((type) => syntax.tag(type)).join(', ')}], ${result}>`;
  const generics = syntax.declaration();
  const instance = `typeof ${local}${angled(syntax.names)}`;
  const method = (name: string): string =>
    `  "${name}"${generics}(options: $.OptionsFor<$How, ${instance}, ${typeArguments}>): $.OutcomeOf<$How, ${instance}>;`;
  return {
    declaration: `${jsDoc(signature, functionSignature(signature))}export function ${marked(signature, local)}${generics}(${options}): ${call};`,
    methods: isGeneric ? exported.map(method) : [],
  };
}

function constantTypes(constant: Constant, module: MoveModule, context: Context): string[] {
  if (constant.value === undefined) return [];
  const type = new TypeSyntax(module, [], context).value(constant.type);
  return [`${jsDoc(constant, constantSignature(constant))}export const ${marked(constant)}: ${type};`];
}
