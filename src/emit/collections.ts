import type { Datatype } from '../model/module.ts';
import type { MoveType } from '../model/types.ts';
import type { ModuleContext } from './context.ts';

/** A field of a struct that the runtime's `collection` can read. */
export interface CollectionField {
  /** Its name, or its index in a positional struct. */
  name: string;
  key: MoveType;
  value: MoveType;
}

const TABLES = new Set(['sui::table::Table', 'sui::object_table::ObjectTable', 'sui::linked_table::LinkedTable']);
const TABLE_VEC = 'sui::table_vec::TableVec';
const U64: MoveType = { kind: 'primitive', name: 'u64' };

export function collectionFields(datatype: Datatype, context: ModuleContext): CollectionField[] {
  if (datatype.kind === 'enum') return [];
  return datatype.fields.flatMap(({ name, type }, index) => {
    if (type.kind !== 'datatype') return [];
    const { fullName } = context.definition(type);
    const [key, value] = fullName === TABLE_VEC ? [U64, ...type.typeArguments] : type.typeArguments;
    const isCollection = fullName === TABLE_VEC || TABLES.has(fullName);
    return isCollection && key && value ? [{ name: datatype.positional ? `${index}` : name, key, value }] : [];
  });
}

export function mentionsTypeParameter(type: MoveType): boolean {
  switch (type.kind) {
    case 'primitive':
      return false;
    case 'parameter':
      return true;
    case 'reference':
      return mentionsTypeParameter(type.target);
    case 'vector':
      return mentionsTypeParameter(type.element);
    case 'datatype':
      return type.typeArguments.some(mentionsTypeParameter);
  }
}
