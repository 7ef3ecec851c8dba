import type { Package } from './package.ts';

/**
 * A Move type as plain data, so that a call can name its types without bundling a decoder.
 * A string is the tag of a type that takes no arguments, and a number is a type parameter.
 */
export type Layout = string | number | Applied;

/** A datatype, `vector` or the name of a type with no known definition, then its type arguments. */
export type Applied = readonly [head: Definition | string, ...typeArguments: Layout[]];

/**
 * Builds an object of the named fields, or an array of the positional ones, from what `field` gives for each layout.
 * The decoder passes a function that reads, and so gets its objects from a literal, which is the fastest way without eval.
 */
export type Fields = <Value>(field: (layout: Layout) => Value) => Record<string, Value> | Value[];

export function layoutsOf(fields: Fields): Record<string, Layout> | Layout[] {
  return fields((layout) => layout);
}

export interface Definition {
  package: Package;
  /** `module::Name` */
  name: string;
  key?: true;
  /** Finds the known object of this type. Only a type that can have one has it, so that others do not bundle it. */
  knownId?: (layout: Layout, where: object) => string;
  /** For each type parameter, whether it is phantom. */
  phantoms?: boolean[];
  /** A native struct has neither. */
  fields?: Fields;
  variants?: Record<string, Fields>;
}

export const STRING = '0x1::string::String';
export const ASCII_STRING = '0x1::ascii::String';
export const OPTION = '0x1::option::Option';
export const ID = '0x2::object::ID';
export const UID = '0x2::object::UID';

/** Twice what Sui allows in one type. Type arguments that double at each level of a struct would soon fill the memory. */
const MAX_TYPE_NODES = 512;

/** Puts type arguments in the places of type parameters. */
export function substitute(layout: Layout, typeArguments: readonly Layout[]): Layout {
  if (typeof layout === 'number') return typeArguments[layout]!;
  if (typeof layout === 'string') return layout;
  const [head, ...rest] = layout;
  const applied: Layout = [head, ...rest.map((argument) => substitute(argument, typeArguments))];
  if (nodesIn(applied) > MAX_TYPE_NODES) throw new RangeError(`${displayName([head])} is nested more than Sui allows.`);
  return applied;
}

function nodesIn(layout: Layout): number {
  return typeArgumentsOf(layout).reduce((sum: number, argument) => sum + nodesIn(argument), 1);
}

/** The layout as a tag, with `nameOf` giving each definition its name and address. */
export function tagOf(
  layout: Layout,
  nameOf: (definition: Definition) => string,
  typeArguments: Layout[] = [],
): string {
  if (typeof layout === 'number') return tagOf(typeArguments[layout]!, nameOf);
  if (typeof layout === 'string') return layout;
  const [head, ...rest] = layout;
  const name = typeof head === 'string' ? head : nameOf(head);
  return rest.length ? `${name}<${rest.map((argument) => tagOf(argument, nameOf, typeArguments))}>` : name;
}

/** The type's name in messages, which is the same on every network. */
export function displayName(layout: Layout): string {
  return tagOf(layout, ({ name }) => name);
}

export function headOf(layout: Layout): Definition | string {
  return typeof layout === 'object' ? layout[0] : `${layout}`;
}

export function typeArgumentsOf(layout: Layout): Layout[] {
  return typeof layout === 'object' ? (layout.slice(1) as Layout[]) : [];
}

export function unknownLayout(layout: Layout): TypeError {
  return new TypeError(`The layout of ${displayName(layout)} is not known. Pass its generated type, not a tag string.`);
}
