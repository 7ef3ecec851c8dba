import { findIds, type Where } from '../codec/ids.ts';
import { type Definition, headOf, ID, type Layout, OPTION, typeArgumentsOf, UID } from '../codec/layout.ts';
import { pureWriter } from '../codec/pure-writer.ts';
import { parseTags } from '../codec/tags.ts';
import { type RawType, type } from './move-type.ts';

/** The type for a tag, from the definitions that `modules` export and those that their fields mention. */
export function typeFromTag(modules: object[], tag: string, where: Where = {}): RawType {
  const definitions = definitionsIn(modules);
  const networks = new Set(definitions.flatMap(({ package: from }) => Object.keys(from.ids)));
  const places = where.network || where.client ? [where] : [...[...networks].map((network) => ({ network })), where];
  const parsed = parseTags(tag);
  let missing: string | undefined;
  for (const place of places) {
    const resolve = (layout: Layout): Layout | undefined => {
      const name = headOf(layout) as string;
      const typeArguments = typeArgumentsOf(layout);
      const definition = definitions.find((candidate) => isNamed(candidate, name, place));
      const phantoms = definition?.phantoms ?? (name === 'vector' || name === OPTION ? [false] : []);
      const isBuiltIn = phantoms.length > 0 || [ID, UID, 'signer'].includes(name) || pureWriter(name);
      if ((!definition && !isBuiltIn) || phantoms.length !== typeArguments.length) {
        // A later network fails sooner, on the outermost type, so the first complaint is not always the best.
        if (!missing || layout !== parsed) missing = name;
        return undefined;
      }
      const resolved = typeArguments.map((argument, index) => (phantoms[index] ? argument : resolve(argument)));
      if (resolved.includes(undefined)) return undefined;
      return definition || resolved.length > 0 ? [definition ?? name, ...(resolved as Layout[])] : name;
    };
    const layout = resolve(parsed);
    if (layout) return type(layout, place);
  }
  throw new Error(`typeFromTag: this package neither declares nor mentions ${missing} as it stands in ${tag}.`);
}

function isNamed({ package: from, name }: Definition, tag: string, where: Where): boolean {
  const ids = tag.endsWith(`::${name}`) ? findIds(from, where) : undefined;
  return !!ids && parseTags(`${ids.types[name] ?? ids.originalId}::${name}`) === tag;
}

function definitionsIn(modules: object[]): Definition[] {
  const exported = modules.flatMap((module) => Object.entries(module).filter(([name]) => name.startsWith('$')));
  const found = new Set<Definition>(exported.map(([, definition]) => definition));
  const collect = (layout: Layout): void => {
    const head = headOf(layout);
    if (typeof head === 'object') found.add(head);
    typeArgumentsOf(layout).forEach(collect);
  };
  for (const { fields, variants } of found) {
    for (const build of fields ? [fields] : Object.values(variants ?? {})) build(collect);
  }
  return [...found];
}
