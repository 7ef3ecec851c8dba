import { hostOf } from '../chain/requests.ts';
import type { ProjectContext } from '../lockfile/context.ts';
import { MoveError, messageOf } from '../model/error.ts';
import { timeLimit } from '../support/limits.ts';

/** The faucet gave nothing, but may later. */
export class FaucetFailure extends MoveError {
  /** In milliseconds. */
  readonly retryAfter: number;

  constructor(message: string, retryAfter: number) {
    super(message);
    this.retryAfter = retryAfter;
  }
}

/** `sui start` opens its faucet a moment after its node. A faucet that did answer is left alone for longer. */
const AFTER_SILENCE = 2000;
const AFTER_REFUSAL = 30_000;

/** Asks for gas. The SDK's own function has no time limit, and loses what a faucet says in plain text. */
export async function requestGas({ network, networks, signal }: ProjectContext, recipient: string): Promise<void> {
  const hasDefault = network === 'localnet' || network === 'devnet';
  const host =
    networks[network]?.faucet ?? (hasDefault ? (await import('@mysten/sui/faucet')).getFaucetHost(network) : undefined);
  const advice = `networks.${network}.faucet, or send SUI to ${recipient}.`;
  if (!host)
    throw new FaucetFailure(`Publishing needs gas, and ${network} has no faucet. Set ${advice}`, AFTER_REFUSAL);
  const failure = (what: string, retryAfter: number): FaucetFailure =>
    new FaucetFailure(`The faucet at ${hostOf(host)} ${what}. Try later, set ${advice}`, retryAfter);

  let response: Response;
  let text: string;
  try {
    response = await fetch(new URL('/v2/gas', host), {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ FixedAmountRequest: { recipient } }),
      signal: AbortSignal.any([signal, AbortSignal.timeout(timeLimit('MOVE_REQUEST_TIMEOUT', 20))]),
    });
    text = await response.text();
  } catch (error) {
    const reason = Object(error).cause?.code ?? messageOf(error);
    const hint = network === 'localnet' ? '. `sui start` runs one only with --with-faucet' : '';
    throw failure(`does not answer (${reason})${hint}`, AFTER_SILENCE);
  }
  if (response.status === 429) {
    const asked = Number(response.headers.get('retry-after')) * 1000 || 0;
    throw failure('has had too many requests, and limits us (HTTP 429)', Math.max(asked, AFTER_REFUSAL));
  }
  const refusal = refusalIn(text);
  if (refusal !== undefined) throw failure(`refused (HTTP ${response.status}): ${refusal}`, AFTER_REFUSAL);
}

/** A failure is `{ status: { Failure: { <kind>: <words> } } }`, or plain text. */
function refusalIn(text: string): string | undefined {
  let words = text;
  try {
    const { status } = JSON.parse(text);
    if (status === 'Success') return undefined;
    words = typeof status.Failure === 'string' ? status.Failure : Object.values(status.Failure).join(', ');
  } catch {
    // The text says it as it is.
  }
  return words.replace(/\s+/g, ' ').trim().slice(0, 200).replace(/\.$/, '') || 'it gave no reason';
}
