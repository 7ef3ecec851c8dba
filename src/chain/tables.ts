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
  function_handles: { name: number; parameters: number; return_: number; type_parameters: number[] }[];
  struct_defs: { struct_handle: number; field_information: 'Native' | { Declared: FieldRow[] } }[];
  enum_defs: { enum_handle: number; variants: { variant_name: number; fields: FieldRow[] }[] }[];
  function_defs: {
    function: number;
    visibility: 'Public' | 'Friend' | 'Private';
    is_entry: boolean;
    code?: { code: (string | { LdU64?: bigint | number })[] } | null;
  }[];
}

export interface FieldRow {
  name: number;
  signature: Token;
}

/** A string is a primitive, such as `U64`. */
export type Token =
  | string
  | { Vector: Token }
  | { Reference: Token }
  | { MutableReference: Token }
  | { TypeParameter: number }
  | { Datatype: number }
  | { DatatypeInstantiation: [number, Token[]] };
