import type { TableReader } from '../chain/table-reader.ts';
import { rowOf } from '../chain/tables.ts';
import { readCode } from '../translate/read-code.ts';
import { SELF } from './interface-changes.ts';

/** A function as text that names what it uses, so that it stays equal after an edit elsewhere in its module. */
export interface FunctionText {
  /** All that Sui compares under the additive policy. */
  whole: string;
  /** Without abort codes: many hold their line's number, so any edit above them changes them. */
  behaviour: string;
  /** The functions of its own package that it calls. */
  callees: FunctionName[];
}

export interface FunctionName {
  module: string;
  name: string;
}

/** Every function of a module, private ones too. */
export function functionsOf(reader: TableReader): Map<string, FunctionText> {
  const functions = new Map<string, FunctionText>();
  for (const { function: index, visibility, is_entry } of reader.tables.function_defs) {
    const handle = rowOf(reader.tables.function_handles, index);
    const name = reader.name(handle.name);
    const { parameters, returns, instructions = [] } = readCode(reader, name) ?? {};
    const withoutCodes = instructions.filter(
      ({ kind }, at) => kind !== 'load' || instructions[at + 1]?.kind !== 'abort',
    );
    functions.set(name, {
      whole: textOf(reader, [visibility, is_entry, handle.type_parameters, parameters, returns, instructions]),
      behaviour: textOf(reader, withoutCodes),
      callees: instructions.flatMap((call) =>
        call.kind === 'call' && call.module.address === reader.self.address
          ? { module: call.module.name, name: call.name }
          : [],
      ),
    });
  }
  return functions;
}

/** Publishing puts the package's address in its types and calls, but not in its constants. */
function textOf({ self }: TableReader, data: unknown): string {
  return JSON.stringify(data, (key, value) => {
    if (value === self.address && (key === 'package' || key === 'address')) return SELF;
    return typeof value === 'bigint' ? `${value}` : value;
  });
}
