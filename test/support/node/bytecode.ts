import { deserialize, serialize } from '@mysten/move-bytecode-template';
import { tagOf, typeNamed } from './types.ts';

export const ABILITIES = ['copy', 'drop', 'store', 'key'];
const abilitiesOf = (bits) => ABILITIES.filter((_, index) => bits & (1 << index));
export const byName = (members) => new Map(members.map((member) => [member.name, member]));

/**
 * A compiled module with every index replaced by what it names, as in Sui's `normalized.rs`.
 * It shares no code with `src/chain`, so that the two cannot agree on a mistake.
 */
export function readModule(bytes) {
  const tables = deserialize(bytes);
  const word = (index) => tables.identifiers[index];
  const moduleAt = ({ address, name }) => ({ address: `0x${tables.address_identifiers[address]}`, name: word(name) });
  const pathOf = (handle) => {
    const { address, name } = moduleAt(tables.module_handles[handle.module]);
    return `${address}::${name}::${word(handle.name)}`;
  };

  function type(token) {
    if (typeof token === 'string') return typeNamed(token.toLowerCase());
    if ('Vector' in token) return typeNamed('vector', type(token.Vector));
    if ('Reference' in token) return typeNamed('&', type(token.Reference));
    if ('MutableReference' in token) return typeNamed('&mut', type(token.MutableReference));
    if ('TypeParameter' in token) return typeNamed(`T${token.TypeParameter}`);
    const [handle, args = []] = token.DatatypeInstantiation ?? [token.Datatype];
    return typeNamed(pathOf(tables.datatype_handles[handle]), ...args.map(type));
  }
  const signature = (index) => tables.signatures[index].map(type);
  const fields = (rows) => rows.map((row) => ({ name: word(row.name), type: type(row.signature) }));
  const datatypeHead = (handle) => ({
    name: word(handle.name),
    abilities: abilitiesOf(handle.abilities),
    typeParameters: handle.type_parameters.map(({ constraints, is_phantom }) => ({
      constraints: abilitiesOf(constraints),
      isPhantom: is_phantom,
    })),
  });
  const functionHead = (handle) => ({
    name: word(handle.name),
    typeParameters: handle.type_parameters.map((bits) => ({ constraints: abilitiesOf(bits) })),
    parameters: signature(handle.parameters),
    returns: signature(handle.return_),
  });

  const structs = tables.struct_defs.map((row) => ({
    ...datatypeHead(tables.datatype_handles[row.struct_handle]),
    fields: fields(row.field_information.Declared ?? []),
  }));
  const enums = tables.enum_defs.map((row) => ({
    ...datatypeHead(tables.datatype_handles[row.enum_handle]),
    variants: row.variants.map((variant) => ({ name: word(variant.variant_name), fields: fields(variant.fields) })),
  }));

  const typeList = (index) => `<${signature(index).map(tagOf)}>`;
  const callee = (index) => pathOf(tables.function_handles[index]);
  const field = (index) => `${structs[tables.field_handles[index].owner].name}.${tables.field_handles[index].field}`;
  const instance = (row, base) => base(row.handle ?? row.def) + typeList(row.type_parameters);
  const variant = (row, base) => `${base(row.enum_def)}::${row.variant}`;
  const structName = (index) => structs[index].name;
  const enumName = (index) => enums[index].name;
  const genericEnum = (index) => instance(tables.enum_def_instantiations[index], enumName);

  function operandOf(operation, operand, jumpTables) {
    if (operation === 'Call') return callee(operand);
    if (operation === 'CallGeneric') return instance(tables.function_instantiations[operand], callee);
    if (/^(Pack|Unpack)$/.test(operation)) return structName(operand);
    if (/^(Pack|Unpack)Generic$/.test(operation))
      return instance(tables.struct_def_instantiations[operand], structName);
    if (/BorrowField$/.test(operation)) return field(operand);
    if (/BorrowFieldGeneric$/.test(operation)) return instance(tables.field_instantiations[operand], field);
    if (/ackVariantGeneric/.test(operation)) return variant(tables.variant_instantiation_handles[operand], genericEnum);
    if (/ackVariant/.test(operation)) return variant(tables.variant_handles[operand], enumName);
    if (operation === 'VariantSwitch') {
      return `${enumName(jumpTables[operand].head_enum)} ${jumpTables[operand].jump_table.Full}`;
    }
    if (operation === 'LdConst') {
      return `${tagOf(type(tables.constant_pool[operand].type_))} ${tables.constant_pool[operand].data}`;
    }
    if (!operation.startsWith('Vec')) return operand;
    const [element, count = ''] = [operand].flat();
    return typeList(element) + count;
  }
  const instructions = ({ code, jump_tables }) =>
    code.map((instruction) => {
      if (typeof instruction === 'string') return instruction;
      const [[operation, operand]] = Object.entries(instruction);
      return `${operation} ${operandOf(operation, operand, jump_tables)}`;
    });

  return {
    ...moduleAt(tables.module_handles[tables.self_module_handle_idx]),
    bytecodeVersion: tables.version,
    friendCount: tables.friend_decls.length,
    datatypes: byName([...structs, ...enums]),
    functions: byName(
      tables.function_defs.map((row) => ({
        ...functionHead(tables.function_handles[row.function]),
        visibility: row.visibility.toLowerCase(),
        isEntry: row.is_entry,
        code: row.code && instructions(row.code),
      })),
    ),
    /** What the module expects of itself and of others. */
    uses: {
      modules: tables.module_handles.map(moduleAt),
      datatypes: tables.datatype_handles.map((handle) => ({ path: pathOf(handle), ...datatypeHead(handle) })),
      functions: tables.function_handles.map((handle) => ({ path: pathOf(handle), ...functionHead(handle) })),
    },
  };
}

/** The module with `address` as its own, as `substitute_package_id` makes it. */
export function withAddress(bytes, address) {
  const tables = deserialize(bytes);
  tables.address_identifiers[tables.module_handles[tables.self_module_handle_idx].address] = address.slice(2);
  return serialize(tables);
}
