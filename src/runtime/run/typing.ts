// The types that the declarations of translated functions are built from.
import type { Empty, Integer } from '../codec/typing.ts';

interface Surroundings<Types extends unknown[]> {
  /** They are needed where the function names or serializes a generic type. Values of one are checked only with them. */
  typeArguments?: readonly [...Types] | undefined;
  /** Stands in for `TxContext` and the clock. */
  context?:
    | {
        /** The default is `0x0`. */
        sender?: string | undefined;
        /** The default is 0. */
        epoch?: Integer | undefined;
        /** The clock's time, and the epoch's start. The default is now. */
        timestampMs?: Integer | undefined;
      }
    | undefined;
  /** Use this network's ids in type names. */
  network?: string | undefined;
}

export interface RunOptions<Types extends unknown[], Values> extends Surroundings<Types> {
  arguments: Values;
}

export interface NoArguments<Types extends unknown[]> extends Surroundings<Types> {
  arguments?: readonly [] | Empty | undefined;
}
