const POLL_MS = 1000;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

/** The statuses of gRPC, and the codes of JSON-RPC, that put the fault on the request. */
const REFUSALS: unknown[] = [
  'INVALID_ARGUMENT',
  'UNAUTHENTICATED',
  'PERMISSION_DENIED',
  'UNIMPLEMENTED',
  -32601,
  -32602,
];

/** Waits until it is time to ask for news again. */
export function nextPoll(signal: AbortSignal | undefined): Promise<void> {
  return pause(POLL_MS, signal);
}

/** Repeats a request, ever more slowly, until the node answers it or refuses it for good. */
export async function untilAnswered<Answer>(
  request: () => Promise<Answer>,
  signal: AbortSignal | undefined,
): Promise<Answer> {
  for (let delay = FIRST_RETRY_MS; ; delay = Math.min(2 * delay, LONGEST_RETRY_MS)) {
    try {
      return await request();
    } catch (error) {
      if (isRefusal(error)) throw error;
    }
    await pause(delay, signal);
  }
}

function isRefusal(error: unknown): boolean {
  const { code, status, name, message } = Object(error);
  // The GraphQL client keeps only the text of an error, which ends with the HTTP status if there is one.
  const isDenied = status === 401 || status === 403 || /\(40[13]\)$/.test(message);
  // The gRPC client fails on a cursor that is not Base64 before it sends anything.
  const isBadCursor = name === 'InvalidCharacterError' || /^Failed to parse "|invalid.* cursor/i.test(message);
  return REFUSALS.includes(code) || isDenied || isBadCursor;
}

/** Rejects with the signal's reason as soon as it has one, and leaves no timer behind. */
function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const stop = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', stop);
      resolve();
    }, milliseconds);
    signal?.addEventListener('abort', stop, { once: true });
  });
}
