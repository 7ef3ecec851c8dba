import type { MoveFunction, Parameter, TypeParameter } from '../model/module.ts';
import { fullAddress } from '../model/package.ts';
import type { MoveType } from '../model/types.ts';
import { type ModuleContext, OPTION, SPECIAL_TYPES } from './context.ts';
import { parameterNames } from './names.ts';

/** How a value of `type` gets into a transaction. */
export type Passing = { type: MoveType } & (
  | { kind: 'pure' | 'object' | 'result' }
  /** A `Receiving<T>` inside a vector or an option. By itself it is an `object`, as the SDK sees it in the signature. */
  | { kind: 'receiving' }
  /** The type argument decides. */
  | { kind: 'generic' }
  /** Taken by value, so an amount will do. */
  | { kind: 'coin' | 'balance'; coinType: MoveType }
  | { kind: 'vector' | 'option'; element: Passing }
);

export interface SystemObject {
  id: string;
  /** Given only where it is the same on every network. */
  initialSharedVersion?: number;
}

export interface PassedParameter {
  name: string;
  passing: Passing;
  /** Whether the `objects` option names its type. */
  isKnown: boolean;
}

/** `declared` is its type in the signature, which may be a reference. */
export type CallParameter = { declared: MoveType } & (PassedParameter | { system: SystemObject });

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
export const RECEIVING = 'sui::transfer::Receiving';
const AMOUNTS = new Map<string, 'coin' | 'balance'>([
  ['sui::coin::Coin', 'coin'],
  ['sui::balance::Balance', 'balance'],
]);
const PURE_DATATYPES = new Set(['std::string::String', 'std::ascii::String', 'sui::object::ID']);

/** Whether the runtime knows the type by itself, or never meets a value of it. */
export function needsNoDefinition(name: string): boolean {
  return SPECIAL_TYPES.has(name) || SYSTEM_OBJECTS.has(name) || name === TX_CONTEXT;
}

function referredName({ type }: Parameter, context: ModuleContext): string {
  return type.kind === 'reference' && type.target.kind === 'datatype' ? context.definition(type.target).fullName : '';
}

/** Whether there is a `TxContext` anywhere but at the very end, which is the only place where the SDK looks for one. */
export function hasEarlyContext({ parameters }: MoveFunction, context: ModuleContext): boolean {
  return parameters.slice(0, -1).some((parameter) => referredName(parameter, context) === TX_CONTEXT);
}

/** The arguments of the Move call, in order. `TxContext` is none of them. */
export function callParameters({ parameters, typeParameters }: MoveFunction, context: ModuleContext): CallParameter[] {
  const inCall = parameters.filter((parameter) => referredName(parameter, context) !== TX_CONTEXT);
  const passed = inCall.filter((parameter) => !SYSTEM_OBJECTS.has(referredName(parameter, context)));
  const names = parameterNames(passed);
  return inCall.map((parameter) => {
    const declared = parameter.type;
    const system = SYSTEM_OBJECTS.get(referredName(parameter, context));
    if (system) return { declared, system };
    const isBorrowed = declared.kind === 'reference';
    const type = isBorrowed ? declared.target : declared;
    const passing = passingOf(type, { typeParameters, context, isBorrowed, isElement: false });
    const isKnown = type.kind === 'datatype' && !!context.knownTypes?.has(context.definition(type).fullName);
    return { declared, name: names[passed.indexOf(parameter)]!, passing, isKnown };
  });
}

interface Surroundings {
  typeParameters: TypeParameter[];
  context: ModuleContext;
  isBorrowed: boolean;
  /** Whether the type stands in a vector or an option. */
  isElement: boolean;
}

function passingOf(type: MoveType, around: Surroundings): Passing {
  const elementOf = (element: MoveType): Passing => passingOf(element, { ...around, isElement: true });
  switch (type.kind) {
    case 'primitive':
      return { kind: type.name === 'signer' ? 'result' : 'pure', type };
    case 'parameter':
      return { kind: around.typeParameters[type.index]?.constraints.includes('key') ? 'object' : 'generic', type };
    case 'vector':
      return { kind: 'vector', type, element: elementOf(type.element) };
    case 'reference':
      return { kind: 'result', type };
    case 'datatype': {
      const { fullName, head } = around.context.definition(type);
      const [first] = type.typeArguments;
      const amount = around.isBorrowed ? undefined : AMOUNTS.get(fullName);
      if (first && amount) return { kind: amount, type, coinType: first };
      if (first && fullName === OPTION) return { kind: 'option', type, element: elementOf(first) };
      if (PURE_DATATYPES.has(fullName)) return { kind: 'pure', type };
      if (fullName === RECEIVING) return { kind: around.isElement ? 'receiving' : 'object', type };
      return { kind: head.abilities.includes('key') ? 'object' : 'result', type };
    }
  }
}

/** What lies inside all vectors and options, which decides how they are passed. */
export function innermost(passing: Passing): Passing['kind'] {
  return 'element' in passing ? innermost(passing.element) : passing.kind;
}
