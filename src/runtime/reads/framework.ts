// The framework's types that hold dynamic fields. Generated code need not mention them, so they are spelled out here.
import { type Definition, headOf, type Layout, OPTION, UID } from '../codec/layout.ts';
import type { Package } from '../codec/package.ts';

const SUI: Package = {
  name: 'sui',
  network: '',
  ids: {},
  everywhere: { packageId: '0x2', originalId: '0x2', types: {} },
};

/** `Field<Key, Value>`, with its fields named as an entry's are. */
export const FIELD: Definition = {
  package: SUI,
  name: 'dynamic_field::Field',
  fields: (field) => ({ fieldId: field(UID), key: field(0), value: field(1) }),
};

/** `Wrapper<Key>`, the key of a field that holds an object. */
export const WRAPPER: Definition = {
  package: SUI,
  name: 'dynamic_object_field::Wrapper',
  fields: (field) => ({ name: field(0) }),
};

/** `Node<Key, Value>`, the value of a `LinkedTable`'s field. */
export const LINKED_NODE: Definition = {
  package: SUI,
  name: 'linked_table::Node',
  fields: (field) => ({ prev: field([OPTION, 0]), next: field([OPTION, 0]), value: field(1) }),
};

/** `DerivedObjectKey<Key>`. Only its tag is used. */
export const DERIVED_OBJECT_KEY: Definition = { package: SUI, name: 'derived_object::DerivedObjectKey' };

/** Such as `0x2::table::Table`, if the framework declares the type. A package may have a `table::Table` of its own. */
export function frameworkNameOf(layout: Layout): string | undefined {
  const head = headOf(layout);
  if (typeof head !== 'object' || !head.package.everywhere) return undefined;
  return `${head.package.everywhere.originalId.replace(/^0x0+/, '0x')}::${head.name}`;
}
