import {
  type Applied,
  ASCII_STRING,
  type Fields,
  headOf,
  ID,
  type Layout,
  OPTION,
  STRING,
  UID,
} from '../codec/layout.ts';
import { elementOf, fieldLayout, fieldListOf } from './fields.ts';
import type { Value } from './values.ts';

/** What decoding the value's BCS would give. `layout` has no type parameters left. */
export function toDecoded(value: Value, layout: Layout): unknown {
  if (!Array.isArray(value)) return value;
  const head = headOf(layout);
  switch (head) {
    case 'signer':
    case ID:
      return value[0];
    case UID:
      return value[0][0];
    case STRING:
    case ASCII_STRING:
      return new TextDecoder('utf-8', { ignoreBOM: true }).decode(Uint8Array.from(value[0]));
    case 'vector':
      return toVector(value, elementOf(layout));
    case OPTION:
      return toOption(value[0], elementOf(layout));
  }
  const isDefined = typeof head === 'object' && typeof layout === 'object';
  if (isDefined && head.fields) return toFields(value, head.fields, layout);
  if (isDefined && head.variants) return toEnum(value, head.variants, layout);
  return value;
}

function toVector(elements: Value[], layout: Layout): unknown {
  return layout === 'u8' ? Uint8Array.from(elements) : elements.map((element) => toDecoded(element, layout));
}

function toOption(elements: Value[], layout: Layout): unknown {
  if (elements.length === 0) return null;
  const some = toDecoded(elements[0], layout);
  return headOf(layout) === OPTION ? { $kind: 'Some', Some: some } : some;
}

function toFields(values: Value[], build: Fields, owner: Applied): unknown {
  let index = 0;
  const decoded = build((layout) => toDecoded(values[index++], fieldLayout(layout, owner)));
  return index === 0 ? {} : decoded;
}

function toEnum([tag, ...values]: Value[], variants: Record<string, Fields>, owner: Applied): unknown {
  const [name, build] = Object.entries(variants)[tag as number]!;
  if (values.length === 0) return { $kind: name, [name]: true };
  const payload = toFields(values, build, owner);
  const isSingle = fieldListOf(build).isPositional && values.length === 1;
  return { $kind: name, [name]: isSingle ? (payload as unknown[])[0] : payload };
}
