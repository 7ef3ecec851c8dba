// This file loads a WASM module, so it is imported only when there is bytecode to read.
import { BcsReader } from '@mysten/bcs';
import { deserialize } from '@mysten/move-bytecode-template';
import type { ConstantValue } from '../model/module.ts';
import { fullAddress } from '../model/package.ts';
import type { DatatypeRef, MoveType, Primitive } from '../model/types.ts';
import { rowOf, type Tables, type Token } from './tables.ts';

const MAGIC = 0xa11ceb0b;
const NEWEST_VERSION = 7;

/** A module as bytecode names it. The address is a package's original id. */
export interface ModuleId {
  address: string;
  name: string;
}

/** Follows the indexes in one compiled module's tables. An error's message is a clause that says what is malformed. */
export class TableReader {
  readonly tables: Tables;
  readonly self: ModuleId;

  constructor(bytes: Buffer) {
    if (bytes.length < 8 || bytes.readUInt32BE(0) !== MAGIC) throw new Error('it is no Move module');
    const version = bytes.readUInt8(4);
    if (version > NEWEST_VERSION)
      throw new Error(`its version is ${version}, and this release reads up to ${NEWEST_VERSION}`);
    this.tables = deserialize(bytes) as Tables;
    this.self = this.module(this.tables.self_module_handle_idx);
  }

  module(index: number): ModuleId {
    const handle = rowOf(this.tables.module_handles, index);
    return {
      name: this.name(handle.name),
      address: fullAddress(`0x${rowOf(this.tables.address_identifiers, handle.address)}`),
    };
  }

  /** Names become code and paths, so nothing but an identifier passes. */
  name(index: number): string {
    const name = rowOf(this.tables.identifiers, index);
    if (!/^[A-Za-z_]\w*$/.test(name)) throw new Error(`${JSON.stringify(name)} is no identifier`);
    return name;
  }

  signature(index: number): MoveType[] {
    return rowOf(this.tables.signatures, index).map((token) => this.type(token));
  }

  type(token: Token): MoveType {
    if (typeof token === 'string') return { kind: 'primitive', name: token.toLowerCase() as Primitive };
    if ('Vector' in token) return { kind: 'vector', element: this.type(token.Vector) };
    if ('Reference' in token) return { kind: 'reference', mutable: false, target: this.type(token.Reference) };
    if ('MutableReference' in token)
      return { kind: 'reference', mutable: true, target: this.type(token.MutableReference) };
    if ('TypeParameter' in token) return { kind: 'parameter', index: token.TypeParameter };
    if ('Datatype' in token) return this.datatype(token.Datatype, []);
    const [index, typeArguments] = token.DatatypeInstantiation;
    return this.datatype(
      index,
      typeArguments.map((argument) => this.type(argument)),
    );
  }

  datatype(index: number, typeArguments: MoveType[]): DatatypeRef {
    const handle = rowOf(this.tables.datatype_handles, index);
    const { name: module, address } = this.module(handle.module);
    return { kind: 'datatype', package: address, module, name: this.name(handle.name), typeArguments };
  }

  constant(index: number): { type: MoveType; value: ConstantValue } {
    const { type_, data } = rowOf(this.tables.constant_pool, index);
    const type = this.type(type_);
    return { type, value: readValue(new BcsReader(Uint8Array.from(data)), type) };
  }
}

export function fromLittleEndian(bytes: Iterable<number>): bigint {
  return BigInt(`0x${Buffer.from([...bytes].reverse()).toString('hex')}`);
}

function readValue(reader: BcsReader, type: MoveType): ConstantValue {
  if (type.kind === 'vector') return reader.readVec(() => readValue(reader, type.element));
  if (type.kind !== 'primitive' || type.name === 'signer') throw new Error('a constant has a type that none can have');
  if (type.name === 'bool') return reader.read8() === 1;
  if (type.name === 'address') return `0x${Buffer.from(reader.readBytes(32)).toString('hex')}`;
  return fromLittleEndian(reader.readBytes(Number(type.name.slice(1)) / 8));
}
