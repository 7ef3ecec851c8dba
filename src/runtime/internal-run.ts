// What translated Move functions import. It is no public API.
export { MoveAbortError } from './calls/aborts.ts';
export { substitute } from './codec/layout.ts';
export { own } from './codec/write.ts';
export { aborted, checkDepth, reachedFrom, unavailable, unsupported } from './run/failures.ts';
export * from './run/from-decoded.ts';
export * from './run/hashes.ts';
export * from './run/integers.ts';
export * from './run/objects.ts';
export { argumentsOf, runOf, typeArgumentsOf } from './run/options.ts';
export * from './run/reflection.ts';
export * from './run/strings.ts';
export { toDecoded } from './run/to-decoded.ts';
export type * from './run/typing.ts';
export {
  copy,
  element,
  elementSlot,
  equal,
  length,
  ofLength,
  ofVariant,
  pop,
  push,
  swap,
} from './run/values.ts';
