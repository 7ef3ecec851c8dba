import { type Layout, tagOf, typeArgumentsOf } from './layout.ts';
import { refuse } from './write.ts';

/** Far above what a chain allows. */
const MAX_DEPTH = 64;

/** The layout behind a generated type, or the tag string itself. */
export function layoutOfArgument(type: unknown, path: string): Layout {
  // A generic type that was not given its arguments is a function.
  const layout =
    typeof type === 'string' ? type : typeof type === 'object' && (type as { $layout?: Layout } | null)?.$layout;
  return layout || refuse(path, 'a tag or a whole type', type);
}

/** Parses every tag string in a layout. Addresses take their shortest form, which is how special types are spelled. */
export function parseTags(layout: Layout): Layout {
  if (typeof layout === 'number') return layout;
  if (typeof layout === 'object') return [layout[0], ...typeArgumentsOf(layout).map(parseTags)];
  const tokens = layout.match(/[<>,]|[^<>,\s]+/g) ?? [];
  const fail = (): never => refuse('type tag', 'a tag such as "u64" or "0x2::sui::SUI"', layout);
  const next = (depth: number): Layout => {
    const token = tokens.shift() ?? '';
    const name = token.replace(/^(?:0x)?0*([\da-f]+)(?=::)/i, (_, digits: string) => `0x${digits.toLowerCase()}`);
    const isDatatype = /^[^:]+::\w+::\w+$/.test(name);
    if (tokens[0] !== '<')
      return isDatatype || /^(u(8|16|32|64|128|256)|bool|address|signer)$/.test(name) ? name : fail();
    const typeArguments: Layout[] = [];
    for (let separator = tokens.shift(); separator !== '>'; separator = tokens.shift()) {
      if (depth > MAX_DEPTH || separator !== (typeArguments.length ? ',' : '<')) fail();
      typeArguments.push(next(depth + 1));
    }
    return isDatatype || (name === 'vector' && typeArguments.length === 1) ? [name, ...typeArguments] : fail();
  };
  const parsed = next(0);
  return tokens.length ? fail() : parsed;
}

/** The form that the SDK gives tags: 64-digit addresses and no spaces. */
export function normalizeTag(tag: string): string {
  const short = tagOf(parseTags(tag), ({ name }) => name);
  return short.replace(/(?<=^|[<,])0x([\da-f]+)(?=::)/g, (_, digits: string) => `0x${digits.padStart(64, '0')}`);
}
