import { MoveError } from '../model/error.ts';
import type { Constant, ConstantValue } from '../model/module.ts';
import type { MoveType } from '../model/types.ts';
import { type ExpressionContext, parseExpression } from './expressions.ts';
import type { Scope } from './scope.ts';
import type { ConstantSyntax } from './syntax.ts';

const MAX_ELEMENTS = 1_000_000;

/** Ends the evaluation of a constant that is valid, but has no single value. */
class NoSingleValue extends Error {}

/** Ends an evaluation until another constant has its value. */
class Needs extends Error {
  readonly entry: Entry;

  constructor(entry: Entry) {
    super();
    this.entry = entry;
  }
}

interface Entry {
  scope: Scope;
  syntax: ConstantSyntax;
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
    const stack = [first];
    const waiting = new Set([first.syntax]);
    for (let entry = stack.at(-1); entry; entry = stack.at(-1)) {
      try {
        if (!this.#values.has(entry.syntax)) this.#values.set(entry.syntax, this.#evaluate(entry));
        stack.pop();
      } catch (error) {
        if (error instanceof NoSingleValue) this.#values.set(entry.syntax, undefined);
        else if (!(error instanceof Needs)) throw error;
        else if (waiting.has(error.entry.syntax)) throw faultIn(entry, 'is defined in terms of itself');
        else {
          stack.push(error.entry);
          waiting.add(error.entry.syntax);
        }
      }
    }
  }

  #evaluate(entry: Entry): ConstantValue {
    const value = parseExpression(this.#contextOf(entry.scope), entry.syntax.valueOffset).evaluate(typeOf(entry));
    if (!hasShapeOf(value, typeOf(entry), { elements: 0 })) {
      throw faultIn(entry, `does not have its declared type, or has more than ${MAX_ELEMENTS} elements`);
    }
    return value;
  }

  #contextOf(scope: Scope): ExpressionContext {
    return {
      scope,
      giveUp,
      address: (name) => this.#surroundings.addressValue(name) ?? giveUp(),
      constant: ({ module, name }, offset) => {
        const owner = module === scope.module.head.name ? scope : this.#surroundings.scopeOf(module);
        const syntax = owner && this.#constantsOf(owner).get(name);
        if (!owner || !syntax) throw scope.source.error(offset, `The module "${module}" has no constant "${name}".`);
        const entry = { scope: owner, syntax };
        return {
          type: typeOf(entry),
          evaluate: () => {
            if (!this.#values.has(syntax)) throw new Needs(entry);
            return this.#values.get(syntax) ?? giveUp();
          },
        };
      },
    };
  }

  #constantsOf(scope: Scope): Map<string, ConstantSyntax> {
    const constants = this.#byName.get(scope) ?? new Map(scope.module.constants.map((c) => [c.head.name, c]));
    this.#byName.set(scope, constants);
    return constants;
  }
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
