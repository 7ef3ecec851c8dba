/** The parts of what `deserialize` returns that we read. Numbers are indexes into the table that their name suggests. */
export interface Tables {
  self_module_handle_idx: number;
  identifiers: string[];
  /** 64 hex digits, with no prefix. */
  address_identifiers: string[];
  signatures: Token[][];
  constant_pool: { type_: Token; data: number[] }[];
  module_handles: { address: number; name: number }[];
  datatype_handles: {
    module: number;
    name: number;
    abilities: number;
    type_parameters: { constraints: number; is_phantom: boolean }[];
  }[];
  function_handles: { module: number; name: number; parameters: number; return_: number; type_parameters: number[] }[];
  field_handles: { owner: number; field: number }[];
  variant_handles: VariantRow[];
  struct_defs: StructRow[];
  enum_defs: EnumRow[];
  function_defs: FunctionRow[];
  function_instantiations: InstantiationRow[];
  field_instantiations: InstantiationRow[];
  struct_def_instantiations: InstantiationRow[];
  enum_def_instantiations: InstantiationRow[];
  /** Here `enum_def` is an instantiation. */
  variant_instantiation_handles: VariantRow[];
}

/** `type_parameters` is the signature that holds the type arguments. */
export type InstantiationRow = ({ handle: number } | { def: number }) & { type_parameters: number };

export interface StructRow {
  struct_handle: number;
  field_information: 'Native' | { Declared: FieldRow[] };
}

export interface EnumRow {
  enum_handle: number;
  variants: { variant_name: number; fields: FieldRow[] }[];
}

export interface VariantRow {
  enum_def: number;
  variant: number;
}

export interface FieldRow {
  name: number;
  signature: Token;
}

export interface FunctionRow {
  function: number;
  visibility: 'Public' | 'Friend' | 'Private';
  is_entry: boolean;
  /** A native function has none. */
  code?: CodeRow | null;
}

export interface CodeRow {
  /** The locals that follow the parameters. */
  locals: number;
  code: InstructionRow[];
  jump_tables: { jump_table: { Full: number[] } }[];
}

/** An opcode such as `Add`, or `{ [opcode]: operand }`. */
export type InstructionRow = string | Record<string, number | bigint | (number | bigint)[]>;

/** A string is a primitive, such as `U64`. */
export type Token =
  | string
  | { Vector: Token }
  | { Reference: Token }
  | { MutableReference: Token }
  | { TypeParameter: number }
  | { Datatype: number }
  | { DatatypeInstantiation: [number, Token[]] };

export function rowOf<Row>(table: readonly Row[], index: number): Row {
  const row = table[index];
  if (row === undefined) throw new Error('an index lies outside its table');
  return row;
}
