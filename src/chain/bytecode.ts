// This file loads a WASM module, so it is imported only when there is bytecode to read.
import { deserialize } from '@mysten/move-bytecode-template';
import { type Datatype, type Field, fromCompiledFields, type MoveFunction, type MoveModule } from '../model/module.ts';
import { fullAddress } from '../model/package.ts';
import { ABILITIES, type Ability, type MoveType, type Primitive } from '../model/types.ts';
import { errorConstants } from './clever-errors.ts';
import type { FieldRow, Tables, Token } from './tables.ts';

const MAGIC = 0xa11ceb0b;
const VISIBILITIES = { Public: 'public', Friend: 'package', Private: 'private' } as const;

/** A compiled module in the model. `packageId` is the version that it came from. */
export function readModule(bytes: Buffer, packageId: string): MoveModule {
  if (bytes.length < 8 || bytes.readUInt32BE(0) !== MAGIC) throw new Error('it is no Move module');
  const version = bytes[4]!;
  if (version > 7) throw new Error(`its version is ${version}, and this release reads up to 7`);
  const reader = new TableReader(deserialize(bytes) as Tables);
  const { tables } = reader;
  const module: MoveModule = {
    ...reader.moduleAt(tables.self_module_handle_idx),
    datatypes: [
      ...tables.struct_defs.map((row) => reader.struct(row)),
      ...tables.enum_defs.map((row) => reader.enum(row)),
    ],
    functions: tables.function_defs
      .filter((row) => row.is_entry || row.visibility === 'Public')
      .map((row) => reader.function(row)),
    packageFunctions: tables.function_defs
      .filter((row) => !row.is_entry && row.visibility === 'Friend')
      .map((row) => reader.function(row)),
    constants: [],
  };
  const names = new Set([...module.datatypes, ...module.functions].map(({ name }) => name));
  if (names.size < module.datatypes.length + module.functions.length) throw new Error('it declares a name twice');
  module.constants = errorConstants(tables, packageId, (token) => reader.type(token)).filter(
    ({ name }) => !names.has(name),
  );
  return module;
}

function abilitiesOf(bits: number): Ability[] {
  return ABILITIES.filter((_, index) => bits & (1 << index));
}

function rowOf<Row>(table: Row[], index: number): Row {
  const row = table[index];
  if (row === undefined) throw new Error('an index lies outside its table');
  return row;
}

class TableReader {
  readonly tables: Tables;

  constructor(tables: Tables) {
    this.tables = tables;
  }

  moduleAt(index: number): { name: string; address: string } {
    const handle = rowOf(this.tables.module_handles, index);
    return {
      name: this.#name(handle.name),
      address: fullAddress(`0x${rowOf(this.tables.address_identifiers, handle.address)}`),
    };
  }

  struct({ struct_handle, field_information }: Tables['struct_defs'][number]): Datatype {
    const head = this.#head(struct_handle);
    if (field_information === 'Native') return { kind: 'struct', ...head, native: true, positional: false, fields: [] };
    return { kind: 'struct', ...head, ...fromCompiledFields(this.#fields(field_information.Declared), 'struct') };
  }

  enum({ enum_handle, variants }: Tables['enum_defs'][number]): Datatype {
    return {
      kind: 'enum',
      ...this.#head(enum_handle),
      variants: variants.map(({ variant_name, fields }) => ({
        name: this.#name(variant_name),
        ...fromCompiledFields(this.#fields(fields), 'variant'),
      })),
    };
  }

  function(row: Tables['function_defs'][number]): MoveFunction {
    const handle = rowOf(this.tables.function_handles, row.function);
    const types = (index: number): MoveType[] => rowOf(this.tables.signatures, index).map((token) => this.type(token));
    return {
      name: this.#name(handle.name),
      visibility: VISIBILITIES[row.visibility],
      entry: row.is_entry,
      typeParameters: handle.type_parameters.map((bits) => ({ phantom: false, constraints: abilitiesOf(bits) })),
      parameters: types(handle.parameters).map((type) => ({ type })),
      returns: types(handle.return_),
    };
  }

  type(token: Token): MoveType {
    if (typeof token === 'string') return { kind: 'primitive', name: token.toLowerCase() as Primitive };
    if ('Vector' in token) return { kind: 'vector', element: this.type(token.Vector) };
    if ('Reference' in token) return { kind: 'reference', mutable: false, target: this.type(token.Reference) };
    if ('MutableReference' in token)
      return { kind: 'reference', mutable: true, target: this.type(token.MutableReference) };
    if ('TypeParameter' in token) return { kind: 'parameter', index: token.TypeParameter };
    const [index, typeArguments] = 'Datatype' in token ? [token.Datatype, []] : token.DatatypeInstantiation;
    const handle = rowOf(this.tables.datatype_handles, index);
    const { name: module, address } = this.moduleAt(handle.module);
    return {
      kind: 'datatype',
      package: address,
      module,
      name: this.#name(handle.name),
      typeArguments: typeArguments.map((argument) => this.type(argument)),
    };
  }

  #head(index: number): Pick<Datatype, 'name' | 'abilities' | 'typeParameters'> {
    const handle = rowOf(this.tables.datatype_handles, index);
    const name = this.#name(handle.name);
    if (!/^[A-Z]/.test(name)) throw new Error(`no compiler names a type ${name}`);
    return {
      name,
      abilities: abilitiesOf(handle.abilities),
      typeParameters: handle.type_parameters.map(({ is_phantom, constraints }) => ({
        phantom: is_phantom,
        constraints: abilitiesOf(constraints),
      })),
    };
  }

  #fields(rows: FieldRow[]): Field[] {
    return rows.map(({ name, signature }) => ({ name: this.#name(name), type: this.type(signature) }));
  }

  /** Names become code and paths, so nothing but an identifier passes. */
  #name(index: number): string {
    const name = rowOf(this.tables.identifiers, index);
    if (!/^[A-Za-z_]\w*$/.test(name)) throw new Error(`${JSON.stringify(name)} is no identifier`);
    return name;
  }
}
