// The natives of `sui::tx_context`, `sui::object` and `sui::address`, and the values that stand in for a transaction.
import { aborted } from './failures.ts';
import { address } from './from-decoded.ts';
import type { Run } from './options.ts';
import type { Value } from './values.ts';

/** Newer frameworks ask natives for all but the digest, and older ones read these fields. */
export function txContext({ sender, epoch, timestampMs }: Run): Value {
  return [sender, Array(32).fill(0), epoch, timestampMs, 0n];
}

export function clock({ timestampMs }: Run): Value {
  return [[[addressFromU256(6n)]], timestampMs];
}

export const sender = (run: Run): string => run.sender;

export const epoch = (run: Run): bigint => run.epoch;

export const epochTimestampMs = (run: Run): bigint => run.timestampMs;

/** A made-up id, which begins with `0xfeed`. */
export function deriveId(_digest: Value, idsCreated: bigint): string {
  return addressFromU256((0xfeedn << 240n) + idsCreated);
}

export function freshId(run: Run): string {
  return deriveId(undefined, run.idsCreated++);
}

/** An object whose type was not given is still as the caller passed it. */
export function borrowUid(object: Value): Value {
  return Array.isArray(object) ? object[0] : [[address(Object(object).id, "The object's id")]];
}

/** For a native that has only effects, such as a transfer. */
export function dropEffect(): void {}

export const addressToU256 = (value: string): bigint => BigInt(value);

export const addressFromU256 = (value: bigint): string => `0x${value.toString(16).padStart(64, '0')}`;

export function addressFromBytes(bytes: number[]): string {
  if (bytes.length !== 32) throw aborted({ module: 'address', function: 'from_bytes', name: 'EAddressParseError' }, 0n);
  return `0x${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}
