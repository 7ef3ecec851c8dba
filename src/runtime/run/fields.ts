import {
  type Applied,
  type Definition,
  type Fields,
  type Layout,
  layoutsOf,
  substitute,
  typeArgumentsOf,
} from '../codec/layout.ts';
import { UNKNOWN } from './values.ts';

/** The fields of a struct or a variant, in order. */
export interface FieldList {
  /** An empty struct or variant counts as positional. */
  isPositional: boolean;
  fields: { name: string; layout: Layout }[];
}

const lists = /* @__PURE__ */ new WeakMap<Fields, FieldList>();

export function fieldListOf(build: Fields): FieldList {
  let list = lists.get(build);
  if (!list) {
    const layouts = layoutsOf(build);
    const fields = Object.entries(layouts).map(([name, layout]) => ({ name, layout }));
    list = { isPositional: Array.isArray(layouts), fields };
    lists.set(build, list);
  }
  return list;
}

/** Whether its values differ with its type arguments. No value depends on a phantom. */
export function holdsGenerics({ phantoms = [] }: Definition): boolean {
  return phantoms.includes(false);
}

/** The layout of a field in a value of the type `owner`. Phantoms are left as they are. */
export function fieldLayout(field: Layout, owner: Applied): Layout {
  const head = owner[0];
  return typeof head === 'object' && holdsGenerics(head) ? substitute(field, typeArgumentsOf(owner)) : field;
}

/** What a vector or an option holds. */
export function elementOf(layout: Layout): Layout {
  return typeArgumentsOf(layout)[0] ?? UNKNOWN;
}
