import { deriveDynamicFieldID } from '@mysten/sui/utils';
import { type Override, writerOf } from '../codec/encode.ts';
import type { Where } from '../codec/ids.ts';
import type { Layout } from '../codec/layout.ts';
import { layoutOfArgument, normalizeTag, parseTags } from '../codec/tags.ts';
import type { InputOf, TypeArgument } from '../codec/typing.ts';
import { checkedAddress, encode, refuse, type Write } from '../codec/write.ts';
import { DERIVED_OBJECT_KEY, frameworkNameOf } from './framework.ts';
import { homeOf, orHome } from './generated.ts';
import { typeTagOf } from './matching.ts';

/** The id of the object that `sui::derived_object::claim` gives for this parent and key. It makes no request. */
export function derivedId<const Key extends TypeArgument>(
  keyType: Key,
  parentId: string,
  key: InputOf<Key>,
  where: Where = {},
): string {
  const layout = parseTags(layoutOfArgument(keyType, 'the key type'));
  const keyTag = typeTagOf([DERIVED_OBJECT_KEY, layout], orHome(where, homeOf(keyType)));
  return idUnder(parentId, keyTag, encode(keyWriterOf(layout), key, 'key'));
}

/** The hash of a parent, a key's type and its bytes: the id of a dynamic field, or of a derived object. */
export function idUnder(parentId: string, keyTag: string, key: Uint8Array): string {
  if (keyTag.includes('/')) refuse('the key type', 'package ids, as a registry name takes a request', keyTag);
  return deriveDynamicFieldID(checkedAddress(parentId, 'parentId', 'an object id'), keyTag, key);
}

export function keyWriterOf(layout: Layout): Write {
  return writerOf(layout, checkingTypeNames);
}

/** A type name that is not spelled as Move spells it hashes to another id, and its field would just seem absent. */
const checkingTypeNames: Override = (layout, write) => {
  if (frameworkNameOf(layout) !== '0x1::type_name::TypeName') return write;
  return (bytes, value, path) => {
    const name: unknown = typeof value === 'string' ? value : Object(value).name;
    if (typeof name === 'string' && name.includes('::')) {
      const rule = 'A TypeName has no 0x and no spaces, and each address in it has 64 digits';
      if (name.includes('/')) throw new TypeError(`${path}: "${name}" has a registry name. ${rule}.`);
      const spelled = normalizeTag(name).replace(/(?<=^|[<,])0x/g, '');
      if (name !== spelled || name === value) throw new TypeError(`${path}: ${rule}. Write { name: "${spelled}" }.`);
    }
    write(bytes, value, path);
  };
};
