// Next evaluates its config in several processes. The first starts the session, and the others find it by the stub file.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { debug } from '../support/debug.ts';
import { readIfPresent } from '../support/files.ts';
import { textOfError, writeLine } from './module-reply.ts';
import { parseStub, type Stub, send } from './next-channel.ts';
import type { SessionSettings } from './next-session.ts';

/** In milliseconds. The port in an old stub file may now be another program's, which says nothing. */
const GREETING_TIMEOUT = 30_000;

const sessions = new Map<string, Promise<void>>();

/** Resolves once a session with these settings answers at the address in the stub file. */
export function ensureSession(settings: SessionSettings): Promise<void> {
  const key = `${settings.stub} ${settings.identity}`;
  const session = sessions.get(key) ?? followOrStart(settings);
  sessions.set(key, session);
  return session;
}

async function followOrStart(settings: SessionSettings): Promise<void> {
  const isFollowing = await follow(settings);
  debug('process %d %s the session of %s', process.pid, isFollowing ? 'follows' : 'starts', settings.stub);
  if (!isFollowing) await start(settings);
}

/** When the process that has the session ends, a follower takes over, unless a session with other settings has. */
async function follow(settings: SessionSettings): Promise<boolean> {
  const ownStub = (): Stub | undefined => {
    const stub = parseStub(`${readIfPresent(settings.stub)}`);
    return stub?.identity === settings.identity ? stub : undefined;
  };
  const stub = ownStub();
  if (!stub) return false;
  const socket = send(stub).setTimeout(GREETING_TIMEOUT, () => socket.destroy());
  const isGreeted = await new Promise<boolean>((resolve) => {
    socket.once('data', (data) => resolve(`${data}` === stub.identity));
    socket.on('error', () => {}).once('close', () => resolve(false));
  });
  if (!isGreeted) socket.destroy();
  else {
    socket.setTimeout(0).unref();
    socket.once('close', () => ownStub() && followOrStart(settings).catch(report));
  }
  return isGreeted;
}

/** In a worker that holds no process open, so the watcher ends with whichever started it. */
async function start(settings: SessionSettings): Promise<void> {
  const worker = new Worker(new URL('../hosts/next-worker.js', import.meta.url), {
    workerData: settings,
    execArgv: [],
  });
  await once(worker, 'message');
  worker.on('error', report).unref();
}

function report(error: unknown): void {
  writeLine(`Move imports have stopped. Start Next again. ${textOfError(error)}`);
}
