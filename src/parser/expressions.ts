import { isDeepStrictEqual } from 'node:util';
import type { ConstantValue } from '../model/module.ts';
import { isAddress } from '../model/package.ts';
import { type MoveType, type Primitive, primitive } from '../model/types.ts';
import { Lexer } from './lexer.ts';
import { readAddress, readInteger, readString } from './literals.ts';
import { readPath, readType } from './parse-types.ts';
import type { Scope } from './scope.ts';
import type { MemberRef } from './syntax.ts';

/** A literal takes its width from its surroundings, so an expression is evaluated only once that is known. */
export interface Expression {
  /** Absent when only the surroundings can tell. */
  type: MoveType | undefined;
  evaluate(type: MoveType): ConstantValue;
}

export interface ExpressionContext {
  scope: Scope;
  constant(member: MemberRef, offset: number): Expression;
  address(name: string): string;
  /** Leaves the constant without a value, and so without a binding. */
  giveUp(): never;
}

const MAX_OPERATORS = 512;

const BOOL = primitive('bool');
const U8 = primitive('u8');
const U64 = primitive('u64');
const ADDRESS = primitive('address');
const BYTES: MoveType = { kind: 'vector', element: U8 };

/** From the loosest, at 1, to the tightest. */
const PRECEDENCE = new Map(
  ['||', '&&', '== != < > <= >=', 'as', '|', '^', '&', '<< >>', '+ -', '* / %'].flatMap((operators, level) =>
    operators.split(' ').map((operator) => [operator, level + 1] as const),
  ),
);

const ARITHMETIC: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

