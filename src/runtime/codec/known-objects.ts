import { idsOf, networkOf, replacementOf, tagWith, type Where } from './ids.ts';
import { type Definition, headOf, type Layout, typeArgumentsOf } from './layout.ts';
import { normalizeTag } from './tags.ts';
import { own } from './write.ts';

/** `module::Name`, with the normalized tags of its type arguments: what a package lists a known object under. */
export function knownObjectKey(name: string, tags: string[]): string {
  return tags.length > 0 ? `${name}<${tags.map(normalizeTag).join(',')}>` : name;
}

/** The id of the object of this type that the `objects` option, or the client's extension, names. */
export function knownObjectId(layout: Layout, where: Where): string {
  const { package: from, name } = headOf(layout) as Definition;
  const tags = typeArgumentsOf(layout).map((argument) => tagWith(argument, (owner) => idsOf(owner, where)));
  const key = knownObjectKey(name, tags);
  const type = `${from.name}::${key}`;
  const network = networkOf(from, where);
  const found = replacementOf(type, where) ?? own(own(from.objects ?? {}, network) ?? {}, key);
  if (typeof found === 'string') return found;
  if (!Array.isArray(found))
    throw new Error(
      `No object of type ${type} is known on ${network}. Pass its id, or set it in the "objects" option.`,
    );
  const reason =
    found.length > 0
      ? `publishing created ${found.length}: ${found.join(', ')}. Put one of these ids in its place`
      : 'publishing has created none. Publish the package, or create the object in "setup"';
  throw new Error(`The object of type ${type} is "auto" on ${network}, but ${reason}.`);
}
