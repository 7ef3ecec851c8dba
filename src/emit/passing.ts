import type { MoveFunction, TypeParameter } from '../model/module.ts';
import { fullAddress } from '../model/package.ts';
import type { MoveType } from '../model/types.ts';
import { type Context, fullName, OPTION } from './context.ts';
import { parameterNames } from './names.ts';

/** How a value of `type` gets into a transaction. */
export type Passing = { type: MoveType } & (
  | { kind: 'pure' | 'object' | 'result' }
  /** The type argument decides. */
  | { kind: 'generic' }
  | { kind: 'vector' | 'option'; element: Passing }
);

export interface SystemObject {
  id: string;
  /** Given only where it is the same on every network. */
  initialSharedVersion?: number;
}

export type CallParameter = { name: string; passing: Passing } | { system: SystemObject; mutable: boolean };

const SYSTEM_OBJECTS = new Map<string, SystemObject>([
  ['sui_system::sui_system::SuiSystemState', { id: fullAddress('0x5'), initialSharedVersion: 1 }],
  ['sui::clock::Clock', { id: fullAddress('0x6'), initialSharedVersion: 1 }],
  ['sui::random::Random', { id: fullAddress('0x8') }],
  ['sui::address_alias::AddressAliasState', { id: fullAddress('0xa') }],
  ['sui::coin_registry::CoinRegistry', { id: fullAddress('0xc') }],
  ['sui::display_registry::DisplayRegistry', { id: fullAddress('0xd') }],
  ['sui::deny_list::DenyList', { id: fullAddress('0x403') }],
  ['sui::accumulator::AccumulatorRoot', { id: fullAddress('0xacc') }],
]);

const PURE_DATATYPES = new Set(['std::string::String', 'std::ascii::String', 'sui::object::ID']);

export function dereferenced(type: MoveType): MoveType {
  return type.kind === 'reference' ? type.target : type;
}

/** The arguments of the Move call, in order. `TxContext` is none of them. */
export function callParameters({ parameters, typeParameters }: MoveFunction, context: Context): CallParameter[] {
  const referredName = (type: MoveType): string =>
    type.kind === 'reference' && type.target.kind === 'datatype' ? fullName(type.target, context) : '';
  const passed = parameters.filter(({ type }) => referredName(type) !== 'sui::tx_context::TxContext');
  const names = parameterNames(passed.filter(({ type }) => !SYSTEM_OBJECTS.has(referredName(type))));
  return passed.map(({ type }) => {
    const system = SYSTEM_OBJECTS.get(referredName(type));
    if (system) return { system, mutable: type.kind === 'reference' && type.mutable };
    return { name: names.shift()!, passing: passingOf(dereferenced(type), typeParameters, context) };
  });
}

function passingOf(type: MoveType, typeParameters: TypeParameter[], context: Context): Passing {
  switch (type.kind) {
    case 'primitive':
      return { kind: type.name === 'signer' ? 'result' : 'pure', type };
    case 'parameter':
      return { kind: typeParameters[type.index]!.constraints.includes('key') ? 'object' : 'generic', type };
    case 'vector':
      return { kind: 'vector', type, element: passingOf(type.element, typeParameters, context) };
    case 'reference':
      return { kind: 'result', type };
    case 'datatype': {
      const name = fullName(type, context);
      if (name === OPTION)
        return { kind: 'option', type, element: passingOf(type.typeArguments[0]!, typeParameters, context) };
      if (PURE_DATATYPES.has(name)) return { kind: 'pure', type };
      const isObject = name === 'sui::transfer::Receiving' || context.datatype(type).abilities.includes('key');
      return { kind: isObject ? 'object' : 'result', type };
    }
  }
}

/** What lies inside all vectors and options, which decides how they are passed. */
export function innermost(passing: Passing): Passing['kind'] {
  return 'element' in passing ? innermost(passing.element) : passing.kind;
}

export function isBytes(type: MoveType): boolean {
  return type.kind === 'vector' && type.element.kind === 'primitive' && type.element.name === 'u8';
}