const COMPARISONS: Record<string, (a: ConstantValue, b: ConstantValue) => boolean> = {
  '==': (a, b) => isDeepStrictEqual(a, b),
  '!=': (a, b) => !isDeepStrictEqual(a, b),
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

/** Parses the constant expression at `offset`. */
export function parseExpression(context: ExpressionContext, offset: number): Expression {
  const parser = new ExpressionParser(context, offset);
  const expression = parser.expression();
  if (!parser.lexer.is(';')) throw parser.lexer.unexpected("an operator or ';'");
  return expression;
}

class ExpressionParser {
  readonly lexer: Lexer;
  readonly #context: ExpressionContext;
  /** How many operators wait for their evaluation, which recurses through each. */
  #operators = 0;

  constructor(context: ExpressionContext, offset: number) {
    this.lexer = new Lexer(context.scope.source, offset);
    this.#context = context;
  }

  expression(): Expression {
    return this.#binary(1);
  }

  /** Reads operators for as long as their precedence is `lowest` or higher. */
  #binary(lowest: number): Expression {
    const { lexer } = this;
    const outerOperators = this.#operators;
    let left = lexer.nested(() => this.#term());
    for (;;) {
      const offset = lexer.start;
      // The lexer gives one character at a time, as `>>` may also close two lists of type arguments.
      const pair = lexer.source.text.slice(offset, offset + 2);
      const operator = lexer.kind === 'symbol' && PRECEDENCE.has(pair) ? pair : lexer.value;
      const level = PRECEDENCE.get(operator) ?? 0;
      if (level < lowest) break;
      if (++this.#operators > MAX_OPERATORS) {
        throw lexer.source.error(offset, `This expression has more than ${MAX_OPERATORS} operators. Split it.`);
      }
      while (lexer.start < offset + operator.length && !lexer.atEnd()) lexer.advance();
      left =
        operator === 'as' ? this.#cast(left, offset) : this.#operation(operator, left, this.#binary(level + 1), offset);
    }
    this.#operators = outerOperators;
    return left;
  }

  #term(): Expression {
    const { lexer } = this;
    const offset = lexer.start;
    if (lexer.accept('(')) {
      const inner = this.expression();
      const annotated = lexer.accept(':') ? this.#typed(this.#type(), offset, inner.evaluate) : inner;
      lexer.expect(')');
      return annotated;
    }
    if (lexer.is('{')) return this.#block();
    if (lexer.accept('!')) {
      const operand = lexer.nested(() => this.#term());
      return this.#typed(BOOL, offset, () => !operand.evaluate(BOOL));
    }
    if (lexer.accept('@')) {
      const address = readAddress(lexer, 'an address');
      return this.#typed(ADDRESS, offset, () => (isAddress(address) ? address : this.#context.address(address)));
    }
    if (lexer.kind === 'string') {
      const bytes = readString(lexer);
      return this.#typed(BYTES, offset, () => Array.from(bytes, BigInt));
    }
    if (lexer.is('true') || lexer.is('false')) {
      const value = lexer.advance() === 'true';
      return this.#typed(BOOL, offset, () => value);
    }
    if (lexer.accept('vector')) return this.#vector(offset);
    if (lexer.kind === 'number' && !lexer.source.text.startsWith('::', offset + lexer.value.length)) {
      const { value, type } = readInteger(lexer);
      return this.#typed(type && primitive(type), offset, (expected) => this.#fitted(value, expected, offset));
    }
    if (!lexer.accept('copy')) lexer.accept('move');
    const member = this.#context.scope.member(readPath(lexer, 'a value'), 'constant');
    const { type, evaluate } = this.#context.constant(member, offset);
    return this.#typed(type, offset, evaluate);
  }

  /** A block in a constant has no `let`, so only its last expression counts. */
  #block(): Expression {
    const { lexer } = this;
    const ahead = new Lexer(lexer.source, lexer.start + 1);
    let lastStart = ahead.start;
    let hasAliases = false;
    while (!ahead.is('}') && !ahead.atEnd()) {
      hasAliases ||= ahead.is('use');
      if (ahead.is('{')) ahead.skipBlock();
      else if (ahead.accept(';')) lastStart = ahead.start;
      else ahead.advance();
    }
    if (hasAliases) {
      lexer.skipBlock();
      return { type: undefined, evaluate: this.#context.giveUp };
    }
    while (lexer.start < lastStart) lexer.advance();
    const last = this.expression();
    lexer.expect('}');
    return last;
  }

  #vector(offset: number): Expression {
    const { lexer } = this;
    const [annotated] = lexer.accept('<') ? lexer.list('>', () => this.#type()) : [];
    lexer.expect('[');
    const elements = lexer.list(']', () => this.expression());
    const element = annotated ?? elements.find(({ type }) => type)?.type;
    return this.#typed(element && { kind: 'vector', element }, offset, (type) => {
      // Two untyped vectors that are compared get the default type, u64, which then is their elements'.
      const elementType = type.kind === 'vector' ? type.element : type === U64 ? U64 : undefined;
      if (!elementType) throw this.#mismatch(offset);
      return elements.map(({ evaluate }) => evaluate(elementType));
    });
  }

  #cast(operand: Expression, offset: number): Expression {
    // Read as a bare name: in `a as u8 < b`, the `<` opens no type arguments.
    const type = primitive(this.lexer.name('an integer type') as Primitive);
    const from = operand.type ?? U64;
    return this.#typed(type, offset, () => this.#fitted(this.#integer(operand, from, offset), type, offset));
  }

  #operation(operator: string, left: Expression, right: Expression, offset: number): Expression {
    if (operator === '&&') return this.#typed(BOOL, offset, () => left.evaluate(BOOL) && right.evaluate(BOOL));
    if (operator === '||') return this.#typed(BOOL, offset, () => left.evaluate(BOOL) || right.evaluate(BOOL));
    const compare = COMPARISONS[operator];
    if (compare) {
      const type = left.type ?? right.type ?? U64;
      return this.#typed(BOOL, offset, () => compare(left.evaluate(type), right.evaluate(type)));
    }
    const calculate = ARITHMETIC[operator];
    if (calculate) {
      return this.#typed(left.type ?? right.type, offset, (type) => {
        const [a, b] = [this.#integer(left, type, offset), this.#integer(right, type, offset)];
        if (b === 0n && '/%'.includes(operator)) throw this.lexer.source.error(offset, 'This divides by zero.');
        return this.#fitted(calculate(a, b), type, offset);
      });
    }
    return this.#typed(left.type, offset, (type) => {
      const [value, shift] = [this.#integer(left, type, offset), this.#integer(right, U8, offset)];
      const bits = this.#bitsOf(type, offset);
      if (shift >= bits) throw this.lexer.source.error(offset, `A u${bits} cannot be shifted by ${shift} bits.`);
      return operator === '<<' ? BigInt.asUintN(bits, value << shift) : value >> shift;
    });
  }

  #type(): MoveType {
    return this.#context.scope.valueType(readType(this.lexer), []);
  }

  #typed(type: MoveType | undefined, offset: number, evaluate: Expression['evaluate']): Expression {
    if (!type) return { type, evaluate };
    return {
      type,
      evaluate: (expected) => {
        if (!isDeepStrictEqual(type, expected)) throw this.#mismatch(offset);
        return evaluate(expected);
      },
    };
  }

  #integer(expression: Expression, type: MoveType, offset: number): bigint {
    const value = expression.evaluate(type);
    if (typeof value !== 'bigint') throw this.#mismatch(offset);
    return value;
  }

  #fitted(value: bigint, type: MoveType, offset: number): bigint {
    const bits = this.#bitsOf(type, offset);
    if (BigInt.asUintN(bits, value) === value) return value;
    throw this.lexer.source.error(offset, `${value} does not fit in a u${bits}.`);
  }

  #bitsOf(type: MoveType, offset: number): number {
    if (type.kind !== 'primitive' || !/^u(8|16|32|64|128|256)$/.test(type.name)) throw this.#mismatch(offset);
    return Number(type.name.slice(1));
  }

  #mismatch(offset: number): Error {
    return this.lexer.source.error(offset, 'This value does not have the type that its place needs.');
  }
}
