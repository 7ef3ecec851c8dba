import { INTERNAL_ENTRY } from '../model/target.ts';
import { type Emitted, finish, indented, quote } from './output.ts';

/** A .d.ts file: of the module `ambient` if that is given, else of the script beside it. */
export function declarationFile(
  statements: string[],
  options: { ambient?: string | undefined; doc?: string | undefined },
): Emitted {
  const body = [`import type * as $ from ${quote(INTERNAL_ENTRY)};`, '', ...statements];
  if (!options.ambient) return finish(body);
  return finish([`${options.doc ?? ''}declare module ${quote(options.ambient)} {`, indented(body.join('\n')), '}']);
}
