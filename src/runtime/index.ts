export { type Abort, MoveAbortError } from './calls/aborts.ts';
export { execute } from './calls/execute.ts';
export { view } from './calls/view.ts';
export type { PackageIds } from './codec/package.ts';
export type { DecodedObject, InputOf, ReturnOf, TypeArgument, ValueOf } from './codec/typing.ts';
export { type DynamicFieldEntry, dynamicField, dynamicObjectField } from './reads/dynamic-fields.ts';
export { type DecodedEvent, eventsOf, listEvents } from './reads/events.ts';
export { listOwned } from './reads/objects.ts';
