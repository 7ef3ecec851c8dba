import type { SuiClientTypes } from '@mysten/sui/client';
import { findIds, type Where } from '../codec/ids.ts';
import type { Package, PackageIds } from '../codec/package.ts';
import { type AbortReport, findAbort } from './abort-report.ts';

/** What is known of an abort. */
export interface Abort {
  module?: string;
  function?: string;
  /** The name of the error constant. */
  name?: string;
  /** A plain abort code, or the N of `#[error(code = N)]`. */
  code?: bigint;
  /** The value of an `#[error]` constant, or the doc comment of a plain one. */
  message?: string;
  line?: number;
}

/** An error constant. A plain one has a `code` and no `clever`. */
export interface KnownError {
  name: string;
  code?: bigint;
  message?: string;
  clever?: true;
  /** The name's place in the constant pool, by package id. */
  nameIndexes?: Record<string, number>;
}

/** A package, with the errors of each of its modules. */
export type ErrorTable = readonly [Package, Record<string, KnownError[]>];

/** The same with the packages that it depends on directly. */
export interface ErrorTree {
  package: Package;
  errors: ErrorTable[1];
  dependencies: ErrorTree[];
}

/** The tables of the package and of all below it, nearest first, and then of the framework. */
export function errorTables(root: ErrorTree, framework: Package[]): ErrorTable[] {
  const trees = new Set([root]);
  for (const { dependencies } of trees) for (const dependency of dependencies) trees.add(dependency);
  return [
    ...[...trees].map((tree): ErrorTable => [tree.package, tree.errors]),
    ...framework.map((each): ErrorTable => [each, {}]),
  ];
}

/** Thrown by `view` and `execute` when Move code aborts. */
export class MoveAbortError extends Error {
  override readonly name = 'MoveAbortError';
  /** Through the client extension this has the constant's name and message. Otherwise ask `explainAbort`. */
  readonly abort: Abort;
  readonly executionError: SuiClientTypes.ExecutionError | undefined;
  /** Set when the transaction was executed, and so cost gas. */
  readonly digest: string | undefined;

  /** An SDK may bring its own copy of this class, and an app must catch the errors of both. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` is the subclass, where there is one.
    if (this !== MoveAbortError) return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
    return value instanceof Error && value.name === 'MoveAbortError';
  }

  constructor(
    abort: Abort,
    details: {
      executionError?: SuiClientTypes.ExecutionError | undefined;
      digest?: string | undefined;
      cause?: unknown;
    } = {},
  ) {
    const place = [abort.module, abort.function].filter(Boolean).join('::') || 'Move code';
    const reason = abort.name ?? (abort.code === undefined ? '' : `code ${abort.code}`);
    const parts = [
      `${place} aborted`,
      abort.line && ` on line ${abort.line}`,
      reason && ` with ${reason}`,
      abort.message && `: ${abort.message}`,
    ];
    super(parts.filter(Boolean).join(''), { cause: details.cause });
    this.abort = abort;
    this.executionError = details.executionError;
    this.digest = details.digest;
  }
}

export function explainAbort(tables: ErrorTable[], subject: unknown, where: Where = {}): Abort | undefined {
  // Move code that ran in the page has explained its abort already.
  if (subject instanceof MoveAbortError && !subject.executionError && !subject.cause) return subject.abort;
  const report = findAbort(subject);
  if (!report?.package || !report.module) return undefined;
  const { module } = report;
  const address = report.package
    .replace(/^(0x)?0*/, '')
    .toLowerCase()
    .padStart(64, '0');
  const isAt = (id: string): boolean => id.endsWith(address);
  const owners = tables.flatMap(([from, modules]) => {
    const versions = deploymentsOf(from, where).filter((ids) =>
      [ids.packageId, ids.originalId, ...Object.values(ids.types)].some(isAt),
    );
    const isKnown = Object.hasOwn(modules, module);
    if (versions.length === 0 || !(isKnown || from.everywhere)) return [];
    return [
      { errors: isKnown ? modules[module]! : [], isSameVersion: versions.some(({ packageId }) => isAt(packageId)) },
    ];
  });
  const exact = owners.filter(({ isSameVersion }) => isSameVersion);
  const [owner, rival] = exact.length > 0 ? exact : owners;
  if (!owner) return undefined;
  const isAmbiguous = rival && `${rival.errors.map(({ name }) => name)}` !== `${owner.errors.map(({ name }) => name)}`;
  return describeAbort(report, isAmbiguous ? [] : owner.errors, owner.isSameVersion ? `0x${address}` : undefined);
}

function deploymentsOf(from: Package, where: Where): PackageIds[] {
  if (!from.everywhere && !where.network && !where.client) return Object.values(from.ids);
  const ids = findIds(from, where);
  return ids ? [ids] : [];
}

/** Names the error only when exactly one of `errors` can be it. */
function describeAbort(report: AbortReport, errors: KnownError[], packageId?: string): Abort {
  const { module, function: functionName, raw, clever } = report;
  // A plain code may happen to have the top bits of a clever one.
  const plain = errors.filter((error) => !error.clever && error.code === raw);
  if (!clever || (plain.length > 0 && !clever.name)) {
    const known = plain.length === 1 ? plain[0] : undefined;
    return withoutUnknowns({ module, function: functionName, name: known?.name, code: raw, message: known?.message });
  }
  const code = clever.code === undefined ? undefined : BigInt(clever.code);
  const candidates = errors.filter((error) => {
    if (!error.clever) return false;
    if (clever.name) return error.name === clever.name;
    // A bare `abort` has neither. The pool's order, and so the index, differs between versions.
    if (clever.nameIndex === undefined) return raw === undefined && code !== undefined && error.code === code;
    return (
      error.code === code && (!packageId || !error.nameIndexes || error.nameIndexes[packageId] === clever.nameIndex)
    );
  });
  const known = candidates.length === 1 ? candidates[0] : undefined;
  return withoutUnknowns({
    module,
    function: functionName,
    name: clever.name ?? known?.name,
    code: code ?? known?.code,
    message: known?.message ?? clever.value,
    line: clever.line,
  });
}

function withoutUnknowns(abort: { [Key in keyof Abort]: Abort[Key] | undefined }): Abort {
  return Object.fromEntries(Object.entries(abort).filter(([, value]) => value !== undefined));
}

export type Explain = (subject: unknown) => Abort | undefined;

/** The error to throw for a failed transaction or for something thrown on the way. */
export function failureOf(
  failure: { executionError?: SuiClientTypes.ExecutionError | undefined; digest?: string | undefined; cause?: unknown },
  explain?: Explain,
): unknown {
  const report = findAbort(failure);
  if (report) return new MoveAbortError(explain?.(failure) ?? describeAbort(report, []), failure);
  if (failure.cause) return failure.cause;
  return Object.assign(new Error(`The transaction failed: ${failure.executionError?.message}`), failure);
}
