import { fromLittleEndian, type TableReader } from '../chain/table-reader.ts';
import { type CodeRow, type FieldRow, type InstantiationRow, type InstructionRow, rowOf } from '../chain/tables.ts';
import { instantiate, type MoveType, primitive } from '../model/types.ts';
import type { Access, Call, FunctionCode, Instruction, IntegerType } from './instructions.ts';

const WITHOUT_OPERAND = new Map<string, Instruction>([
  ['Nop', { kind: 'nothing' }],
  ['Pop', { kind: 'discard' }],
  ['Ret', { kind: 'return' }],
  ['Abort', { kind: 'abort' }],
  ['ReadRef', { kind: 'read' }],
  ['WriteRef', { kind: 'write' }],
  ['FreezeRef', { kind: 'freeze' }],
  ['LdTrue', { kind: 'load', type: primitive('bool'), value: true }],
  ['LdFalse', { kind: 'load', type: primitive('bool'), value: false }],
  ['CastU8', { kind: 'cast', to: 'u8' }],
  ['CastU16', { kind: 'cast', to: 'u16' }],
  ['CastU32', { kind: 'cast', to: 'u32' }],
  ['CastU64', { kind: 'cast', to: 'u64' }],
  ['CastU128', { kind: 'cast', to: 'u128' }],
  ['CastU256', { kind: 'cast', to: 'u256' }],
  ['Add', { kind: 'arithmetic', operator: '+' }],
  ['Sub', { kind: 'arithmetic', operator: '-' }],
  ['Mul', { kind: 'arithmetic', operator: '*' }],
  ['Div', { kind: 'arithmetic', operator: '/' }],
  ['Mod', { kind: 'arithmetic', operator: '%' }],
  ['BitAnd', { kind: 'arithmetic', operator: '&' }],
  ['BitOr', { kind: 'arithmetic', operator: '|' }],
  ['Xor', { kind: 'arithmetic', operator: '^' }],
  ['Shl', { kind: 'arithmetic', operator: '<<' }],
  ['Shr', { kind: 'arithmetic', operator: '>>' }],
  ['Lt', { kind: 'order', operator: '<' }],
  ['Gt', { kind: 'order', operator: '>' }],
  ['Le', { kind: 'order', operator: '<=' }],
  ['Ge', { kind: 'order', operator: '>=' }],
  ['Eq', { kind: 'equality', operator: '===' }],
  ['Neq', { kind: 'equality', operator: '!==' }],
  ['Not', { kind: 'not' }],
  ['And', { kind: 'logic', operator: '&&' }],
  ['Or', { kind: 'logic', operator: '||' }],
]);

/** The function of this name, if the module has one. */
export function readCode(reader: TableReader, name: string): FunctionCode | undefined {
  const { function_defs, function_handles, identifiers } = reader.tables;
  const row = function_defs.find((each) => identifiers[rowOf(function_handles, each.function).name] === name);
  if (!row) return undefined;
  const handle = rowOf(function_handles, row.function);
  const parameters = reader.signature(handle.parameters);
  const { code } = row;
  return {
    parameters,
    returns: reader.signature(handle.return_),
    locals: [...parameters, ...(code ? reader.signature(code.locals) : [])],
    instructions: code?.code.map((instruction, offset) => readInstruction(reader, instruction, offset + 1, code)),
  };
}

/** `next` is the offset of the instruction that follows. */
function readInstruction(reader: TableReader, row: InstructionRow, next: number, code: CodeRow): Instruction {
  if (typeof row === 'string') return WITHOUT_OPERAND.get(row) ?? refuse(row);
  const [opcode = ''] = Object.keys(row);
  const operands = [row[opcode] ?? []].flat();
  const [index = 0, length = 0] = operands.map(Number);
  const mutable = opcode.includes('Mut');
  const element = (): MoveType => rowOf(reader.signature(index), 0);
  switch (opcode) {
    case 'LdU8':
    case 'LdU16':
    case 'LdU32':
    case 'LdU64':
    case 'LdU128':
      return {
        kind: 'load',
        type: primitive(opcode.slice(2).toLowerCase() as IntegerType),
        value: BigInt(rowOf(operands, 0)),
      };
    case 'LdU256':
      return { kind: 'load', type: primitive('u256'), value: fromLittleEndian(operands.map(Number)) };
    case 'LdConst':
      return { kind: 'load', ...reader.constant(index) };
    case 'Branch':
      return { kind: 'jump', target: index };
    case 'BrTrue':
      return { kind: 'branch', ifTrue: index, ifFalse: next };
    case 'BrFalse':
      return { kind: 'branch', ifTrue: next, ifFalse: index };
    case 'VariantSwitch':
      return { kind: 'switch', targets: rowOf(code.jump_tables, index).jump_table.Full };
    case 'CopyLoc':
      return { kind: 'copyLocal', local: index };
    case 'MoveLoc':
      return { kind: 'moveLocal', local: index };
    case 'StLoc':
      return { kind: 'storeLocal', local: index };
    case 'ImmBorrowLoc':
    case 'MutBorrowLoc':
      return { kind: 'borrowLocal', local: index, mutable };
    case 'VecPack':
      return { kind: 'vectorPack', element: element(), length };
    case 'VecUnpack':
      return { kind: 'vectorUnpack', element: element(), length };
    case 'VecImmBorrow':
    case 'VecMutBorrow':
      return { kind: 'vectorBorrow', element: element(), mutable };
    case 'VecLen':
      return { kind: 'vectorLength', element: element() };
    case 'VecPushBack':
      return { kind: 'vectorPush', element: element() };
    case 'VecPopBack':
      return { kind: 'vectorPop', element: element() };
    case 'VecSwap':
      return { kind: 'vectorSwap', element: element() };
    default:
      return readInstantiable(reader, opcode, index);
  }
}

