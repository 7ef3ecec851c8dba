import { type Fields, type Layout, layoutsOf } from '../codec/layout.ts';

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
