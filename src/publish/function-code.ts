import type { Tables, Token } from '../chain/tables.ts';
import { SELF } from './interface-changes.ts';

type Instruction = string | Record<string, unknown>;
type Instantiation = { type_parameters: number };

/** The tables that instructions point into. */
export interface CodeTables extends Omit<Tables, 'function_handles' | 'function_defs'> {
  version: number;
  friend_decls: unknown[];
  function_handles: (Tables['function_handles'][number] & { module: number })[];
  function_defs: (Omit<Tables['function_defs'][number], 'code'> & {
    code?: { code: Instruction[]; jump_tables: { head_enum: number; jump_table: unknown }[] } | null;
  })[];
  function_instantiations: (Instantiation & { handle: number })[];
  struct_def_instantiations: (Instantiation & { def: number })[];
  enum_def_instantiations: (Instantiation & { def: number })[];
  field_handles: { owner: number; field: number }[];
  field_instantiations: (Instantiation & { handle: number })[];
  variant_handles: { enum_def: number; variant: number }[];
  variant_instantiation_handles: { enum_def: number; variant: number }[];
}

/** A function with every index replaced by what it names, so that an edit elsewhere in its module leaves it equal. */
export interface FunctionCode {
  /** Its visibility, signature and jump tables. */
  head: string;
  instructions: string[];
  /** The functions of its own package that it calls, as `module::name`. */
  callees: string[];
}

/** Every function of a module, private ones too, by `module::name`. */
export function functionsOf(tables: CodeTables): Map<string, FunctionCode> {
  const names = new Names(tables);
  const isOwn = (name: string): boolean => name.startsWith(`${SELF}::`);
  const pathOf = (name: string): string => name.replace(`${SELF}::`, '');
  return new Map(
    tables.function_defs.map(({ function: handle, visibility, is_entry, code }) => {
      const { parameters, return_, type_parameters } = row(tables.function_handles, handle);
      const jumps = code?.jump_tables.map(({ head_enum, jump_table }) => [names.enum(head_enum), jump_table]);
      const signature = [type_parameters, names.signature(parameters), names.signature(return_)];
      const instructions = (code?.code ?? []).map((instruction) => names.instruction(instruction));
      const called = instructions.flatMap((text) => /^Call(?:Generic)? ([\w:]+)/.exec(text)?.[1] ?? []);
      const head = JSON.stringify([visibility, is_entry, signature, jumps]);
      return [pathOf(names.function(handle)), { head, instructions, callees: called.filter(isOwn).map(pathOf) }];
    }),
  );
}

function row<Row>(table: Row[], index: number): Row {
  const found = table[index];
  if (found === undefined) throw new Error('an index lies outside its table');
  return found;
}

class Names {
  readonly #tables: CodeTables;

  constructor(tables: CodeTables) {
    this.#tables = tables;
  }

  instruction(instruction: Instruction): string {
    if (typeof instruction === 'string') return instruction;
    const [operation = '', operand] = Object.entries(instruction)[0] ?? [];
    return `${operation} ${this.#operand(operation, operand)}`;
  }

  function(index: number): string {
    return this.#member(row(this.#tables.function_handles, index));
  }

  enum(index: number): string {
    return this.#datatype(row(this.#tables.enum_defs, index).enum_handle);
  }

  signature(index: number): string {
    return this.#types(row(this.#tables.signatures, index));
  }

  #operand(operation: string, operand: unknown): string {
    const tables = this.#tables;
    const [index, count] = [operand].flat().map(Number) as [number, number?];
    if (operation.startsWith('Vec')) return `${this.signature(index)} ${count ?? ''}`;
    if (operation.includes('ackVariantGeneric')) {
      const { enum_def, variant } = row(tables.variant_instantiation_handles, index);
      const { def, type_parameters } = row(tables.enum_def_instantiations, enum_def);
      return `${this.enum(def)}${this.signature(type_parameters)} ${variant}`;
    }
    if (operation.includes('ackVariant')) {
      const { enum_def, variant } = row(tables.variant_handles, index);
      return `${this.enum(enum_def)} ${variant}`;
    }
    switch (operation) {
      case 'LdConst': {
        const { type_, data } = row(tables.constant_pool, index);
        return `${this.#type(type_)} ${Buffer.from(data).toString('hex')}`;
      }
      case 'Call':
        return this.function(index);
      case 'CallGeneric': {
        const { handle, type_parameters } = row(tables.function_instantiations, index);
        return this.function(handle) + this.signature(type_parameters);
      }
      case 'Pack':
      case 'Unpack':
        return this.#struct(index);
      case 'PackGeneric':
      case 'UnpackGeneric': {
        const { def, type_parameters } = row(tables.struct_def_instantiations, index);
        return this.#struct(def) + this.signature(type_parameters);
      }
      case 'MutBorrowField':
      case 'ImmBorrowField':
        return this.#field(index);
      case 'MutBorrowFieldGeneric':
      case 'ImmBorrowFieldGeneric': {
        const { handle, type_parameters } = row(tables.field_instantiations, index);
        return this.#field(handle) + this.signature(type_parameters);
      }
      default:
        return `${operand}`;
    }
  }

  #field(index: number): string {
    const { owner, field } = row(this.#tables.field_handles, index);
    return `${this.#struct(owner)}.${field}`;
  }

  #struct(index: number): string {
    return this.#datatype(row(this.#tables.struct_defs, index).struct_handle);
  }

  #datatype(index: number): string {
    return this.#member(row(this.#tables.datatype_handles, index));
  }

  #member({ module, name }: { module: number; name: number }): string {
    const { module_handles, self_module_handle_idx, address_identifiers, identifiers } = this.#tables;
    const handle = row(module_handles, module);
    const isOwn = handle.address === row(module_handles, self_module_handle_idx).address;
    return `${isOwn ? SELF : address_identifiers[handle.address]}::${identifiers[handle.name]}::${identifiers[name]}`;
  }

  #types(tokens: Token[]): string {
    return `<${tokens.map((token) => this.#type(token)).join()}>`;
  }

  #type(token: Token): string {
    if (typeof token === 'string') return token;
    if ('Vector' in token) return `vector<${this.#type(token.Vector)}>`;
    if ('Reference' in token) return `&${this.#type(token.Reference)}`;
    if ('MutableReference' in token) return `&mut ${this.#type(token.MutableReference)}`;
    if ('TypeParameter' in token) return `T${token.TypeParameter}`;
    if ('Datatype' in token) return this.#datatype(token.Datatype);
    return this.#datatype(token.DatatypeInstantiation[0]) + this.#types(token.DatatypeInstantiation[1]);
  }
}
