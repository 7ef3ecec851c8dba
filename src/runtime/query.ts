export { invalidate } from './queries/invalidate.ts';
export { objectQuery, ownedQuery, viewQuery } from './queries/options.ts';
