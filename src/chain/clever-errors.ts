import type { Constant } from '../model/module.ts';
import { isBytes } from '../model/types.ts';
import type { TableReader } from './table-reader.ts';

const CURRENT_VERSION = 0xc;
/** It has no room for a code. */
const OLDER_VERSION = 0x8;
const NO_CODE = 0xff;
const ABSENT = 0xffff;

/** What the compiler packs into the u64 of an abort with an `#[error]` constant, or with no code at all. */
export interface CleverError {
  isCurrent: boolean;
  line: number;
  /** A bare `abort` or `assert!` has none. */
  named?: { constant: Constant; nameIndex: number };
}

/** What the u64 says, if it is a clever error of this module. */
export function cleverError(reader: TableReader, bits: bigint): CleverError | undefined {
  const field = (shift: bigint, mask: number): number => Number((bits >> shift) & BigInt(mask));
  const version = field(60n, 0xf);
  if (version !== CURRENT_VERSION && version !== OLDER_VERSION) return undefined;
  const place = { isCurrent: version === CURRENT_VERSION, line: field(32n, ABSENT) };
  const nameIndex = field(16n, ABSENT);
  const valueIndex = field(0n, ABSENT);
  if (nameIndex === ABSENT && valueIndex === ABSENT) return place;
  const name = Math.max(nameIndex, valueIndex) < reader.tables.constant_pool.length && nameAt(reader, nameIndex);
  if (!name) return undefined;
  const code = place.isCurrent ? field(48n, NO_CODE) : NO_CODE;
  const constant = { name, ...reader.constant(valueIndex), error: code === NO_CODE ? {} : { code } };
  return { ...place, named: { constant, nameIndex } };
}

/**
 * The `#[error]` constants that the module aborts with. Bytecode has no list of them: each abort loads a u64 whose
 * bits point at the name and the value in the constant pool.
 */
export function errorConstants(reader: TableReader, packageId: string): Constant[] {
  const constants = new Map<string, Constant>();
  for (const instructions of reader.tables.function_defs.map(({ code }) => code?.code ?? [])) {
    for (const [at, instruction] of instructions.entries()) {
      if (typeof instruction === 'string' || instruction.LdU64 === undefined) continue;
      const clever = cleverError(reader, BigInt(instruction.LdU64 as bigint));
      // Arithmetic uses large literals too, such as 1 << 63, so one that no abort follows needs the current tag.
      if (!clever?.named || !(clever.isCurrent || instructions[at + 1] === 'Abort')) continue;
      const { constant, nameIndex } = clever.named;
      constants.set(constant.name, {
        ...constant,
        error: { ...constant.error, nameIndexes: { [packageId]: nameIndex } },
      });
    }
  }
  return [...constants.values()];
}

function nameAt(reader: TableReader, index: number): string | undefined {
  const { type, value } = reader.constant(index);
  if (!isBytes(type) || !Array.isArray(value)) return undefined;
  const name = Buffer.from(value.map(Number)).toString('latin1');
  return /^[A-Z]\w*$/.test(name) ? name : undefined;
}
