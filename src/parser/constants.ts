import { MoveError } from '../model/error.ts';
import type { Constant, ConstantValue } from '../model/module.ts';
import type { MoveType } from '../model/types.ts';
import { type Expression, type ExpressionContext, parseExpression } from './expressions.ts';
import type { Scope } from './scope.ts';
import type { ConstantSyntax } from './syntax.ts';

const MAX_ELEMENTS = 1_000_000;

/** Ends the evaluation of a constant that is valid, but has no single value. */
class NoSingleValue extends Error {}

interface Entry {
  scope: Scope;
  syntax: ConstantSyntax;
}

/** A constant whose expression has been parsed, with the constants that it names. */
interface Pending {
  entry: Entry;
  expression: Expression;
  operands: Entry[];
}

export interface ConstantSurroundings {
  /** Another module of the same package. */
  scopeOf(module: string): Scope | undefined;
  /** The value of a named address, if it is the same on every network. */
  addressValue(name: string): string | undefined;
}

/** Evaluates constants, each once. */
export class Constants {
  readonly #surroundings: ConstantSurroundings;
  readonly #values = new Map<ConstantSyntax, ConstantValue | undefined>();
  readonly #byName = new Map<Scope, Map<string, ConstantSyntax>>();

  constructor(surroundings: ConstantSurroundings) {
    this.#surroundings = surroundings;
  }

  read(scope: Scope, syntax: ConstantSyntax): Constant {
    const type = typeOf({ scope, syntax });
    this.#settle({ scope, syntax });
    const value = this.#values.get(syntax);
    return {
      ...syntax.head,
      type,
      ...(value !== undefined && { value }),
      ...(syntax.error && { error: syntax.error }),
    };
  }

  /** Works through a stack rather than by recursion, as a chain of constants can be of any length. */
  #settle(first: Entry): void {
    if (this.#values.has(first.syntax)) return;
    const stack = [this.#parse(first)];
    const begun = new Set([first.syntax]);
    for (let pending = stack.at(-1); pending; pending = stack.at(-1)) {
      const needed = pending.operands.pop();
      if (!needed) {
        this.#values.set(pending.entry.syntax, evaluate(pending));
        stack.pop();
      } else if (!this.#values.has(needed.syntax)) {
        if (begun.has(needed.syntax)) throw faultIn(pending.entry, 'is defined in terms of itself');
        begun.add(needed.syntax);
        stack.push(this.#parse(needed));
      }
    }
  }

  #parse(entry: Entry): Pending {
    const operands: Entry[] = [];
    const expression = parseExpression(this.#contextOf(entry.scope, operands), entry.syntax.valueOffset);
    return { entry, expression, operands: operands.reverse() };
  }

  /** Each constant that the expression names is added to `operands`, and must have its value before an evaluation. */
  #contextOf(scope: Scope, operands: Entry[]): ExpressionContext {
    return {
      scope,
      giveUp,
      address: (name) => this.#surroundings.addressValue(name) ?? giveUp(),
      constant: ({ module, name }, offset) => {
        const owner = module === scope.module.head.name ? scope : this.#surroundings.scopeOf(module);
        const syntax = owner && this.#constantsOf(owner).get(name);
        if (!owner || !syntax) throw scope.source.error(offset, `The module "${module}" has no constant "${name}".`);
        const entry = { scope: owner, syntax };
        operands.push(entry);
        return { type: typeOf(entry), evaluate: () => this.#values.get(syntax) ?? giveUp() };
      },
    };
  }

  #constantsOf(scope: Scope): Map<string, ConstantSyntax> {
    const constants =
      this.#byName.get(scope) ?? new Map(scope.module.constants.map((syntax) => [syntax.head.name, syntax]));
    this.#byName.set(scope, constants);
    return constants;
  }
}

/** Gives nothing for a constant that has no single value. */
function evaluate({ entry, expression }: Pending): ConstantValue | undefined {
  const type = typeOf(entry);
  try {
    const value = expression.evaluate(type);
    if (hasShapeOf(value, type, { elements: 0 })) return value;
  } catch (error) {
    if (error instanceof NoSingleValue) return undefined;
    throw error;
  }
  throw faultIn(entry, `does not have its declared type, or has more than ${MAX_ELEMENTS} elements`);
}

function giveUp(): never {
  throw new NoSingleValue();
}

function typeOf(entry: Entry): MoveType {
  const type = entry.scope.valueType(entry.syntax.type, []);
  let innermost = type;
  while (innermost.kind === 'vector') innermost = innermost.element;
  if (innermost.kind === 'primitive' && innermost.name !== 'signer') return type;
  throw faultIn(entry, 'must be a bool, an integer, an address, or a vector of those');
}

function hasShapeOf(value: ConstantValue, type: MoveType, seen: { elements: number }): boolean {
  if (++seen.elements > MAX_ELEMENTS) return false;
  if (type.kind !== 'vector') return !Array.isArray(value);
  return Array.isArray(value) && value.every((element) => hasShapeOf(element, type.element, seen));
}

function faultIn({ syntax: { head } }: Entry, fault: string): MoveError {
  return new MoveError(`The constant "${head.name}" ${fault}.`, { position: head.position });
}
