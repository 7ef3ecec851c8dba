import type { Ability, MoveType, Position } from './types.ts';

/** Bytecode has no docs, attributes or positions, so all three are optional. */
export interface Declaration {
  name: string;
  doc?: string;
  /** The note of `#[deprecated]`; empty when it has none. */
  deprecated?: string;
  /** Where the name stands. */
  position?: Position;
}

export interface TypeParameter {
  name?: string;
  phantom: boolean;
  constraints: Ability[];
}

export interface Field extends Declaration {
  type: MoveType;
}

/** Positional fields are named `pos0`, `pos1`… An empty struct has no fields here, though it is one byte in BCS. */
export interface Fields {
  positional: boolean;
  fields: Field[];
}

export interface Variant extends Declaration, Fields {}

interface DatatypeHead extends Declaration {
  abilities: Ability[];
  typeParameters: TypeParameter[];
}

export interface Struct extends DatatypeHead, Fields {
  kind: 'struct';
  /** A native struct has no layout. */
  native?: boolean;
}

export interface Enum extends DatatypeHead {
  kind: 'enum';
  variants: Variant[];
}

export type Datatype = Struct | Enum;

export interface Parameter {
  /** As written, leading underscores included. */
  name?: string;
  type: MoveType;
}

/** Macros, and private functions that are not `entry`, are not in the model. */
export interface MoveFunction extends Declaration {
  visibility: 'public' | 'package' | 'private';
  entry: boolean;
  typeParameters: TypeParameter[];
  /** All of them: `TxContext` and system objects too. */
  parameters: Parameter[];
  returns: MoveType[];
}

/** Integers of every width are `bigint`, addresses are `0x` and 64 hex digits, and vectors (of `u8` too) are arrays. */
export type ConstantValue = boolean | bigint | string | ConstantValue[];

export interface Constant extends Declaration {
  type: MoveType;
  /** Absent when it is no single value, such as the address of a package whose id depends on the network. */
  value?: ConstantValue;
  /** Present on `#[error]` constants. From bytecode, `nameIndexes` has the name's place in the constant pool, by package id. */
  error?: { code?: number; nameIndexes?: Record<string, number> };
}

export interface MoveModule extends Declaration {
  /** The address it is declared under: a name, or `0x` and 64 hex digits. */
  address: string;
  datatypes: Datatype[];
  /** Those that a transaction can call: `public` or `entry`. */
  functions: MoveFunction[];
  /** The other `public(package)` ones, which only `?run` offers. The embedded interface leaves them out. */
  packageFunctions?: MoveFunction[];
  constants: Constant[];
}

/** Recovers what source would say from compiled fields, where an empty struct has a filler and positions have names. */
export function fromCompiledFields(fields: Field[], owner: 'struct' | 'variant'): Fields {
  const [first] = fields;
  const isFiller = first?.name === 'dummy_field' && first.type.kind === 'primitive' && first.type.name === 'bool';
  if (owner === 'struct' && isFiller && fields.length === 1) return { positional: false, fields: [] };
  return { positional: first !== undefined && fields.every(({ name }, index) => name === `pos${index}`), fields };
}
