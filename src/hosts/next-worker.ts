// The thread that holds a Next.js session, and answers the loaders of all processes.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { parentPort, workerData } from 'node:worker_threads';
import { GENERATED_FOLDER } from '../project/type-files.ts';
import { debug } from '../support/debug.ts';
import { readIfPresent, writeAtomically } from '../support/files.ts';
import { LOOPBACK, parseStub, type Request, type Stub } from './next-channel.ts';
import { NextSession, type SessionSettings } from './next-session.ts';

const settings = workerData as SessionSettings;
const server = createServer((socket) => answer(socket).catch(() => socket.destroy()));
await once(server.listen(0, LOOPBACK), 'listening');

// The token is new in each run, so Next never takes a module from the cache of an earlier one.
const { port } = server.address() as AddressInfo;
const stub: Stub = { port, token: randomUUID(), identity: settings.identity, revision: 0 };

const session = new NextSession(settings, {
  announce() {
    stub.revision++;
    writeStub();
  },
  async endIfReplaced() {
    const current = parseStub(`${readIfPresent(settings.stub)}`);
    // It may have been cleaned away.
    if (!current) return writeStub();
    if (current.token === stub.token) return;
    debug('another session has taken %s over', settings.stub);
    await session.close();
    process.exit();
  },
});
writeStub();
if (!settings.isDev) await session.prepareTypes();
parentPort?.postMessage('ready');

function writeStub(): void {
  writeAtomically(join(settings.root, GENERATED_FOLDER, '.gitignore'), '*\n');
  writeAtomically(join(dirname(settings.stub), 'package.json'), '{ "sideEffects": false }\n');
  writeAtomically(settings.stub, JSON.stringify(stub));
}

async function answer(socket: Socket): Promise<void> {
  socket.on('error', () => {});
  const [line] = await once(
    createInterface(socket).on('error', () => {}),
    'line',
  );
  const { token, specifier }: Request = JSON.parse(line);
  if (token !== stub.token) socket.destroy();
  else if (specifier === undefined) socket.write(stub.identity);
  else socket.end(JSON.stringify(await session.load(specifier)));
}
