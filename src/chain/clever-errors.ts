import { BcsReader } from '@mysten/bcs';
import type { Constant, ConstantValue } from '../model/module.ts';
import { isBytes, type MoveType } from '../model/types.ts';
import type { Tables, Token } from './tables.ts';

const NO_CODE = 0xff;

/**
 * The `#[error]` constants that the module aborts with. Bytecode has no list of them: each abort loads a u64 whose
 * bits point at the name and the value in the constant pool.
 */
export function errorConstants(tables: Tables, packageId: string, typeOf: (token: Token) => MoveType): Constant[] {
  const constants = new Map<string, Constant>();
  for (const instructions of tables.function_defs.map(({ code }) => code?.code ?? [])) {
    for (const [at, instruction] of instructions.entries()) {
      if (typeof instruction === 'string' || instruction.LdU64 === undefined) continue;
      const bits = BigInt(instruction.LdU64);
      const field = (shift: bigint, mask: bigint): number => Number((bits >> shift) & mask);
      const version = field(60n, 0xfn);
      const [nameIndex, valueIndex] = [field(16n, 0xffffn), field(0n, 0xffffn)];
      const [nameRow, valueRow] = [tables.constant_pool[nameIndex], tables.constant_pool[valueIndex]];
      // Arithmetic uses large literals too, such as 1 << 63, so one that no abort follows needs the current tag.
      const isClever = version === 0xc || (version === 0x8 && instructions[at + 1] === 'Abort');
      if (!isClever || !nameRow || !valueRow) continue;
      const name = nameIn(nameRow.data, typeOf(nameRow.type_));
      if (!name) continue;
      const code = version === 0xc ? field(48n, 0xffn) : NO_CODE;
      const type = typeOf(valueRow.type_);
      const error = { ...(code !== NO_CODE && { code }), nameIndexes: { [packageId]: nameIndex } };
      constants.set(name, { name, type, value: readValue(new BcsReader(Uint8Array.from(valueRow.data)), type), error });
    }
  }
  return [...constants.values()];
}

function nameIn(data: number[], type: MoveType): string | undefined {
  if (!isBytes(type)) return undefined;
  const reader = new BcsReader(Uint8Array.from(data));
  const name = Buffer.from(reader.readBytes(reader.readULEB())).toString('latin1');
  return /^[A-Z]\w*$/.test(name) ? name : undefined;
}

function readValue(reader: BcsReader, type: MoveType): ConstantValue {
  if (type.kind === 'vector') return reader.readVec(() => readValue(reader, type.element));
  if (type.kind !== 'primitive' || type.name === 'signer') throw new Error('a constant has a type that none can have');
  if (type.name === 'bool') return reader.read8() === 1;
  if (type.name === 'address') return `0x${Buffer.from(reader.readBytes(32)).toString('hex')}`;
  const littleEndian = Buffer.from(reader.readBytes(Number(type.name.slice(1)) / 8));
  return BigInt(`0x${littleEndian.reverse().toString('hex')}`);
}
