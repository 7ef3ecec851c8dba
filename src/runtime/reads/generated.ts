import type { Where } from '../codec/ids.ts';
import { type Definition, type Layout, OPTION } from '../codec/layout.ts';
import type { ReadOptions } from '../codec/typing.ts';
import { refuse } from '../codec/write.ts';

/** What every generated type has at run time. A generic one has a layout only if all its parameters are phantom. */
export interface RawType {
  $layout?: Layout;
  /** Whose ids it has by default. The types of a client extension have that client's. */
  $home?: Where;
  /** The same type, with another home. */
  $at(home: Where): RawType;
}

/** The layout of a generated type. A generic one counts only if it can decode any instantiation. */
export function layoutOfType(type: unknown, path: string): Layout {
  return (type as RawType | undefined)?.$layout ?? refuse(path, 'a generated type with its type arguments', type);
}

/** For each type parameter, whether it is phantom. */
export function phantomsOf(head: Definition | string): boolean[] {
  if (typeof head === 'object') return head.phantoms ?? [];
  return head === 'vector' || head === OPTION ? [false] : [];
}

/** The home of a generated type. A tag string has none. */
export function homeOf(type: unknown): Where {
  return (type as RawType).$home ?? {};
}

/** The place that a caller names, else the type's home. */
export function orHome(where: Where | undefined, home: Where): Where {
  return where?.network || where?.client ? where : home;
}

/** An extension's type keeps the extension's ids when it is read through the client that was extended. */
export function withHomeIds<Options extends ReadOptions>(options: Options, { client }: Where): Options {
  return client && client.core === options.client.core ? { ...options, client } : options;
}
