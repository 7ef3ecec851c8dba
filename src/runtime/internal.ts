// What generated code imports. It is no public API.
export { type Abort, explainAbort } from './calls/aborts.ts';
export { balance, coin } from './calls/amounts.ts';
export { call } from './calls/call.ts';
export { borrowed, optionOf, vectorOf } from './calls/containers.ts';
export { extension } from './calls/extension.ts';
export type * from './calls/extension-typing.ts';
export { generic } from './calls/generic-parameter.ts';
export { known } from './calls/known-parameter.ts';
export { object, pure } from './calls/parameters.ts';
export { receiving } from './calls/receiving.ts';
export { result, resultOf } from './calls/results.ts';
export { clock, mutableSystem, system } from './calls/system-objects.ts';
export type { Where } from './codec/ids.ts';
export type { PackageIds } from './codec/package.ts';
export type * from './codec/typing.ts';
export { address, ascii, bool, byteVector, option, string, unsigned, vector, wrapped } from './codec/write.ts';
export { bytes, genericType, type } from './reads/move-type.ts';
export { typeFromTag } from './reads/type-from-tag.ts';
