import type { Argument } from '@mysten/sui/transactions';
import type { Layout } from '../codec/layout.ts';
import { describe, refuse } from '../codec/write.ts';
import type { AddArgument, MoveCall, Site } from './site.ts';
import type { TransactionState } from './transaction-state.ts';

/** What is known of a command's result. It is kept on the result itself, where every copy of the runtime finds it. */
export interface Origin {
  /** Of the transaction that it belongs to. */
  state: TransactionState;
  /** These three are known for what a binding added. Type parameters in `type` are the `typeArguments`. */
  type?: Layout | undefined;
  typeArguments?: Layout[];
  call?: MoveCall;
}

export function originOf(argument: object): Origin | undefined {
  return (argument as { $moveOrigin?: Origin }).$moveOrigin;
}

export function withOrigin<Result extends object>(argument: Result, origin: Origin): Result {
  // The SDK's results are proxies that refuse an assignment.
  Reflect.defineProperty(argument, '$moveOrigin', { value: origin });
  return argument;
}

const KINDS = ['Input', 'Result', 'NestedResult', 'GasCoin'];

function kindOf(value: unknown): string | undefined {
  return KINDS.find((kind) => Object.hasOwn(Object(value), kind));
}

/** Whether the value stands for something in the transaction, rather than being a plain value. */
export function isArgument(value: unknown): boolean {
  return typeof value === 'function' || !!kindOf(value);
}

export function commandIndexOf(argument: object): number | undefined {
  const { Result, NestedResult } = argument as { Result?: number; NestedResult?: number[] };
  return Result ?? NestedResult?.[0];
}

/** Takes only what is in the transaction already, or adds itself to it: a value that has no bytes and no id. */
export function result(value: unknown, path: string): AddArgument {
  if (!isArgument(value)) refuse(path, 'the result of a call', value);
  return (site) => {
    const { tx, state } = site;
    let argument = value as object;
    let isRemembered = false;
    const isOutsider = state.isPrivate && typeof value !== 'function' && kindOf(value) !== 'GasCoin';
    while (typeof argument === 'function') {
      state.isPrivate &&= 'returns' in argument;
      const before = isIntentThunk(argument) && tx.getData().commands;
      argument = tx.add(argument as () => Argument);
      // Having added nothing, it is right only if this transaction holds its intent already.
      isRemembered =
        before && before.length === tx.getData().commands.length && !before[commandIndexOf(argument)!]?.$Intent;
    }
    if (!isArgument(argument)) refuse(path, 'the result of a call', argument);
    const origin = originOf(argument);
    if (isOutsider || (origin ? isForeign(site, argument, origin) : isRemembered))
      throw new TypeError(
        `${path} belongs to another transaction. Make a new one for each, of coinWithBalance too, or pass { balance }.`,
      );
    withOrigin(argument, { state });
    // A result is a proxy, which the SDK's plugins cannot rewrite.
    return withOrigin({ ...argument, $kind: kindOf(argument) } as Argument, origin ?? { state });
  };
}

/**
 * The SDK's thunks for intents, such as `coinWithBalance`, give the result of their first use ever after. If that use
 * was a hand-written one, the result has no origin, and only its source tells such a thunk from `() => earlier`.
 */
function isIntentThunk(thunk: object): boolean {
  return `${thunk}`.includes('addIntentResolver');
}

/** A result is only the index of a command, so in another transaction it would be whatever stands there. */
function isForeign({ tx, state }: Site, argument: object, origin: Origin): boolean {
  const index = commandIndexOf(argument);
  if (index === undefined || origin.state === state) return false;
  // A copy of a transaction may go on with the results of the original's calls.
  const isCopied = origin.call && origin.call.function === tx.getData().commands[index]?.MoveCall?.function;
  return !isCopied || state.callIndexes.has(index);
}

/** The same for a type that a caller may take for a plain value. `makers` are functions that return it. */
export function resultOf(makers: string): (value: unknown, path: string) => AddArgument {
  return (value, path) => {
    if (isArgument(value)) return result(value, path);
    throw new TypeError(`${path}: expected the result of a call, got ${describe(value)}. Get one from ${makers}.`);
  };
}
