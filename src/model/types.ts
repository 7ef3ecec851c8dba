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

export function primitive(name: Primitive): MoveType {
  return { kind: 'primitive', name };
}

/** Puts type arguments in the places of type parameters. */
export function instantiate(type: MoveType, typeArguments: MoveType[]): MoveType {
  switch (type.kind) {
    case 'primitive':
      return type;
    case 'parameter':
      return typeArguments[type.index] ?? type;
    case 'vector':
      return { ...type, element: instantiate(type.element, typeArguments) };
    case 'reference':
      return { ...type, target: instantiate(type.target, typeArguments) };
    case 'datatype':
      return { ...type, typeArguments: type.typeArguments.map((argument) => instantiate(argument, typeArguments)) };
  }
}

/** The type, and every type inside it. */
export function partsOf(type: MoveType): MoveType[] {
  if (type.kind === 'vector') return [type, ...partsOf(type.element)];
  if (type.kind === 'reference') return [type, ...partsOf(type.target)];
  return type.kind === 'datatype' ? [type, ...type.typeArguments.flatMap(partsOf)] : [type];
}

export function dereferenced(type: MoveType): MoveType {
  return type.kind === 'reference' ? type.target : type;
}
