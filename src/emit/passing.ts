import type { MoveFunction, Parameter, TypeParameter } from '../model/module.ts';
import { fullAddress } from '../model/package.ts';
import type { MoveType } from '../model/types.ts';
import { type ModuleContext, OPTION, SPECIAL_TYPES } from './context.ts';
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

export const CLOCK_ID: string = fullAddress('0x6');

const SYSTEM_OBJECTS = new Map<string, SystemObject>([
  ['sui_system::sui_system::SuiSystemState', { id: fullAddress('0x5'), initialSharedVersion: 1 }],
  ['sui::clock::Clock', { id: CLOCK_ID, initialSharedVersion: 1 }],
  ['sui::random::Random', { id: fullAddress('0x8') }],
  ['sui::address_alias::AddressAliasState', { id: fullAddress('0xa') }],
  ['sui::coin_registry::CoinRegistry', { id: fullAddress('0xc') }],
  ['sui::display_registry::DisplayRegistry', { id: fullAddress('0xd') }],
  ['sui::deny_list::DenyList', { id: fullAddress('0x403') }],
  ['sui::accumulator::AccumulatorRoot', { id: fullAddress('0xacc') }],
]);

const TX_CONTEXT = 'sui::tx_context::TxContext';
const PURE_DATATYPES = new Set(['std::string::String', 'std::ascii::String', 'sui::object::ID']);

/** Whether the runtime knows the type by itself, or never meets a value of it. */
export function needsNoDefinition(name: string): boolean {
  return SPECIAL_TYPES.has(name) || SYSTEM_OBJECTS.has(name) || name === TX_CONTEXT;
}

function dereferenced(type: MoveType): MoveType {
  return type.kind === 'reference' ? type.target : type;
}

/** The arguments of the Move call, in order. `TxContext` is none of them. */
export function callParameters({ parameters, typeParameters }: MoveFunction, context: ModuleContext): CallParameter[] {
  const referred = ({ type }: Parameter): string =>
    type.kind === 'reference' && type.target.kind === 'datatype' ? context.definition(type.target).fullName : '';
  const inCall = parameters.filter((parameter) => referred(parameter) !== TX_CONTEXT);
  const passed = inCall.filter((parameter) => !SYSTEM_OBJECTS.has(referred(parameter)));
  const names = parameterNames(passed);
  return inCall.map((parameter) => {
    const { type } = parameter;
    const system = SYSTEM_OBJECTS.get(referred(parameter));
    if (system) return { system, mutable: type.kind === 'reference' && type.mutable };
    return { name: names[passed.indexOf(parameter)]!, passing: passingOf(dereferenced(type), typeParameters, context) };
  });
}

function passingOf(type: MoveType, typeParameters: TypeParameter[], context: ModuleContext): Passing {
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
      const { fullName: name, head } = context.definition(type);
      if (name === OPTION)
        return { kind: 'option', type, element: passingOf(type.typeArguments[0]!, typeParameters, context) };
      if (PURE_DATATYPES.has(name)) return { kind: 'pure', type };
      const isObject = name === 'sui::transfer::Receiving' || head.abilities.includes('key');
      return { kind: isObject ? 'object' : 'result', type };
    }
  }
}

/** What lies inside all vectors and options, which decides how they are passed. */
export function innermost(passing: Passing): Passing['kind'] {
  return 'element' in passing ? innermost(passing.element) : passing.kind;
}
