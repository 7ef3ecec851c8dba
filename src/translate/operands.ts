import type { MoveType } from '../model/types.ts';

export interface Expression {
  code: string;
  /** It has an operator at its top, and needs parentheses inside another. */
  isCompound?: boolean;
}

/** What stands on the VM's stack: JavaScript that has not run yet. It must run once, and before those above it. */
export interface Operand extends Expression {
  type: MoveType;
  /** It gives the same whenever it runs, and may run any number of times. */
  isSettled?: boolean;
  /** The value of an integer literal. */
  literal?: bigint;
  /** For a mutable reference: what it refers to, as something that can be assigned to. */
  place?: string;
}

export function grouped({ code, isCompound }: Expression): string {
  return isCompound ? `(${code})` : code;
}

export function negation(expression: Expression): Expression {
  return { code: `!${grouped(expression)}` };
}

/** The value, or the one that a reference refers to. An immutable reference is its value already. */
export function referent(operand: Operand): Expression {
  return operand.place ? { code: operand.place } : operand;
}

export function isMutableReference(type: MoveType): boolean {
  return type.kind === 'reference' && type.mutable;
}

/** Whether JavaScript copies and compares its values as Move does. */
export function isScalar(type: MoveType): boolean {
  return type.kind === 'primitive' && type.name !== 'signer';
}

/** The operand for a variable, or for an element of one. */
export function held(code: string, type: MoveType): Operand {
  return isMutableReference(type) ? { code, type, place: `${code}[0][${code}[1]]` } : { code, type };
}

/** The same, where nothing can assign to it. */
export function settled(code: string, type: MoveType): Operand {
  return { ...held(code, type), isSettled: true };
}

/** A reference to the element at `index` of an array, which holds a value of the type `target`. */
export function borrowed(array: string, index: number, target: MoveType, { mutable }: { mutable: boolean }): Operand {
  const type: MoveType = { kind: 'reference', mutable, target };
  const place = `${array}[${index}]`;
  return mutable ? { code: `[${array}, ${index}]`, type, place } : { code: place, type };
}

/**
 * The operand stack of one block. Operands nest into larger expressions, which JavaScript runs from left to right, as
 * the VM would. Before a statement is written, those still on the stack are run and kept in constants.
 */
export class Stack {
  readonly statements: string[] = [];
  readonly #newName: () => string;
  #operands: Operand[] = [];

  constructor(newName: () => string) {
    this.#newName = newName;
  }

  push(operands: Operand[]): void {
    this.#operands.push(...operands);
  }

  pop(): Operand {
    const operand = this.#operands.pop();
    if (!operand) throw new Error('it takes from an empty stack');
    return operand;
  }

  /** The top `count` operands, in the order in which they were pushed. */
  popMany(count: number): Operand[] {
    return Array.from({ length: count }, () => this.pop()).reverse();
  }

  write(statement: string): void {
    this.settle();
    this.statements.push(statement);
  }

  /** Runs the code now, and gives the name of the constant that holds its value. */
  keep(code: string): string {
    this.settle();
    return this.#declare(code);
  }

  /** Runs every operand that is on the stack. */
  settle(): void {
    this.#operands = this.#operands.map((operand) =>
      operand.isSettled ? operand : settled(this.#declare(operand.code), operand.type),
    );
  }

  #declare(code: string): string {
    const name = this.#newName();
    this.statements.push(`const ${name} = ${code};`);
    return name;
  }
}
