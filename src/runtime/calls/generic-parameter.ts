import { type Definition, headOf, type Layout, OPTION, substitute, typeArgumentsOf, UID } from '../codec/layout.ts';
import { pureWriter } from '../codec/pure-writer.ts';
import { parseTags } from '../codec/tags.ts';
import type { Accept } from './call.ts';
import { isArgument, object, optionOf, pure, result, vectorOf } from './parameters.ts';

/** A parameter such as `T` or `vector<T>`, where the type argument decides how a value is passed. */
export function generic(type: Layout): Accept {
  return (value, path, typeArguments) => {
    const isWhole = isArgument(value) && typeof type === 'number';
    return (isWhole ? result : acceptFor(parseTags(substitute(type, typeArguments))))(value, path, []);
  };
}

function acceptFor(layout: Layout): Accept {
  const head = headOf(layout);
  const element = typeArgumentsOf(layout)[0]!;
  const write = pureWriter(layout);
  if (head === 'vector') return vectorOf(acceptFor(element), element, write && pure(write));
  if (write) return pure(write);
  if (head === OPTION) return optionOf(acceptFor(element), element);
  // A tag string does not say whether its type is an object, so an id gets the benefit of the doubt.
  const mayBeObject = typeof head === 'string' ? head !== UID : head.key || isReceiving(head);
  return mayBeObject ? object : result;
}

function isReceiving({ package: from, name }: Definition): boolean {
  return name === 'transfer::Receiving' && Number(from.everywhere?.originalId) === 2;
}
