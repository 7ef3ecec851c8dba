import type { SuiClientTypes } from '@mysten/sui/client';

/** What a node says of an abort, with the transports' differences removed. */
export interface AbortReport {
  package: string | undefined;
  module: string | undefined;
  function: string | undefined;
  /** The u64 that the code aborted with, unless the transport has already taken a clever one apart. */
  raw: bigint | undefined;
  /** Present for a clever error: one that an `#[error]` constant or a bare `abort` raised. */
  clever?: {
    /** The N of `#[error(code = N)]`. */
    code: number | undefined;
    line: number | undefined;
    name: string | undefined;
    value: string | undefined;
    /** The name's place in the constant pool. */
    nameIndex: number | undefined;
  };
}

const ABSENT = 0xffff;

/** Where the SDK's results and errors, and the raw replies of JSON-RPC and GraphQL, keep what went wrong. */
const WAYS_IN = [
  'FailedTransaction',
  'executionError',
  'error',
  'errors',
  '0',
  'status',
  'effects',
  'cause',
  'message',
];

/** Looks for an abort in a result, a status, an execution error, or a thrown error and its causes. */
export function findAbort(subject: unknown): AbortReport | undefined {
  // A set grows while it is walked, and ends a circle of causes.
  const parts = new Set([subject]);
  for (const part of parts) {
    if (typeof part !== 'object' || !part) continue;
    const fields = part as Record<string, unknown>;
    if (fields.MoveAbort) return fromExecutionError(fields.MoveAbort as SuiClientTypes.MoveAbort, `${fields.message}`);
    for (const key of WAYS_IN) parts.add(fields[key]);
  }
  return [...parts].map((part) => (typeof part === 'string' ? fromMessage(part) : undefined)).find(Boolean);
}

function fromExecutionError(
  { abortCode, location, cleverError }: SuiClientTypes.MoveAbort,
  message: string,
): AbortReport {
  const place = { package: location?.package, module: location?.module, function: location?.functionName };
  const raw = BigInt(abortCode);
  const bits = cleverBits(raw);
  // JSON-RPC has no field for a clever error, and gives one away only by the line in its message.
  const line = cleverError?.lineNumber ?? bits?.line ?? (Number(/\(line (\d+)\)$/.exec(message)?.[1]) || undefined);
  if (!bits && !cleverError && !line) return { ...place, raw };
  // GraphQL and JSON-RPC give N in place of the raw code. From JSON-RPC, 0 may also mean that there is no N.
  const code = bits ? bits.code : cleverError || raw ? Number(raw) : undefined;
  const { constantName: name, value } = cleverError ?? {};
  return { ...place, raw: bits && raw, clever: { code, line, name, value, nameIndex: bits?.nameIndex } };
}

function cleverBits(raw: bigint): Pick<NonNullable<AbortReport['clever']>, 'code' | 'line' | 'nameIndex'> | undefined {
  const version = raw >> 60n;
  if (version !== 0xcn && version !== 0x8n) return undefined;
  const field = (shift: bigint, absent: number): number | undefined => {
    const value = Number((raw >> shift) & BigInt(absent));
    return value === absent ? undefined : value;
  };
  return {
    code: version === 0xcn ? field(48n, 0xff) : undefined,
    line: field(32n, ABSENT),
    nameIndex: field(16n, ABSENT),
  };
}

/** The ways in which an abort is put in words. `abortCode` is the whole code, and `code` the N of a clever error. */
const WORDINGS = [
  // The SDK.
  /MoveAbort[^,]*, (?:abort code: (?<abortCode>\d+)|'(?<name>\w+)'(?:: (?<value>.*))?), in '(?<place>[\w:]+)'(?: \(line (?<line>\d+)\))?/s,
  // A node's GraphQL service, for a plain code and for a clever error.
  /from '(?<place>[\w:]+)' \(instruction \d+\), abort code: (?<abortCode>\d+)/s,
  /from '(?<place>[\w:]+)' \(line (?<line>\d+)\)(?:,? abort(?:\(code = (?<code>\d+)\))?(?: '(?<name>\w+)': (?<value>.*))?)?/s,
  // A node's own error, as Rust displays it and as Rust debugs it.
  /Move Runtime Abort\. Location: (?<place>[\w:]+) [^,]*, Abort Code: (?<abortCode>\d+)/s,
  /MoveAbort\(.*?address: (?:0x)?(?<address>\w+), name: Identifier\(\W+(?<module>\w+).*?function_name: (?:Some\(\W+(?<functionName>\w+)\W+\)|None) \}, (?<abortCode>\d+)\)/s,
];

/** A wallet hands on only the text of an error, and JSON-RPC's own replies have no more. */
function fromMessage(message: string): AbortReport | undefined {
  const match = WORDINGS.map((wording) => wording.exec(message)).find(Boolean);
  if (!match?.groups) return undefined;
  const { place, abortCode, code, name, value, line } = match.groups;
  const [address, module, functionName] = place?.split('::') ?? [
    match.groups.address,
    match.groups.module,
    match.groups.functionName,
  ];
  const location = { package: address, module, functionName };
  if (abortCode) return fromExecutionError({ abortCode, location }, match[0]);
  const clever = {
    code: code ? Number(code) : undefined,
    line: Number(line) || undefined,
    name,
    value,
    nameIndex: undefined,
  };
  return { package: location.package, module, function: functionName, raw: undefined, clever };
}
