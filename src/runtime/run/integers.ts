// Integers of up to 32 bits are numbers, and wider ones are bigints. Translated code works out the exact result of an
// operation, and has it checked here. Each width has its own function, so that the engine sees one kind of value in it.
import { fail } from './failures.ts';

export const MAX_U64 = 0xffffffffffffffffn;
export const MAX_U128 = 0xffffffffffffffffffffffffffffffffn;
export const MAX_U256 = 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffn;

function overflow(type: string, at: string): never {
  return fail(at, `arithmetic overflow of a ${type}`);
}

export const u8 = (value: number, at: string): number => (value <= 0xff ? value : overflow('u8', at));

export const u16 = (value: number, at: string): number => (value <= 0xffff ? value : overflow('u16', at));

export const u32 = (value: number, at: string): number => (value <= 0xffffffff ? value : overflow('u32', at));

export const u64 = (value: bigint, at: string): bigint => (value <= MAX_U64 ? value : overflow('u64', at));

export const u128 = (value: bigint, at: string): bigint => (value <= MAX_U128 ? value : overflow('u128', at));

export const u256 = (value: bigint, at: string): bigint => (value <= MAX_U256 ? value : overflow('u256', at));

export function difference<Integer extends number | bigint>(value: Integer, at: string): Integer {
  return value >= 0 ? value : fail(at, 'arithmetic underflow');
}

export function divisor<Integer extends number | bigint>(value: Integer, at: string): Integer {
  return value || fail(at, 'division by zero');
}

/** How far to shift an integer of so many bits. */
export function distance(value: number, bits: number, at: string): number {
  return value < bits ? value : fail(at, `a u${bits} cannot be shifted by ${value} bits`);
}

// A Move function may be named `BigInt`, so translated code reaches globals through these.
export const toBigInt = (value: number): bigint => BigInt(value);

export const toNumber = (value: bigint): number => Number(value);
