import {
  ASCII_STRING,
  type Fields,
  headOf,
  ID,
  type Layout,
  OPTION,
  STRING,
  substitute,
  typeArgumentsOf,
  UID,
} from '../codec/layout.ts';
import { fieldListOf } from './fields.ts';
import type { Value } from './values.ts';

/** What decoding the value's BCS would give. `layout` has no type parameters left. */
export function toDecoded(value: Value, layout: Layout): unknown {
  if (!Array.isArray(value)) return value;
  const head = headOf(layout);
  const typeArguments = typeArgumentsOf(layout);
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
      if (typeArguments[0] === 'u8') return Uint8Array.from(value);
      return value.map((element) => toDecoded(element, typeArguments[0]!));
    case OPTION:
      return toOption(value[0], typeArguments[0]!);
  }
  if (typeof head === 'object' && head.fields) return toFields(value, head.fields, typeArguments);
  if (typeof head === 'object' && head.variants) return toEnum(value, head.variants, typeArguments);
  return value;
}

function toOption(elements: Value[], layout: Layout): unknown {
  if (elements.length === 0) return null;
  const some = toDecoded(elements[0], layout);
  return headOf(layout) === OPTION ? { $kind: 'Some', Some: some } : some;
}

function toFields(values: Value[], build: Fields, typeArguments: Layout[]): unknown {
  let index = 0;
  const decoded = build((layout) => toDecoded(values[index++], substitute(layout, typeArguments)));
  return index === 0 ? {} : decoded;
}

function toEnum([tag, ...values]: Value[], variants: Record<string, Fields>, typeArguments: Layout[]): unknown {
  const [name, build] = Object.entries(variants)[tag as number]!;
  if (values.length === 0) return { $kind: name, [name]: true };
  const payload = toFields(values, build, typeArguments);
  const isSingle = fieldListOf(build).isPositional && values.length === 1;
  return { $kind: name, [name]: isSingle ? (payload as unknown[])[0] : payload };
}