/** The instructions that have a twin with `Generic` in its name, whose index leads through a table of instantiations. */
function readInstantiable(reader: TableReader, opcode: string, index: number): Instruction {
  const { tables } = reader;
  const through = (rows: InstantiationRow[], at: number): Instance => {
    if (!opcode.includes('Generic')) return { index: at, typeArguments: [] };
    const row = rowOf(rows, at);
    return { index: 'def' in row ? row.def : row.handle, typeArguments: reader.signature(row.type_parameters) };
  };
  const plain = opcode.replace('Generic', '');
  switch (plain) {
    case 'Call':
      return readCall(reader, through(tables.function_instantiations, index));
    case 'ImmBorrowField':
    case 'MutBorrowField': {
      const handle = through(tables.field_instantiations, index);
      const { owner, field } = rowOf(tables.field_handles, handle.index);
      const { fields } = readStruct(reader, { ...handle, index: owner });
      return { kind: 'borrowField', index: field, type: rowOf(fields, field), mutable: plain === 'MutBorrowField' };
    }
    case 'Pack':
      return { kind: 'pack', ...readStruct(reader, through(tables.struct_def_instantiations, index)) };
    case 'Unpack':
      return {
        kind: 'unpack',
        access: 'value',
        ...readStruct(reader, through(tables.struct_def_instantiations, index)),
      };
    case 'PackVariant':
    case 'UnpackVariant':
    case 'UnpackVariantImmRef':
    case 'UnpackVariantMutRef': {
      const handles = plain === opcode ? tables.variant_handles : tables.variant_instantiation_handles;
      const { enum_def, variant: tag } = rowOf(handles, index);
      const variant = readVariant(reader, through(tables.enum_def_instantiations, enum_def), tag);
      return plain === 'PackVariant'
        ? { kind: 'pack', tag, ...variant }
        : { kind: 'unpack', access: accessOf(plain), tag, ...variant };
    }
    default:
      return refuse(opcode);
  }
}

/** A row of some table, with the type arguments that an instruction gives it. */
interface Instance {
  index: number;
  typeArguments: MoveType[];
}

interface Shape {
  type: MoveType;
  fields: MoveType[];
}

function readCall(reader: TableReader, { index, typeArguments }: Instance): Call {
  const handle = rowOf(reader.tables.function_handles, index);
  return {
    kind: 'call',
    module: reader.module(handle.module),
    name: reader.name(handle.name),
    typeArguments,
    parameterCount: reader.signature(handle.parameters).length,
    returns: reader.signature(handle.return_).map((type) => instantiate(type, typeArguments)),
  };
}

function readStruct(reader: TableReader, { index, typeArguments }: Instance): Shape {
  const { struct_handle, field_information } = rowOf(reader.tables.struct_defs, index);
  if (field_information === 'Native') throw new Error('it looks inside a native struct');
  return shapeOf(reader, { index: struct_handle, typeArguments }, field_information.Declared);
}

function readVariant(reader: TableReader, { index, typeArguments }: Instance, tag: number): Shape {
  const { enum_handle, variants } = rowOf(reader.tables.enum_defs, index);
  return shapeOf(reader, { index: enum_handle, typeArguments }, rowOf(variants, tag).fields);
}

function shapeOf(reader: TableReader, { index, typeArguments }: Instance, fields: FieldRow[]): Shape {
  return {
    type: reader.datatype(index, typeArguments),
    fields: fields.map(({ signature }) => instantiate(reader.type(signature), typeArguments)),
  };
}

function accessOf(opcode: string): Access {
  if (opcode.endsWith('MutRef')) return 'mutable';
  return opcode.endsWith('ImmRef') ? 'immutable' : 'value';
}

function refuse(opcode: string): never {
  throw new Error(`Sui does not allow the instruction ${opcode}`);
}
