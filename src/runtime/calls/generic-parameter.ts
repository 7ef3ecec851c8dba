import { headOf, type Layout, OPTION, substitute, typeArgumentsOf, UID } from '../codec/layout.ts';
import { pureWriter } from '../codec/pure-writer.ts';
import { parseTags } from '../codec/tags.ts';
import { optionOf, vectorOf } from './containers.ts';
import { object, pure } from './parameters.ts';
import { receiving } from './receiving.ts';
import { isArgument, result } from './results.ts';
import type { Accept } from './site.ts';

/** A parameter such as `T` or `vector<T>`, where the type argument decides how a value is passed. */
export function generic(type: Layout): Accept {
  return (value, path, typeArguments) => {
    const layout = parseTags(substitute(type, typeArguments));
    // An argument for a bare `T` is the whole value, and is never wrapped in an option.
    const isWhole = isArgument(value) && typeof type === 'number' && !isReceiving(layout);
    return (isWhole ? result : acceptFor(layout))(value, path, []);
  };
}

function acceptFor(layout: Layout): Accept {
  const head = headOf(layout);
  const element = typeArgumentsOf(layout)[0]!;
  const write = pureWriter(layout);
  if (head === 'vector') return vectorOf(acceptFor(element), element, write && pure(write));
  if (write) return pure(write);
  if (head === OPTION) return optionOf(acceptFor(element), element);
  if (isReceiving(layout)) return receiving;
  // A tag string does not say whether its type is an object, so an id gets the benefit of the doubt.
  const mayBeObject = typeof head === 'string' ? head !== UID : head.key;
  return mayBeObject ? object : result;
}

function isReceiving(layout: Layout): boolean {
  const head = headOf(layout);
  if (typeof head === 'string') return head === '0x2::transfer::Receiving';
  return head.name === 'transfer::Receiving' && Number(head.package.everywhere?.originalId) === 2;
}
