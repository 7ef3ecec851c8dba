import { type MoveType, primitive } from '../model/types.ts';
import type { Arithmetic, IntegerType } from './instructions.ts';
import { type Expression, grouped, type Operand } from './operands.ts';

/** Up to this width an integer is a number, and above it a bigint. */
const NARROW_BITS = 32;

export function bitsOf(type: MoveType): number {
  if (type.kind !== 'primitive' || !type.name.startsWith('u')) throw new Error('it calculates with what is no integer');
  return Number(type.name.slice(1));
}

export function isWide(type: MoveType): boolean {
  return bitsOf(type) > NARROW_BITS;
}

export function integerLiteral(value: bigint, type: MoveType): string {
  return isWide(type) ? `${value}n` : `${value}`;
}

export function arithmetic(operator: Arithmetic, left: Operand, right: Operand): Operand {
  return { ...calculate(operator, left, right), type: left.type };
}

function calculate(operator: Arithmetic, left: Operand, right: Operand): Expression {
  const bits = bitsOf(left.type);
  const wide = isWide(left.type);
  const applied = (other: string, spelling: string = operator): Expression => ({
    code: `${grouped(left)} ${spelling} ${other}`,
    isCompound: true,
  });
  // JavaScript's `/` on numbers keeps the fraction, and its operators on bits give a signed result.
  const unsigned = (result: Expression): Expression =>
    wide ? result : { code: `${grouped(result)} >>> 0`, isCompound: true };
  switch (operator) {
    case '+':
    case '*':
      // The product of two u32 may be inexact, but only far above the limit.
      return { code: `$.u${bits}(${applied(grouped(right)).code}, $at)` };
    case '-':
      return { code: `$.difference(${applied(grouped(right)).code}, $at)` };
    case '/':
      return unsigned(applied(divisor(right)));
    case '%':
      return applied(divisor(right));
    case '&':
    case '|':
    case '^':
      return unsigned(applied(grouped(right)));
    case '>>':
      return applied(distance(right, left.type), wide ? '>>' : '>>>');
    case '<<': {
      const shifted = applied(distance(right, left.type));
      if (bits === NARROW_BITS) return unsigned(shifted);
      // The bits that do not fit are dropped.
      return { code: `${grouped(shifted)} & 0x${'f'.repeat(bits / 4)}${wide ? 'n' : ''}`, isCompound: true };
    }
  }
}

function divisor({ code, literal }: Operand): string {
  return literal ? code : `$.divisor(${code}, $at)`;
}

/** The u8 that a shift takes, as an integer of the same kind as what is shifted. */
function distance({ code, literal }: Operand, shifted: MoveType): string {
  const bits = bitsOf(shifted);
  if (literal !== undefined && literal < bits) return integerLiteral(literal, shifted);
  const checked = `$.distance(${code}, ${bits}, $at)`;
  return isWide(shifted) ? `$.toBigInt(${checked})` : checked;
}

export function cast(operand: Operand, to: IntegerType): Operand {
  const type = primitive(to);
  let converted: Expression = { code: operand.code, isCompound: operand.isCompound ?? false };
  // A bigint that a number cannot hold exactly is still too large after the conversion.
  if (isWide(type) !== isWide(operand.type))
    converted = { code: `$.${isWide(type) ? 'toBigInt' : 'toNumber'}(${operand.code})` };
  return bitsOf(type) >= bitsOf(operand.type)
    ? { ...converted, type }
    : { code: `$.${to}(${converted.code}, $at)`, type };
}
