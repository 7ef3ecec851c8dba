import type { ModuleId } from '../chain/table-reader.ts';
import { systemPackageAt } from '../model/package.ts';
import type { MoveType } from '../model/types.ts';
import type { FunctionCode, Instruction, VectorStep } from './instructions.ts';

/** What a function takes after its own arguments, in this order. */
export interface Needs {
  /** The layouts of its type arguments. */
  types?: boolean;
  /** The context of the app's call. */
  run?: boolean;
  /** How many calls deep it is. */
  depth?: boolean;
}

/** A function of the runtime that stands in for one of the framework. */
export interface Native {
  name: string;
  needs: Needs;
}

const native = (name: string, needs: Needs = {}): Native => ({ name, needs });
const NAMING: Needs = { types: true, run: true };
const EFFECT = native('dropEffect');

const NATIVES = new Map<string, Native>([
  ['std::bcs::to_bytes', native('toBytes', { types: true })],
  ['std::hash::sha2_256', native('hashSha2')],
  ['std::hash::sha3_256', native('hashSha3')],
  ['std::string::internal_check_utf8', native('checkUtf8')],
  ['std::string::internal_is_char_boundary', native('isCharBoundary')],
  ['std::string::internal_sub_string', native('subString')],
  ['std::string::internal_index_of', native('indexOf')],
  ['std::type_name::with_defining_ids', native('withDefiningIds', NAMING)],
  ['std::type_name::with_original_ids', native('withOriginalIds', NAMING)],
  ['std::type_name::defining_id', native('definingId', NAMING)],
  ['std::type_name::original_id', native('originalId', NAMING)],
  // Older frameworks have these two as natives.
  ['std::type_name::get', native('withDefiningIds', NAMING)],
  ['std::type_name::get_with_original_ids', native('withOriginalIds', NAMING)],
  ['sui::address::from_bytes', native('addressFromBytes')],
  ['sui::address::from_u256', native('addressFromU256')],
  ['sui::address::to_u256', native('addressToU256')],
  ['sui::hash::blake2b256', native('hashBlake2b')],
  ['sui::hash::keccak256', native('hashKeccak')],
  ['sui::tx_context::native_sender', native('sender', { run: true })],
  ['sui::tx_context::native_epoch', native('epoch', { run: true })],
  ['sui::tx_context::native_epoch_timestamp_ms', native('epochTimestampMs', { run: true })],
  ['sui::tx_context::fresh_id', native('freshId', { run: true })],
  ['sui::tx_context::derive_id', native('deriveId')],
  ['sui::object::borrow_uid', native('borrowUid')],
  ['sui::object::delete_impl', EFFECT],
  ['sui::object::record_new_uid', EFFECT],
  ['sui::transfer::transfer_impl', EFFECT],
  ['sui::transfer::party_transfer_impl', EFFECT],
  ['sui::transfer::share_object_impl', EFFECT],
  ['sui::transfer::freeze_object_impl', EFFECT],
  ['sui::event::emit', EFFECT],
  // These two are Move functions, which derive the id of a dynamic field only to hand it to an effect.
  ['sui::event::emit_authenticated', EFFECT],
  ['sui::funds_accumulator::add_impl', EFFECT],
]);

const element: MoveType = { kind: 'parameter', index: 0 };

/** The compiler turns a call of these into the instruction, but they can be called as functions too. */
const VECTOR_NATIVES = new Map<string, VectorStep>([
  ['std::vector::empty', { kind: 'vectorPack', element, length: 0 }],
  ['std::vector::destroy_empty', { kind: 'vectorUnpack', element, length: 0 }],
  ['std::vector::length', { kind: 'vectorLength', element }],
  ['std::vector::borrow', { kind: 'vectorBorrow', element, mutable: false }],
  ['std::vector::borrow_mut', { kind: 'vectorBorrow', element, mutable: true }],
  ['std::vector::push_back', { kind: 'vectorPush', element }],
  ['std::vector::pop_back', { kind: 'vectorPop', element }],
  ['std::vector::swap', { kind: 'vectorSwap', element }],
]);

/** `sui::coin::value` for a function of the framework, and `pool::swap` for any other. */
export function qualifiedName({ address, name: module }: ModuleId, name: string): string {
  const system = systemPackageAt(address);
  return `${system ? `${system}::` : ''}${module}::${name}`;
}

export function nativeFor(module: ModuleId, name: string): Native | undefined {
  return NATIVES.get(qualifiedName(module, name));
}

/** The function's instructions. A native of `std::vector` gets some, and any other has none. */
export function bodyOf(module: ModuleId, name: string, code: FunctionCode): Instruction[] | undefined {
  const step = VECTOR_NATIVES.get(qualifiedName(module, name));
  if (code.instructions || !step) return code.instructions;
  return [...code.parameters.map((_, local): Instruction => ({ kind: 'moveLocal', local })), step, { kind: 'return' }];
}
