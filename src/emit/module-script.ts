import type { Constant, ConstantValue, Datatype, Fields, MoveFunction, MoveModule } from '../model/module.ts';
import { isBytes, type MoveType } from '../model/types.ts';
import { type Definition, type ModuleContext, SPECIAL_TYPES, selfRef } from './context.ts';
import { Imports } from './imports.ts';
import { aliasExports, functionNames } from './names.ts';
import { type Emitted, finish, listed, mark, propertyKey, quote } from './output.ts';
import { type CallParameter, CLOCK_ID, callParameters, innermost, type Passing } from './passing.ts';

const PURE = '/* @__PURE__ */';

/** The JavaScript of a linked module. It holds no docs and no line numbers, so an edit to those changes nothing. */
export function emitModuleScript(module: MoveModule, context: ModuleContext): Emitted {
  const script = new ModuleScript(module, context);
  const names = functionNames(module);
  const body = [
    ...module.datatypes.flatMap((datatype) => script.datatype(datatype)),
    ...module.functions.map((signature, index) => script.function(signature, names[index]!.local)),
    ...aliasExports(names),
    ...module.constants.flatMap(constantScript),
  ];
  return finish([...script.imports.statements(), '', ...body]);
}

class ModuleScript {
  readonly imports: Imports;
  readonly #module: MoveModule;
  readonly #context: ModuleContext;
  readonly #heads = new Map<Definition, string>();
  #idsName: string | undefined;

  constructor(module: MoveModule, context: ModuleContext) {
    this.imports = new Imports(context);
    this.#module = module;
    this.#context = context;
  }

  /** `$Name` is the layout alone. Calls and other layouts refer to it, and so bundle no decoder. */
  datatype(datatype: Datatype): string[] {
    const { name, abilities, typeParameters, position } = datatype;
    const isGeneric = typeParameters.length > 0;
    const special = SPECIAL_TYPES.get(this.#context.definition(selfRef(this.#module, datatype)).fullName);
    const declare = (head: string, whole: string): string =>
      `${mark(position)}export const ${name} = ${PURE} ${isGeneric ? `$.genericType(${head})` : `$.type(${whole})`};`;
    if (special) return [declare(quote(special), quote(special))];
    const properties = [`package: ${this.#ids()}`, `name: ${quote(`${this.#module.name}::${name}`)}`];
    if (abilities.includes('key')) properties.push('key: true');
    if (isGeneric) properties.push(`phantoms: [${typeParameters.map(({ phantom }) => phantom).join(', ')}]`);
    if (datatype.kind === 'enum') {
      const variants = datatype.variants.map((variant) => `${propertyKey(variant.name)}: ${this.#fields(variant)}`);
      properties.push(`variants: { ${variants.join(', ')} }`);
    } else if (!datatype.native) properties.push(`fields: ${this.#fields(datatype)}`);
    return [
      `${mark(position)}export const $${name} = { ${properties.join(', ')} };`,
      declare(`$${name}`, `[$${name}]`),
    ];
  }

  /** A real function, so that a stack trace has a frame to map to the Move function. */
  function(signature: MoveFunction, local: string): string {
    const { name, typeParameters, returns, position } = signature;
    const parameters = listed(callParameters(signature, this.#context), this.#parameter);
    const head = `${this.#ids()}, ${quote(this.#module.name)}, ${quote(name)}, ${typeParameters.length}`;
    const results = returns.length > 0 ? `, [${listed(returns, this.#layout)}]` : '';
    const at = mark(position);
    return `${at}export function ${local}($options) {\n${at}  return $.call($options, ${head}, [${parameters}]${results});\n}`;
  }

  #ids(): string {
    this.#idsName ??= this.imports.of({ kind: 'ids', package: this.#context.package });
    return this.#idsName;
  }

  #fields({ positional, fields }: Fields): string {
    const values = listed(
      fields,
      ({ name, type }) => `${positional ? '' : `${propertyKey(name)}: `}f(${this.#layout(type)})`,
    );
    return positional || fields.length === 0 ? `(f) => [${values}]` : `(f) => ({ ${values} })`;
  }

  readonly #layout = (type: MoveType): string => {
    switch (type.kind) {
      case 'primitive':
        return `"${type.name}"`;
      case 'parameter':
        return `${type.index}`;
      case 'reference':
        return this.#layout(type.target);
      case 'vector':
        return `["vector", ${this.#layout(type.element)}]`;
      case 'datatype': {
        const definition = this.#context.definition(type);
        const head = this.#head(definition, type.name);
        if (type.typeArguments.length > 0) return `[${head}, ${listed(type.typeArguments, this.#layout)}]`;
        return SPECIAL_TYPES.has(definition.fullName) ? head : `[${head}]`;
      }
    }
  };

  /** How a layout names a datatype. */
  #head(definition: Definition, name: string): string {
    let head = this.#heads.get(definition);
    if (!head) {
      const { owner, fullName } = definition;
      const special = SPECIAL_TYPES.get(fullName);
      head = special
        ? quote(special)
        : `${this.#context.isOwn(definition) ? '' : `${this.imports.of(owner)}.`}$${name}`;
      this.#heads.set(definition, head);
    }
    return head;
  }

  readonly #parameter = (parameter: CallParameter): string => {
    if ('name' in parameter) return `[${quote(parameter.name)}, ${this.#accept(parameter.passing)}]`;
    const { id, initialSharedVersion } = parameter.system;
    if (id === CLOCK_ID && !parameter.mutable) return '$.clock';
    return `$.${parameter.mutable ? 'mutableSystem' : 'system'}(${[quote(id), ...(initialSharedVersion ? [initialSharedVersion] : [])].join(', ')})`;
  };

  #accept(passing: Passing): string {
    const core = innermost(passing);
    if (core === 'generic') return `$.generic(${this.#layout(passing.type)})`;
    const whole = core === 'pure' ? `$.pure(${this.#writer(passing)})` : undefined;
    if (!('element' in passing)) return whole ?? `$.${passing.kind}`;
    if (whole && (passing.kind === 'option' || isBytes(passing.type))) return whole;
    const parts = [this.#accept(passing.element), this.#layout(passing.element.type), ...(whole ? [whole] : [])];
    return `$.${passing.kind}Of(${parts.join(', ')})`;
  }

  #writer(passing: Passing): string {
    const { type } = passing;
    if (isBytes(type)) return '$.byteVector';
    if ('element' in passing) {
      const element = this.#writer(passing.element);
      const isNestedOption = passing.kind === 'option' && passing.element.kind === 'option';
      return `$.${passing.kind}(${isNestedOption ? `$.wrapped(${element})` : element})`;
    }
    if (type.kind === 'datatype') return type.module === 'object' ? '$.address' : `$.${type.module}`;
    const { name } = type as Extract<MoveType, { kind: 'primitive' }>;
    return name.startsWith('u') ? `$.unsigned(${name.slice(1)})` : `$.${name}`;
  }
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
