import { setTimeout as sleep } from 'node:timers/promises';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { timeLimit } from '../support/limits.ts';

const ATTEMPTS = 4;
const FIRST_DELAY = 200;
const LONGEST_DELAY = 10_000;

/** Nothing listens there, and waiting a second will not change that. */
const HOPELESS = new Set(['ENOTFOUND', 'EAI_AGAIN', 'ECONNREFUSED', 'ENETUNREACH']);
const BUSY_GRPC_CODES = new Set(['UNAVAILABLE', 'RESOURCE_EXHAUSTED', 'DEADLINE_EXCEEDED']);

/** The endpoint could not be asked, so nothing is known of the answer. */
export class Unreachable extends MoveError {}

interface Fault {
  reason: string;
  isPassing: boolean;
  delay?: number;
}

export interface Request<Result> {
  url: string;
  /** The option that sets `url`. */
  option: string;
  /** Sees each whole response first, and may throw a `MoveError`. */
  inspect?(response: Response, body: Buffer): void;
  run(fetch: typeof globalThis.fetch): Promise<Result>;
}

/** An endpoint's path and query often hold an API key. */
export function hostOf(url: string): string {
  return new URL(url).origin;
}

/** Whether a gRPC client's error says that the node cannot answer just now. */
export function isBusy(error: unknown): boolean {
  return BUSY_GRPC_CODES.has(Object(error).code);
}

/** Runs a request with a time limit, and again after faults that may pass. */
export async function withRetries<Result>({ signal }: ProjectContext, request: Request<Result>): Promise<Result> {
  const limit = timeLimit('MOVE_REQUEST_TIMEOUT', 20);
  for (let attempt = 1; ; attempt++) {
    // The SDK's clients rewrap whatever `fetch` throws, so what went wrong is noted on the side.
    let fault: Fault | undefined;
    let refusal: unknown;
    const watchedFetch: typeof fetch = async (input, init) => {
      try {
        const response = await fetch(input, { ...init, signal: AbortSignal.any([signal, AbortSignal.timeout(limit)]) });
        const body = Buffer.from(await response.arrayBuffer());
        fault = faultOf(response);
        if (!fault) request.inspect?.(response, body);
        return new Response(body.length > 0 ? body : null, response);
      } catch (error) {
        if (error instanceof MoveError) refusal = error;
        else fault = connectionFault(error, limit);
        throw error;
      }
    };
    try {
      return await request.run(watchedFetch);
    } catch (error) {
      if (refusal || (error instanceof MoveError && !fault)) throw refusal ?? error;
      const {
        reason,
        isPassing,
        delay = 0,
      }: Fault = fault ?? {
        reason: messageOf(error),
        isPassing: isBusy(error),
      };
      if (!isPassing || attempt === ATTEMPTS || signal.aborted) {
        const tries = attempt > 1 ? ` after ${attempt} tries` : '';
        throw new Unreachable(
          `The request to ${hostOf(request.url)} failed${tries}: ${reason}. Try again, or set ${request.option}.`,
          { cause: error },
        );
      }
      await sleep(Math.min(LONGEST_DELAY, Math.max(delay, FIRST_DELAY * 2 ** (attempt - 1))), undefined, {
        signal,
      }).catch(() => {});
    }
  }
}

function faultOf({ status, headers }: Response): Fault | undefined {
  if (status === 401 || status === 403) return { reason: `access was refused (HTTP ${status})`, isPassing: false };
  if (status !== 429 && status !== 408 && status < 500) return undefined;
  return { reason: `HTTP ${status}`, isPassing: true, delay: Number(headers.get('retry-after')) * 1000 || 0 };
}

function connectionFault(error: unknown, limit: number): Fault {
  const { name, cause } = error as Error & { cause?: NodeJS.ErrnoException };
  if (name === 'TimeoutError') return { reason: `no answer within ${limit / 1000} s`, isPassing: true };
  const code = cause?.code ?? '';
  return HOPELESS.has(code)
    ? { reason: `no connection could be made (${code})`, isPassing: false }
    : { reason: `the connection was dropped (${cause?.message ?? name})`, isPassing: true };
}
