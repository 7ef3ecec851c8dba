// What generated code imports. It is no public API.
export { type Abort, explainAbort } from './calls/aborts.ts';
export { call } from './calls/call.ts';
export { extension } from './calls/extension.ts';
export type * from './calls/extension-typing.ts';
export { generic } from './calls/generic-parameter.ts';
export { clock, mutableSystem, object, optionOf, pure, result, system, vectorOf } from './calls/parameters.ts';
export type { Where } from './codec/ids.ts';
export type { PackageIds } from './codec/package.ts';
export type * from './codec/typing.ts';
export { address, ascii, bool, byteVector, option, string, unsigned, vector, wrapped } from './codec/write.ts';
export { bytes, genericType, type } from './reads/move-type.ts';
export { typeFromTag } from './reads/type-from-tag.ts';
