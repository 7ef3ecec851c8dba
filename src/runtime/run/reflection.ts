// The natives that need a type: those of `std::bcs` and `std::type_name`.
import { writerOf } from '../codec/encode.ts';
import { idsOf } from '../codec/ids.ts';
import { type Definition, displayName, type Layout, tagOf } from '../codec/layout.ts';
import { normalizeTag } from '../codec/tags.ts';
import type { Write } from '../codec/write.ts';
import { aborted } from './failures.ts';
import type { Run } from './options.ts';
import { toDecoded } from './to-decoded.ts';
import { needsTypeArguments, UNKNOWN, type Value } from './values.ts';

type Ids = 'defining' | 'original';

export function toBytes(value: Value, [layout]: [Layout]): number[] {
  let write: Write;
  try {
    write = writerOf(layout);
  } catch (error) {
    // A phantom type may stay unknown, so only the attempt tells.
    throw displayName(layout).includes(UNKNOWN) ? needsTypeArguments('serializes a generic value') : error;
  }
  const bytes: number[] = [];
  write(bytes, toDecoded(value, layout), 'bcs::to_bytes');
  return bytes;
}

export const withDefiningIds = ([layout]: [Layout], run: Run): Value => typeName(fullTag(layout, 'defining', run));

export const withOriginalIds = ([layout]: [Layout], run: Run): Value => typeName(fullTag(layout, 'original', run));

export const definingId = ([layout]: [Layout], run: Run): string => idIn(fullTag(layout, 'defining', run), 'defining');

export const originalId = ([layout]: [Layout], run: Run): string => idIn(fullTag(layout, 'original', run), 'original');

/** A `TypeName` holds an ASCII string, whose addresses have no `0x`. */
function typeName(tag: string): Value {
  return [[[...new TextEncoder().encode(tag.replace(/(?<=^|[<,])0x/g, ''))]]];
}

function idIn(tag: string, ids: Ids): string {
  if (tag.startsWith('0x')) return tag.slice(0, 66);
  throw aborted({ module: 'type_name', function: `${ids}_id`, name: 'ENonModuleType' }, 0n);
}

function fullTag(layout: Layout, ids: Ids, { network }: Run): string {
  const tag = tagOf(layout, (definition) => `${addressOf(definition, ids, network)}::${definition.name}`);
  if (tag.includes(UNKNOWN)) throw needsTypeArguments('asks for the name of a generic type');
  if (/[@/]/.test(tag)) throw new TypeError(`Only a node can resolve the registry name in ${tag}. Pass its address.`);
  return normalizeTag(tag);
}

function addressOf({ package: from, name }: Definition, ids: Ids, network: string | undefined): string {
  // A package that is published nowhere is at 0x0, as in its unit tests.
  if (!network && !from.everywhere && Object.keys(from.ids).length === 0) return '0x0';
  const { originalId, types } = idsOf(from, { network });
  if (ids === 'original') return originalId;
  if (from.originsUnknown?.includes(network ?? from.network)) {
    throw new Error(
      `"${from.name}" was upgraded, and which version introduced ${name} is not known. Run \`move-bindings sync\` online.`,
    );
  }
  return types[name] ?? originalId;
}
