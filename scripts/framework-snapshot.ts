// Turns the framework ABIs of @typemove/sui (Apache-2.0, by Sentio) into our model. They are gRPC messages as JSON.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import {
  type Datatype,
  type Field,
  fromCompiledFields,
  type MoveModule,
  type TypeParameter,
} from '../src/model/module.ts';
import { fullAddress, SYSTEM_PACKAGES, type SystemPackageName } from '../src/model/package.ts';
import { ABILITIES, type Ability, type MoveType, type Primitive } from '../src/model/types.ts';
import { snapshotFile } from '../src/parser/framework.ts';

interface Body {
  type: number;
  typeName?: string;
  typeParameter?: number;
  typeParameterInstantiation: Body[];
}
type Signature = { reference?: number; body: Body };
type Parameter = { constraints: number[]; isPhantom?: boolean };
type AbiField = { name: string; type: Body };

interface AbiModule {
  name: string;
  datatypes: {
    name: string;
    abilities: number[];
    typeParameters: Parameter[];
    fields: AbiField[];
    variants: { name: string; fields: AbiField[] }[];
  }[];
  functions: {
    name: string;
    visibility: number;
    isEntry: boolean;
    typeParameters: Parameter[];
    parameters: Signature[];
    returns: Signature[];
  }[];
}

// The numbers are those of the enums in sui.rpc.v2, which count from 1.
const PRIMITIVES: Primitive[] = ['address', 'bool', 'u8', 'u16', 'u32', 'u64', 'u128', 'u256'];
const VISIBILITIES = ['private', 'public', 'package'] as const;
const [VECTOR, DATATYPE, PARAMETER, MUTABLE] = [9, 10, 11, 2];

function toType({ type, typeName, typeParameter, typeParameterInstantiation }: Body): MoveType {
  const typeArguments = typeParameterInstantiation.map(toType);
  if (type === VECTOR) return { kind: 'vector', element: typeArguments[0]! };
  if (type === PARAMETER) return { kind: 'parameter', index: typeParameter! };
  if (type === DATATYPE) {
    const [address, module, name] = typeName!.split('::') as [string, string, string];
    return { kind: 'datatype', package: fullAddress(address), module, name, typeArguments };
  }
  const name = PRIMITIVES[type - 1];
  if (!name) throw new Error(`The ABI has a type of the unknown kind ${type}.`);
  return { kind: 'primitive', name };
}

const toSignature = ({ reference, body }: Signature): MoveType =>
  reference ? { kind: 'reference', mutable: reference === MUTABLE, target: toType(body) } : toType(body);

const toAbilities = (codes: number[]): Ability[] => ABILITIES.filter((_, index) => codes.includes(index + 1));

const toParameter = ({ constraints, isPhantom }: Parameter): TypeParameter => ({
  phantom: isPhantom ?? false,
  constraints: toAbilities(constraints),
});

const toField = ({ name, type }: AbiField): Field => ({ name, type: toType(type) });

function toDatatype({ name, abilities, typeParameters, fields, variants }: AbiModule['datatypes'][number]): Datatype {
  const head = { name, abilities: toAbilities(abilities), typeParameters: typeParameters.map(toParameter) };
  if (variants.length === 0) return { kind: 'struct', ...head, ...fromCompiledFields(fields.map(toField), 'struct') };
  return {
    kind: 'enum',
    ...head,
    variants: variants.map(({ name, fields }) => ({ name, ...fromCompiledFields(fields.map(toField), 'variant') })),
  };
}

function toModule(address: string, { name, datatypes, functions }: AbiModule): MoveModule {
  return {
    name,
    address,
    datatypes: datatypes.map(toDatatype),
    functions: functions
      .map((signature) => ({
        name: signature.name,
        visibility: VISIBILITIES[signature.visibility - 1]!,
        entry: signature.isEntry,
        typeParameters: signature.typeParameters.map(toParameter),
        parameters: signature.parameters.map((parameter) => ({ type: toSignature(parameter) })),
        returns: signature.returns.map(toSignature),
      }))
      .filter(({ visibility, entry }) => entry || visibility === 'public'),
    constants: [],
  };
}

for (const [name, address] of Object.entries(SYSTEM_PACKAGES)) {
  const abi = new URL(`../node_modules/@typemove/sui/src/abis/${address}.json`, import.meta.url);
  const entries: { module: AbiModule }[] = JSON.parse(readFileSync(abi, 'utf8'));
  const file = snapshotFile(name as SystemPackageName);
  mkdirSync(new URL('.', file), { recursive: true });
  const lines = entries.map(({ module }) => JSON.stringify(toModule(fullAddress(address), module)));
  writeFileSync(file, `${lines.sort().join('\n')}\n`);
}

const NOTICE = `These files are converted from the ABIs in @typemove/sui, by Sentio, which describe the Sui framework, by Mysten Labs.
Both are under the Apache License, Version 2.0: https://www.apache.org/licenses/LICENSE-2.0
`;
writeFileSync(new URL('NOTICE', snapshotFile('sui')), NOTICE);
