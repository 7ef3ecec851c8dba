export { type Abort, MoveAbortError } from './aborts.ts';
export { type DynamicFieldEntry, dynamicField, dynamicObjectField } from './dynamic-fields.ts';
export { type DecodedEvent, eventsOf, listEvents } from './events.ts';
export { execute } from './execute.ts';
export type { PackageIds } from './ids.ts';
export { listOwned } from './objects.ts';
export type { DecodedObject, InputOf, ReturnOf, TypeArgument, ValueOf } from './typing.ts';
export { view } from './view.ts';
