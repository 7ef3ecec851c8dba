import { type Datatype, type Field, fromCompiledFields, type MoveFunction, type MoveModule } from '../model/module.ts';
import { ABILITIES, type Ability } from '../model/types.ts';
import { errorConstants } from './clever-errors.ts';
import { TableReader } from './table-reader.ts';
import { type EnumRow, type FieldRow, type FunctionRow, rowOf, type StructRow } from './tables.ts';

const VISIBILITIES = { Public: 'public', Friend: 'package', Private: 'private' } as const;

/** A compiled module in the model. `packageId` is the version that it came from. */
export function readModule(bytes: Buffer, packageId: string): MoveModule {
  const reader = new TableReader(bytes);
  const { struct_defs, enum_defs, function_defs } = reader.tables;
  const datatypes = [
    ...struct_defs.map((row) => readStruct(reader, row)),
    ...enum_defs.map((row) => readEnum(reader, row)),
  ];
  const visible = function_defs
    .filter((row) => row.is_entry || row.visibility !== 'Private')
    .map((row) => readFunction(reader, row));
  const isCallable = ({ entry, visibility }: MoveFunction): boolean => entry || visibility === 'public';
  const functions = visible.filter(isCallable);
  const names = new Set([...datatypes, ...functions].map(({ name }) => name));
  if (names.size < datatypes.length + functions.length) throw new Error('it declares a name twice');
  return {
    ...reader.self,
    datatypes,
    functions,
    packageFunctions: visible.filter((signature) => !isCallable(signature)),
    constants: errorConstants(reader, packageId).filter(({ name }) => !names.has(name)),
  };
}

function readStruct(reader: TableReader, { struct_handle, field_information }: StructRow): Datatype {
  const head = readHead(reader, struct_handle);
  if (field_information === 'Native') return { kind: 'struct', ...head, native: true, positional: false, fields: [] };
  return { kind: 'struct', ...head, ...fromCompiledFields(readFields(reader, field_information.Declared), 'struct') };
}

function readEnum(reader: TableReader, { enum_handle, variants }: EnumRow): Datatype {
  return {
    kind: 'enum',
    ...readHead(reader, enum_handle),
    variants: variants.map(({ variant_name, fields }) => ({
      name: reader.name(variant_name),
      ...fromCompiledFields(readFields(reader, fields), 'variant'),
    })),
  };
}

function readFunction(reader: TableReader, row: FunctionRow): MoveFunction {
  const handle = rowOf(reader.tables.function_handles, row.function);
  return {
    name: reader.name(handle.name),
    visibility: VISIBILITIES[row.visibility],
    entry: row.is_entry,
    typeParameters: handle.type_parameters.map((bits) => ({ phantom: false, constraints: abilitiesOf(bits) })),
    parameters: reader.signature(handle.parameters).map((type) => ({ type })),
    returns: reader.signature(handle.return_),
  };
}

function readHead(reader: TableReader, index: number): Pick<Datatype, 'name' | 'abilities' | 'typeParameters'> {
  const handle = rowOf(reader.tables.datatype_handles, index);
  const name = reader.name(handle.name);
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

function readFields(reader: TableReader, rows: FieldRow[]): Field[] {
  return rows.map(({ name, signature }) => ({ name: reader.name(name), type: reader.type(signature) }));
}

function abilitiesOf(bits: number): Ability[] {
  return ABILITIES.filter((_, index) => bits & (1 << index));
}
