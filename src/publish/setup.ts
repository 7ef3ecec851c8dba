import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { ClientWithCoreApi } from '@mysten/sui/client';
import { nodeEndpoint } from '../chain/endpoints.ts';
import { clientFor } from '../chain/node-client.ts';
import { type CreatedObject, type PublishingNotes, writeNotes } from '../chain/publishing-notes.ts';
import { MoveError, messageOf } from '../model/error.ts';
import type { Position } from '../model/types.ts';
import { timeLimit } from '../support/limits.ts';
import type { DevChain, Executed } from './dev-chain.ts';
import { touchPubFile } from './pub-file.ts';
import { objectsCreatedBy, objectsRemovedBy } from './transactions.ts';

/** Evaluates a module afresh, with its `move:` imports as they are now, and keeps it usable while `use` runs. */
export type SetupLoader = <Result>(
  file: string,
  use: (exports: Record<string, unknown>) => Promise<Result>,
) => Promise<Result>;

/** Runs the user's `setup` module, and notes the objects that it created. */
export async function runSetup(
  chain: DevChain,
  file: string,
  load: SetupLoader,
  notes: PublishingNotes,
): Promise<void> {
  const { context, signer } = chain;
  if (!existsSync(file)) throw new MoveError(`The option "publish.setup" names ${file}, which does not exist.`);
  const limit = timeLimit('MOVE_SETUP_TIMEOUT', 300);
  const ending = new AbortController();
  const signal = AbortSignal.any([context.signal, ending.signal]);
  const executed: Executed[] = [];
  const client = await watchedClient(chain, signal, (transaction) => executed.push(transaction));
  const overrun = sleep(limit, undefined, { signal }).then(() => {
    throw new Error(`it ran over ${limit / 1000} s, the limit that MOVE_SETUP_TIMEOUT sets.`);
  });
  try {
    const run = load(file, ({ default: setup }) => {
      if (typeof setup !== 'function')
        throw new Error('its default export must be a function that takes { client, signer }.');
      return Promise.race([setup({ client, signer }), overrun]);
    });
    // The module's top level may hang too.
    await Promise.race([run, overrun]);
  } catch (cause) {
    const position = cause instanceof MoveError ? cause.position : positionIn(file, cause);
    throw new MoveError(`The setup module failed: ${messageOf(cause)}`, { position, cause });
  } finally {
    ending.abort();
  }
  const created: CreatedObject[] = executed
    .flatMap(objectsCreatedBy)
    .map((object) => ({ ...object, creator: 'setup' }));
  const removed = new Set(executed.flatMap(objectsRemovedBy));
  const objects = [...notes.objects, ...created].filter(({ id }) => !removed.has(id));
  writeNotes(context, { ...notes, objects, isSetupDue: false });
  // Every process that serves these bindings watches the Pub file, and none watches the notes.
  if (created.length + removed.size > 0) touchPubFile(context);
}

/** Every way to execute ends in `core.executeTransaction`. Waiting there also lets one transaction build on the last. */
async function watchedClient(
  chain: DevChain,
  signal: AbortSignal,
  onExecuted: (transaction: Executed) => void,
): Promise<ClientWithCoreApi> {
  const client = await clientFor(nodeEndpoint(chain.context, chain.context.network), (input, init) =>
    fetch(input, { ...init, signal: AbortSignal.any([signal, init?.signal ?? signal]) }),
  );
  const execute = client.core.executeTransaction.bind(client.core);
  client.core.executeTransaction = async (options) => {
    const result = await execute(options);
    onExecuted(await chain.waitFor((result.Transaction ?? result.FailedTransaction).digest));
    return result;
  };
  return client;
}

/** The innermost place in `file` that the error's stack names. */
function positionIn(file: string, error: unknown): Position {
  const names = [file, file.replaceAll('\\', '/'), pathToFileURL(file).href];
  const frame = `${Object(error).stack}`.split('\n').find((line) => names.some((name) => line.includes(name)));
  const [, line = 1, column = 1] = /:(\d+):(\d+)\)?$/.exec(frame ?? '') ?? [];
  return { file, line: Number(line), column: Number(column) - 1 };
}
