import type { ModuleId } from '../chain/table-reader.ts';
import type { ConstantValue } from '../model/module.ts';
import type { MoveType, Primitive } from '../model/types.ts';

export type IntegerType = Extract<Primitive, `u${number}`>;

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';

/** How an instruction takes a value, or hands one on. */
export type Access = 'value' | 'immutable' | 'mutable';

export interface Call {
  kind: 'call';
  module: ModuleId;
  name: string;
  typeArguments: MoveType[];
  parameterCount: number;
  returns: MoveType[];
}

/** The instructions that end a block. Targets are offsets in the function. */
export type Exit =
  | { kind: 'return' | 'abort' }
  | { kind: 'jump'; target: number }
  | { kind: 'branch'; ifTrue: number; ifFalse: number }
  | { kind: 'switch'; targets: number[] };

export type VectorStep =
  | { kind: 'vectorPack' | 'vectorUnpack'; element: MoveType; length: number }
  | { kind: 'vectorBorrow'; element: MoveType; mutable: boolean }
  | { kind: 'vectorLength' | 'vectorPush' | 'vectorPop' | 'vectorSwap'; element: MoveType };

/** Every other instruction, with its tables looked up and its type arguments applied. */
export type Step =
  | { kind: 'nothing' | 'discard' | 'read' | 'write' | 'freeze' | 'not' }
  | { kind: 'load'; type: MoveType; value: ConstantValue }
  | { kind: 'copyLocal' | 'moveLocal' | 'storeLocal'; local: number }
  | { kind: 'borrowLocal'; local: number; mutable: boolean }
  | { kind: 'borrowField'; index: number; type: MoveType; mutable: boolean }
  | { kind: 'cast'; to: IntegerType }
  | { kind: 'arithmetic'; operator: Arithmetic }
  | { kind: 'order'; operator: '<' | '>' | '<=' | '>=' }
  | { kind: 'equality'; operator: '===' | '!==' }
  | { kind: 'logic'; operator: '&&' | '||' }
  /** Only a variant has a `tag`. */
  | { kind: 'pack'; type: MoveType; fields: MoveType[]; tag?: number }
  | { kind: 'unpack'; access: Access; fields: MoveType[]; tag?: number }
  | VectorStep
  | Call;

export type Instruction = Step | Exit;

export interface FunctionCode {
  parameters: MoveType[];
  returns: MoveType[];
  /** The parameters come first. */
  locals: MoveType[];
  /** A native function has none. */
  instructions: Instruction[] | undefined;
}

export function isExit(instruction: Instruction): instruction is Exit {
  return ['return', 'abort', 'jump', 'branch', 'switch'].includes(instruction.kind);
}
