import { ASCII_STRING, headOf, ID, type Layout, OPTION, STRING, typeArgumentsOf } from './layout.ts';
import { address, ascii, bool, byteVector, option, string, unsigned, vector, type Write, wrapped } from './write.ts';

/** The writer of a type that a transaction takes as plain bytes. `other` is asked for any other type, at any depth. */
export function pureWriter(layout: Layout, other?: (layout: Layout) => Write): Write | undefined {
  const head = headOf(layout);
  if (head === 'bool') return bool;
  if (head === 'address' || head === ID) return address;
  if (head === STRING) return string;
  if (head === ASCII_STRING) return ascii;
  if (typeof head === 'string' && /^u(8|16|32|64|128|256)$/.test(head)) return unsigned(+head.slice(1));
  if (head !== 'vector' && head !== OPTION) return other?.(layout);
  const element = typeArgumentsOf(layout)[0]!;
  const write = pureWriter(element, other);
  if (!write) return undefined;
  if (head === OPTION) return option(headOf(element) === OPTION ? wrapped(write) : write);
  return element === 'u8' ? byteVector : vector(write);
}
