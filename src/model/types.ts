export type Primitive = 'bool' | 'u8' | 'u16' | 'u32' | 'u64' | 'u128' | 'u256' | 'address' | 'signer';

/** In the order of their bits in bytecode, which is also the model's. */
export const ABILITIES = ['copy', 'drop', 'store', 'key'] as const;

export type Ability = (typeof ABILITIES)[number];

/** A place in a file. `line` counts from 1; `column` counts UTF-16 units from 0. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

export interface DatatypeRef {
  kind: 'datatype';
  /** An address name, or `0x` and 64 hex digits. The project's linker finds the package. */
  package: string;
  module: string;
  name: string;
  typeArguments: MoveType[];
  position?: Position;
}

export type MoveType =
  | { kind: 'primitive'; name: Primitive }
  | { kind: 'vector'; element: MoveType }
  | { kind: 'parameter'; index: number }
  | { kind: 'reference'; mutable: boolean; target: MoveType }
  | DatatypeRef;

export function isBytes(type: MoveType): boolean {
  return type.kind === 'vector' && type.element.kind === 'primitive' && type.element.name === 'u8';
}
