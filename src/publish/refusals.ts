import type { SuiClientTypes } from '@mysten/sui/client';
import { cleverError } from '../chain/clever-errors.ts';
import { MoveError } from '../model/error.ts';
import type { Position } from '../model/types.ts';
import type { Built } from './compiling.ts';
import type { Refused } from './dev-chain.ts';

/** Sui's `max_move_package_size`, in bytes. */
const SIZE_LIMIT = 100 * 1024;

/** Counts as Sui's `MovePackage::size` does. A node would name only the size of the whole transaction. */
export function requireSizeWithinLimit(name: string, { code }: Built, dependencyCount: number): void {
  let size = 8 + dependencyCount * (32 + 32 + 8);
  for (const [module, { size: moduleSize, declarations }] of code) {
    size += module.length + moduleSize;
    for (const datatype of declarations.datatypes) size += module.length + datatype.name.length + 32;
  }
  if (size <= SIZE_LIMIT) return;
  throw new MoveError(
    `"${name}" is too large to publish: its size is ${size} bytes, and Sui's limit is ${SIZE_LIMIT}. Move some of it into another package.`,
  );
}

/** Says why a node refused a package. Only `init` runs in that transaction, so an abort is its own. */
export function explainRefusal(name: string, built: Built, { abort, message }: Refused): MoveError {
  if (!abort) return new MoveError(`The node refused to publish "${name}": ${message}`);
  const { module = '', functionName } = abort.location ?? {};
  const place = [module, functionName].filter(Boolean).join('::');
  const { cause, position } = originOf(abort, built);
  return new MoveError(
    `"${name}" was not published, as its init aborted${place && ` in ${place}`} with ${cause ?? `the code ${abort.abortCode}`}.`,
    { position },
  );
}

/** A node cannot read an abort code's line and constant from a package that it never stored, but we can. */
function originOf(
  { abortCode, location }: SuiClientTypes.MoveAbort,
  { code, files }: Built,
): { cause?: string; position?: Position | undefined } {
  const reader = code.get(location?.module ?? '')?.reader;
  const clever = reader && cleverError(reader, BigInt(abortCode));
  if (!clever) return {};
  const { line, named } = clever;
  const file = files.find(({ text }) => new RegExp(`\\bmodule\\s+\\w+::${reader.self.name}\\b`).test(text));
  const column = file?.text.split('\n')[line - 1]?.search(/\S/) ?? -1;
  return {
    cause: named?.constant.name ?? `an assertion on line ${line}`,
    position: file && column >= 0 ? { file: file.path, line, column } : undefined,
  };
}
