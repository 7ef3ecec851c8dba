import type { MoveModule, TypeParameter } from '../model/module.ts';
import { isBytes, type MoveType, type Primitive } from '../model/types.ts';
import { type Definition, type ModuleContext, OPTION, SPECIAL_TYPES } from './context.ts';
import { angled, quote } from './output.ts';
import { innermost, type Passing } from './passing.ts';

const PRIMITIVE_VALUES: Record<Primitive, string> = {
  bool: 'boolean',
  u8: 'number',
  u16: 'number',
  u32: 'number',
  u64: 'bigint',
  u128: 'bigint',
  u256: 'bigint',
  address: 'string',
  signer: 'string',
};

/** Writes the Move types of one module as TypeScript. `names` are those of the type parameters in scope. */
export class TypeSyntax {
  readonly #context: ModuleContext;
  readonly #declared: Set<string>;

  constructor(module: MoveModule, context: ModuleContext) {
    this.#context = context;
    this.#declared = new Set(module.datatypes.map(({ name }) => name));
  }

  /** A type parameter must not hide a type of the module, or be a keyword such as `string`. */
  names(parameters: TypeParameter[]): string[] {
    return parameters.map(({ name }, index) => {
      const wanted = name ?? `T${index}`;
      const isFree = /^[A-Z]\w*$/.test(wanted) && !this.#declared.has(wanted);
      const isRepeated = name !== undefined && parameters.findIndex((other) => other.name === name) < index;
      return isFree && !isRepeated ? wanted : `$${index}`;
    });
  }

  /** The decoded value, where the type parameters stand for type arguments: in a function or a generic type's value. */
  value(type: MoveType, names: string[]): string {
    return this.#value(type, names, (name) => `$.ValueOf<${name}>`);
  }

  /** The decoded value, where the type parameters stand for values already: in the declaration of a type's shape. */
  shape(type: MoveType, names: string[]): string {
    return this.#value(type, names, (name) => name);
  }

  #value(type: MoveType, names: string[], parameterValue: (name: string) => string): string {
    switch (type.kind) {
      case 'primitive':
        return PRIMITIVE_VALUES[type.name];
      case 'parameter':
        return parameterValue(`${names[type.index]}`);
      case 'reference':
        return this.#value(type.target, names, parameterValue);
      case 'vector': {
        if (isBytes(type)) return '$.Bytes';
        const element = this.#value(type.element, names, parameterValue);
        return type.element.kind === 'parameter' ? `$.VectorOf<${element}>` : `${element}[]`;
      }
      case 'datatype': {
        const definition = this.#context.definition(type);
        if (definition.fullName === OPTION)
          return `$.Option<${this.#value(type.typeArguments[0]!, names, parameterValue)}>`;
        if (SPECIAL_TYPES.has(definition.fullName)) return 'string';
        const { typeParameters } = definition.head;
        const name = this.#qualifiedName(definition, type.name);
        if (typeParameters.every(isPhantom)) return name;
        const values = type.typeArguments.map((argument, index) =>
          typeParameters[index]?.phantom ? 'unknown' : this.#value(argument, names, parameterValue),
        );
        return name + angled(values);
      }
    }
  }

  /** The Move type as the type checker compares it. */
  tag(type: MoveType, names: string[]): string {
    switch (type.kind) {
      case 'primitive':
        return `"${type.name}"`;
      case 'parameter':
        return `$.TagOf<${names[type.index]}>`;
      case 'reference':
        return this.tag(type.target, names);
      case 'vector':
        return `["vector", ${this.tag(type.element, names)}]`;
      case 'datatype': {
        const head = quote(this.#context.definition(type).fullName);
        if (type.typeArguments.length === 0) return head;
        return `[${head}, ${type.typeArguments.map((argument) => this.tag(argument, names)).join(', ')}]`;
      }
    }
  }

  /** What a parameter takes, or an element of one. Only bytes inside a vector may be mixed with results. */
  accepted(passing: Passing, names: string[], place: 'parameter' | 'element' = 'parameter'): string {
    const { type } = passing;
    const tag = this.tag(type, names);
    const core = innermost(passing);
    if (passing.kind === 'vector' && (!isBytes(type) || place === 'element')) {
      const bytes = passing.element.kind === 'generic' || isBytes(type) ? ' | $.Bytes' : '';
      const element = this.accepted(passing.element, names, 'element');
      return `readonly (${element})[]${bytes} | $.${core === 'pure' ? `Pure<never, ${tag}>` : `Arg<${tag}>`}`;
    }
    if (core === 'pure') {
      const value = this.value(type, names);
      const input = value === 'bigint' ? '$.Integer' : passing.kind === 'pure' ? value : `$.Input<${value}>`;
      return `$.Pure<${input}, ${tag}>`;
    }
    if (passing.kind === 'option') return `${this.accepted(passing.element, names)} | null | $.Arg<${tag}>`;
    if (passing.kind === 'object' || passing.kind === 'receiving') return `$.Obj<${tag}>`;
    if (passing.kind === 'coin') return `$.Obj<${tag}> | $.Amount`;
    if (passing.kind === 'balance') return `$.Arg<${tag}> | $.Amount`;
    return type.kind === 'parameter' ? `$.Generic<${names[type.index]}>` : `$.Arg<${tag}>`;
  }

  #qualifiedName(definition: Definition, name: string): string {
    if (this.#context.isOwn(definition)) return name;
    return `import(${quote(this.#context.specifier(definition.owner))}).${name}`;
  }
}

export function isPhantom({ phantom }: TypeParameter): boolean {
  return phantom;
}

/** The list that declares the type parameters as type arguments: tag strings or generated types. */
export function typeArgumentDeclarations(parameters: TypeParameter[], names: string[]): string {
  const declarations = parameters.map(({ constraints }, index) => {
    const abilities = constraints.length > 0 ? `<${union(constraints)}>` : '';
    return `const ${names[index]} extends $.TypeArgument${abilities}`;
  });
  return angled(declarations);
}

export function union(words: readonly string[]): string {
  return words.map(quote).join(' | ') || 'never';
}
