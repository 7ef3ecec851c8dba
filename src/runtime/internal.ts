// What generated code imports. It is no public API.
export { type Abort, explainAbort } from './aborts.ts';
export { call } from './call.ts';
export { extension } from './extension.ts';
export type * from './extension-typing.ts';
export { generic } from './generic-parameter.ts';
export type { PackageIds, Where } from './ids.ts';
export { bytes, genericType, type } from './move-type.ts';
export { clock, mutableSystem, object, optionOf, pure, result, system, vectorOf } from './parameters.ts';
export { typeFromTag } from './type-from-tag.ts';
export type * from './typing.ts';
export { address, ascii, bool, byteVector, option, string, unsigned, vector, wrapped } from './write.ts';
