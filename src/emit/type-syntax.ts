import type { MoveModule, TypeParameter } from '../model/module.ts';
import { isBytes, type MoveType } from '../model/types.ts';
import { type Context, fullName, OPTION, SPECIAL_TYPES } from './context.ts';
import { angled } from './docs.ts';
import { quote } from './output.ts';
import { innermost, type Passing } from './passing.ts';

/** Writes Move types as TypeScript, within one declaration. */
export class TypeSyntax {
  /** The TypeScript names of the declaration's type parameters. */
  readonly names: string[];
  readonly #module: MoveModule;
  readonly #parameters: TypeParameter[];
  readonly #context: Context;

  constructor(module: MoveModule, parameters: TypeParameter[], context: Context) {
    this.#module = module;
    this.#parameters = parameters;
    this.#context = context;
    // A type parameter must not hide a type of the module, or be a keyword such as `string`.
    this.names = parameters.map(({ name }, index) => {
      const wanted = name ?? `T${index}`;
      const isFree = /^[A-Z]\w*$/.test(wanted) && !module.datatypes.some((datatype) => datatype.name === wanted);
      const isRepeated = name !== undefined && parameters.findIndex((other) => other.name === name) < index;
      return isFree && !isRepeated ? wanted : `$${index}`;
    });
  }

  /** The list that declares the type parameters as type arguments: tag strings or generated types. */
  declaration(): string {
    return angled(
      this.#parameters.map(
        ({ constraints }, index) =>
          `const ${this.names[index]} extends $.TypeArgument${angled(constraints.length > 0 ? [union(constraints)] : [])}`,
      ),
    );
  }

  /** The decoded value. `parameter` turns a type parameter's name into its value's type. */
  value(type: MoveType, parameter: (name: string) => string = (name) => `$.ValueOf<${name}>`): string {
    switch (type.kind) {
      case 'primitive':
        if (type.name === 'bool') return 'boolean';
        if (!type.name.startsWith('u')) return 'string';
        return Number(type.name.slice(1)) > 32 ? 'bigint' : 'number';
      case 'parameter':
        return parameter(this.names[type.index]!);
      case 'reference':
        return this.value(type.target, parameter);
      case 'vector': {
        if (isBytes(type)) return '$.Bytes';
        const element = this.value(type.element, parameter);
        return type.element.kind === 'parameter' ? `$.VectorOf<${element}>` : `${element}[]`;
      }
      case 'datatype': {
        const name = fullName(type, this.#context);
        if (name === OPTION) return `$.Option<${this.value(type.typeArguments[0]!, parameter)}>`;
        if (SPECIAL_TYPES.has(name)) return 'string';
        const { typeParameters } = this.#context.datatype(type);
        const values = type.typeArguments.map((argument, index) =>
          typeParameters[index]!.phantom ? 'unknown' : this.value(argument, parameter),
        );
        const isOwn = type.package === this.#context.package && type.module === this.#module.name;
        const specifier = this.#context.specifier({ kind: 'module', package: type.package, module: type.module });
        const owner = isOwn ? '' : `import(${quote(specifier)}).`;
        return owner + type.name + angled(typeParameters.every(({ phantom }) => phantom) ? [] : values);
      }
    }
  }

  /** The Move type as the type checker compares it. */
  tag(type: MoveType): string {
    switch (type.kind) {
      case 'primitive':
        return `"${type.name}"`;
      case 'parameter':
        return `$.TagOf<${this.names[type.index]}>`;
      case 'reference':
        return this.tag(type.target);
      case 'vector':
        return `["vector", ${this.tag(type.element)}]`;
      case 'datatype': {
        const parts = [
          quote(fullName(type, this.#context)),
          ...type.typeArguments.map((argument) => this.tag(argument)),
        ];
        return parts.length === 1 ? parts[0]! : `[${parts.join(', ')}]`;
      }
    }
  }

  /** What a parameter takes. */
  accepted(passing: Passing): string {
    const { type } = passing;
    const tag = this.tag(type);
    const core = innermost(passing);
    if (passing.kind === 'vector' && !isBytes(type)) {
      const bytes = passing.element.kind === 'generic' ? ' | $.Bytes' : '';
      return `readonly (${this.accepted(passing.element)})[]${bytes} | $.${core === 'pure' ? `Pure<never, ${tag}>` : `Arg<${tag}>`}`;
    }
    if (core === 'pure') {
      const value = this.value(type);
      const input = value === 'bigint' ? '$.Integer' : /^\w+$/.test(value) ? value : `$.Input<${value}>`;
      return `$.Pure<${input}, ${tag}>`;
    }
    if (passing.kind === 'option') return `${this.accepted(passing.element)} | null | $.Arg<${tag}>`;
    if (passing.kind === 'object') return `$.Obj<${tag}>`;
    return type.kind === 'parameter' ? `$.Generic<${this.names[type.index]}>` : `$.Arg<${tag}>`;
  }
}

export function union(words: readonly string[]): string {
  return words.map(quote).join(' | ') || 'never';
}
