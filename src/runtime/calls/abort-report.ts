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

/** Looks for an abort in a result, a status, an execution error, or a thrown error and its causes. */
export function findAbort(subject: unknown): AbortReport | undefined {
  const messages: string[] = [];
  let at = subject;
  for (let depth = 0; at && depth < 16; depth++) {
    const { MoveAbort, message, FailedTransaction, status, error, executionError, cause } = at as Record<
      string,
      unknown
    >;
    if (MoveAbort) return fromExecutionError(MoveAbort as SuiClientTypes.MoveAbort, `${message}`);
    messages.push(`${typeof at === 'string' ? at : message}`);
    at = [FailedTransaction, executionError, error, status, cause].find((next) => next && typeof next === 'object');
  }
  return messages.map(fromMessage).find(Boolean);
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

/** A wallet hands on only the text of an error: the SDK's wording, or the node's. */
function fromMessage(message: string): AbortReport | undefined {
  const worded =
    /MoveAbort[^,]*, (?:abort code: (\d+)|'(\w+)'(?:: (.*))?), in '(0x\w+)::(\w+)(?:::(\w+))?'(?: \(line (\d+)\))?/s.exec(
      message,
    );
  if (worded) {
    const [whole, abortCode, name, value, address, module, functionName, line] = worded;
    const location = { package: address, module, functionName };
    if (abortCode) return fromExecutionError({ abortCode, location }, whole);
    const clever = { code: undefined, line: Number(line) || undefined, name, value, nameIndex: undefined };
    return { package: address, module, function: functionName, raw: undefined, clever };
  }
  const debug =
    /MoveAbort\(.*?address: (?:0x)?(\w+), name: Identifier\(\W+(\w+).*?function_name: (?:Some\(\W+(\w+)\W+\)|None) \}, (\d+)\)/.exec(
      message,
    );
  if (!debug) return undefined;
  const [, address, module, functionName, abortCode] = debug;
  return fromExecutionError({ abortCode: abortCode!, location: { package: `0x${address}`, module, functionName } }, '');
}
