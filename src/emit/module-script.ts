import type { Constant, ConstantValue, Datatype, Fields, MoveModule } from '../model/module.ts';
import { isBytes, type MoveType } from '../model/types.ts';
import { type ModuleContext, SPECIAL_TYPES, selfRef } from './context.ts';
import { Imports } from './imports.ts';
import { LayoutSyntax } from './layout-syntax.ts';
import { aliasExports, functionNames, type NamedFunction } from './names.ts';
import { block, type Emitted, finish, mark, paragraphs, propertyKey, quote } from './output.ts';
import { argumentTypesScript, parameterScript } from './parameter-script.ts';
import { callParameters, hasEarlyContext } from './passing.ts';

const PURE = '/* @__PURE__ */';

/** The JavaScript of a linked module. It holds no docs and no line numbers, so an edit to those changes nothing. */
export function emitModuleScript(module: MoveModule, context: ModuleContext): Emitted {
  const script = new ModuleScript(module, context);
  const functions = functionNames(module);
  const body = [
    ...module.datatypes.map((datatype) => script.datatype(datatype)),
    ...functions.map((named) => script.function(named)),
    aliasExports(functions),
    module.constants.flatMap(constantScript),
  ];
  return finish(paragraphs([script.imports.statements(), ...body]));
}

class ModuleScript {
  readonly imports: Imports;
  readonly #module: MoveModule;
  readonly #context: ModuleContext;

  constructor(module: MoveModule, context: ModuleContext) {
    this.imports = new Imports(context);
    this.#module = module;
    this.#context = context;
  }

  /** `$Name` is the layout alone. Calls and other layouts refer to it, and so bundle no decoder. */
  datatype(datatype: Datatype): string[] {
    const { name, abilities, typeParameters, position } = datatype;
    const isGeneric = typeParameters.length > 0;
    const { fullName } = this.#context.definition(selfRef(this.#module, datatype));
    const special = SPECIAL_TYPES.get(fullName);
    const declare = (head: string, whole: string): string =>
      `${mark(position)}export const ${name} = ${PURE} ${isGeneric ? `$.genericType(${head})` : `$.type(${whole})`};`;
    if (special) return [declare(quote(special), quote(special))];
    const layouts = new LayoutSyntax(this.#context, this.imports, typeParameters);
    const properties = [`package: ${this.#ids()}`, `name: ${quote(`${this.#module.name}::${name}`)}`];
    if (abilities.includes('key')) properties.push('key: true');
    if (this.#context.knownTypes?.has(fullName)) properties.push('knownId: $.knownObjectId');
    if (isGeneric) properties.push(`phantoms: [${typeParameters.map(({ phantom }) => phantom).join(', ')}]`);
    if (datatype.kind === 'enum') {
      const variants = datatype.variants.map((each) => `${propertyKey(each.name)}: ${fieldsScript(each, layouts)}`);
      properties.push(block('variants: {', variants, '}'));
    } else if (!datatype.native) properties.push(`fields: ${fieldsScript(datatype, layouts)}`);
    return [block(`${mark(position)}export const $${name} = {`, properties, '};'), declare(`$${name}`, `[$${name}]`)];
  }

  /** A real function, so that a stack trace has a frame to map to the Move function. */
  function({ signature, local }: NamedFunction): string[] {
    const { name, typeParameters, returns, position } = signature;
    const layouts = new LayoutSyntax(this.#context, this.imports, typeParameters);
    const target = [this.#ids(), quote(this.#module.name), quote(name)].join(', ');
    const scope = { module: this.#module, signature, context: this.#context, layouts };
    const parameters = callParameters(signature, this.#context);
    const accepts = parameters.map((parameter) => parameterScript(parameter, scope));
    const rest = [`/* type parameters */ ${typeParameters.length}`, block('[', accepts, ']')];
    const needsTypes = hasEarlyContext(signature, this.#context);
    if (returns.length > 0 || needsTypes)
      rest.push(`/* returns */ [${returns.map((type) => layouts.of(type)).join(', ')}]`);
    if (needsTypes) rest.push(`/* for the SDK's resolver */ ${argumentTypesScript(parameters, scope)}`);
    const at = mark(position);
    const call = `${at}return $.call(options, ${target}, ${rest.join(', ')})`;
    return [block(`${at}export function ${local}(options) {`, [call], '}', ';')];
  }

  #ids(): string {
    return this.imports.of({ kind: 'ids', package: this.#context.package });
  }
}

function fieldsScript({ positional, fields }: Fields, layouts: LayoutSyntax): string {
  const fieldOf = (type: MoveType): string => `field(${layouts.of(type)})`;
  if (fields.length === 0) return '() => []';
  if (positional) return `(field) => [${fields.map(({ type }) => fieldOf(type)).join(', ')}]`;
  const members = fields.map(({ name, type }) => `${propertyKey(name)}: ${fieldOf(type)}`);
  return block('(field) => ({', members, '})');
}

function constantScript({ name, type, value, position }: Constant): string[] {
  return value === undefined ? [] : [`${mark(position)}export const ${name} = ${valueScript(value, type)};`];
}

function valueScript(value: ConstantValue, type: MoveType): string {
  if (Array.isArray(value)) {
    if (isBytes(type)) return `${PURE} $.bytes("${Buffer.from(value.map(Number)).toString('hex')}")`;
    return `[${value.map((element) => valueScript(element, type.kind === 'vector' ? type.element : type)).join(', ')}]`;
  }
  if (typeof value === 'string') return quote(value);
  const isWide = type.kind === 'primitive' && ['u64', 'u128', 'u256'].includes(type.name);
  return isWide ? `${value}n` : `${value}`;
}
