import type { TypeParameter } from '../model/module.ts';
import type { DatatypeRef, MoveType } from '../model/types.ts';
import { type ModuleContext, SPECIAL_TYPES } from './context.ts';
import { typeParameterName } from './docs.ts';
import type { Imports } from './imports.ts';
import { quote } from './output.ts';

/** Writes the Move types of one declaration as the runtime's layouts. */
export class LayoutSyntax {
  readonly #context: ModuleContext;
  readonly #imports: Imports;
  readonly #typeParameters: TypeParameter[];

  constructor(context: ModuleContext, imports: Imports, typeParameters: TypeParameter[]) {
    this.#context = context;
    this.#imports = imports;
    this.#typeParameters = typeParameters;
  }

  of(type: MoveType): string {
    switch (type.kind) {
      case 'primitive':
        return quote(type.name);
      case 'parameter':
        return `/* ${typeParameterName(this.#typeParameters, type.index)} */ ${type.index}`;
      case 'reference':
        return this.of(type.target);
      case 'vector':
        return `["vector", ${this.of(type.element)}]`;
      case 'datatype':
        return this.#datatype(type);
    }
  }

  #datatype(type: DatatypeRef): string {
    const definition = this.#context.definition(type);
    const special = SPECIAL_TYPES.get(definition.fullName);
    if (special && type.typeArguments.length === 0) return quote(special);
    const namespace = special || this.#context.isOwn(definition) ? '' : `${this.#imports.of(definition.owner)}.`;
    const head = special ? quote(special) : `${namespace}$${type.name}`;
    return `[${[head, ...type.typeArguments.map((argument) => this.of(argument))].join(', ')}]`;
  }
}
