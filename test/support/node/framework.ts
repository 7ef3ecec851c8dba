import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { id, REPOSITORY } from '../files.ts';
import { ABILITIES, byName } from './bytecode.ts';
import { isDatatype, isParameter, isReference, typeNamed, withoutReference } from './types.ts';

export const SYSTEM_NAMES = new Map([
  [id('0x1'), 'std'],
  [id('0x2'), 'sui'],
  [id('0x3'), 'sui_system'],
]);

// The enums of sui.rpc.v2, which count from 1.
const KINDS = ['address', 'bool', 'u8', 'u16', 'u32', 'u64', 'u128', 'u256', 'vector', 'datatype', 'parameter'];
const REFERENCES = ['&', '&mut'];
const VISIBILITIES = ['private', 'public', 'friend'];

function fromBody({ type, typeName, typeParameter, typeParameterInstantiation }) {
  const name = typeName ?? (typeParameter === undefined ? KINDS[type - 1] : `T${typeParameter}`);
  return typeNamed(name, ...typeParameterInstantiation.map(fromBody));
}
const fromSignature = ({ reference, body }) =>
  reference ? typeNamed(REFERENCES[reference - 1], fromBody(body)) : fromBody(body);
const fromAbilities = (codes) => ABILITIES.filter((_, index) => codes.includes(index + 1));
const fromFields = (fields) => fields.map(({ name, type }) => ({ name, type: fromBody(type) }));

function fromModule(address, { name, datatypes, functions }) {
  const datatype = ({ name, abilities, typeParameters, fields, variants }) => ({
    name,
    abilities: fromAbilities(abilities),
    typeParameters: typeParameters.map(({ constraints, isPhantom }) => ({
      constraints: fromAbilities(constraints),
      isPhantom: isPhantom ?? false,
    })),
    ...(variants.length > 0
      ? { variants: variants.map((variant) => ({ name: variant.name, fields: fromFields(variant.fields) })) }
      : { fields: fromFields(fields) }),
  });
  const fun = ({ name, visibility, isEntry, typeParameters, parameters, returns }) => ({
    name,
    visibility: VISIBILITIES[visibility - 1],
    isEntry,
    typeParameters: typeParameters.map(({ constraints }) => ({ constraints: fromAbilities(constraints) })),
    parameters: parameters.map(fromSignature),
    returns: returns.map(fromSignature),
  });
  return { address, name, datatypes: byName(datatypes.map(datatype)), functions: byName(functions.map(fun)) };
}

const loaded = new Map();

/** A system package, without bytecode: its signatures are the ABIs of @typemove/sui, read from the chain. */
export function systemPackage(address) {
  if (SYSTEM_NAMES.has(address) && !loaded.has(address)) {
    const file = join(REPOSITORY, `node_modules/@typemove/sui/src/abis/0x${Number(address)}.json`);
    const modules = JSON.parse(readFileSync(file, 'utf8')).map(({ module }) => fromModule(address, module));
    const dependencies = [...SYSTEM_NAMES.keys()].filter((other) => other < address);
    loaded.set(address, {
      id: address,
      originalId: address,
      version: 1,
      modules: byName(modules),
      origins: {},
      linkage: Object.fromEntries(dependencies.map((other) => [other, other])),
    });
  }
  return loaded.get(address);
}

function toBody(type) {
  const typeParameterInstantiation = type.args.map(toBody);
  if (isDatatype(type)) return { type: KINDS.indexOf('datatype') + 1, typeName: type.name, typeParameterInstantiation };
  if (isParameter(type)) return { type: KINDS.indexOf('parameter') + 1, typeParameter: Number(type.name.slice(1)) };
  return { type: KINDS.indexOf(type.name) + 1, typeParameterInstantiation };
}
const toSignature = (type) => ({
  reference: isReference(type) ? REFERENCES.indexOf(type.name) + 1 : undefined,
  body: toBody(withoutReference(type)),
});

/** The way back: a function as gRPC describes it. */
export const functionMessage = ({ name, visibility, isEntry, typeParameters, parameters, returns }) => ({
  name,
  visibility: VISIBILITIES.indexOf(visibility) + 1,
  isEntry,
  typeParameters: typeParameters.map(({ constraints }) => ({
    constraints: constraints.map((ability) => ABILITIES.indexOf(ability) + 1),
  })),
  parameters: parameters.map(toSignature),
  returns: returns.map(toSignature),
});
