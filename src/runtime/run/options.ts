import type { Layout } from '../codec/layout.ts';
import { layoutOfArgument, parseTags } from '../codec/tags.ts';
import { refuse } from '../codec/write.ts';
import { address, wide } from './from-decoded.ts';
import { UNKNOWN } from './values.ts';

export interface RawRunOptions {
  arguments?: unknown;
  typeArguments?: unknown;
  context?: { sender?: unknown; epoch?: unknown; timestampMs?: unknown } | undefined;
  network?: string | undefined;
}

/** What the natives know of one call from the app. Only a function that reaches such a native makes one. */
export interface Run {
  sender: string;
  epoch: bigint;
  timestampMs: bigint;
  network: string | undefined;
  idsCreated: bigint;
}

/**
 * The caller's arguments in order, not yet checked. `label` names the function in an error. `inOrder` lists named ones:
 * code that spells the names out reads them several times faster than a loop could.
 */
export function argumentsOf(
  options: RawRunOptions | undefined,
  label: string,
  count: number,
  inOrder: (named: object) => unknown[],
): readonly unknown[] {
  const given = options?.arguments ?? {};
  if (!Array.isArray(given) && typeof given === 'object') return inOrder(given);
  if (!Array.isArray(given) || given.length !== count) refuse(`${label} arguments`, `an array of ${count}`, given);
  return given;
}

export function typeArgumentsOf(options: RawRunOptions | undefined, label: string, count: number): Layout[] {
  const given = options?.typeArguments;
  if (given === undefined) return Array(count).fill(UNKNOWN);
  const path = `${label} typeArguments`;
  if (!Array.isArray(given) || given.length !== count) refuse(path, `an array of ${count}`, given);
  return given.map((type) => parseTags(layoutOfArgument(type, path)));
}

export function runOf(options: RawRunOptions | undefined, label: string): Run {
  const { sender = '0x0', epoch = 0n, timestampMs = Date.now(), ...others } = options?.context ?? {};
  const [stray] = Object.keys(others);
  if (stray) refuse(`${label} context`, 'sender, epoch or timestampMs', stray);
  return {
    sender: address(sender, `${label} context.sender`),
    epoch: wide(epoch, 64, `${label} context.epoch`),
    timestampMs: wide(timestampMs, 64, `${label} context.timestampMs`),
    network: options?.network,
    idsCreated: 0n,
  };
}
