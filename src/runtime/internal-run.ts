// What translated Move functions import. It is no public API.
export { MoveAbortError } from './calls/aborts.ts';
