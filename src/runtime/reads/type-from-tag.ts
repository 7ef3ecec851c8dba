import { findIds, type Where } from '../codec/ids.ts';
import { type Definition, headOf, ID, type Layout, typeArgumentsOf, UID } from '../codec/layout.ts';
import { pureWriter } from '../codec/pure-writer.ts';
import { parseTags } from '../codec/tags.ts';
import { phantomsOf, type RawType } from './generated.ts';
import { type } from './move-type.ts';

/** A part of a tag that no definition fits, and how deep in the tag it is. */
interface Unknown {
  unknown: string;
  depth: number;
}

/** The type for a tag, from the definitions that `modules` export and those that their fields mention. */
export function typeFromTag(modules: object[], tag: string, where: Where = {}): RawType {
  const definitions = definitionsIn(modules);
  const networks = new Set(definitions.flatMap(({ package: from }) => Object.keys(from.ids)));
  const places = where.network || where.client ? [where] : [...[...networks].map((network) => ({ network })), where];
  const parsed = parseTags(tag);
  // On the wrong network the outermost type is unknown already, so the deepest failure is the one to report.
  let deepest: Unknown = { unknown: tag, depth: -1 };
  for (const place of places) {
    const resolved = resolve(parsed, (name) => definitions.find((candidate) => isNamed(candidate, name, place)));
    if ('layout' in resolved) return type(resolved.layout, place);
    if (resolved.depth > deepest.depth) deepest = resolved;
  }
  throw new Error(`typeFromTag: this package neither declares nor mentions ${deepest.unknown} as it stands in ${tag}.`);
}

/** Puts definitions in the places of the names in a parsed tag. A phantom argument needs none. */
function resolve(parsed: Layout, definitionOf: (name: string) => Definition | undefined): { layout: Layout } | Unknown {
  const name = headOf(parsed) as string;
  const typeArguments = typeArgumentsOf(parsed);
  const head = definitionOf(name) ?? name;
  const phantoms = phantomsOf(head);
  if (phantoms.length !== typeArguments.length) return { unknown: name, depth: 0 };
  if (typeof head === 'string' && typeArguments.length === 0) {
    const isBuiltIn = [ID, UID, 'signer'].includes(name) || pureWriter(name);
    return isBuiltIn ? { layout: name } : { unknown: name, depth: 0 };
  }
  const layouts: Layout[] = [];
  for (const [index, argument] of typeArguments.entries()) {
    const resolved = phantoms[index] ? { layout: argument } : resolve(argument, definitionOf);
    if ('unknown' in resolved) return { ...resolved, depth: resolved.depth + 1 };
    layouts.push(resolved.layout);
  }
  return { layout: [head, ...layouts] };
}

function isNamed({ package: from, name }: Definition, tag: string, where: Where): boolean {
  const ids = tag.endsWith(`::${name}`) ? findIds(from, where) : undefined;
  return !!ids && parseTags(`${ids.types[name] ?? ids.originalId}::${name}`) === tag;
}

function definitionsIn(modules: object[]): Definition[] {
  // A module exports the definition of each type as `$Name`.
  const exported = modules.flatMap((module) => Object.entries(module).filter(([name]) => name.startsWith('$')));
  const found = new Set<Definition>(exported.map(([, definition]) => definition));
  const collect = (layout: Layout): void => {
    const head = headOf(layout);
    if (typeof head === 'object') found.add(head);
    typeArgumentsOf(layout).forEach(collect);
  };
  // A set's iterator also visits what is added on the way.
  for (const { fields, variants } of found) {
    for (const build of fields ? [fields] : Object.values(variants ?? {})) build(collect);
  }
  return [...found];
}
