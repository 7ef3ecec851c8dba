// How Next's processes reach the one session: over loopback, at the address that the stub file holds.
import { connect, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import type { ModuleReply } from './module-reply.ts';

export const LOOPBACK = '127.0.0.1';

/** The content of the stub file. */
export interface Stub {
  port: number;
  /** Only who can read the file gets answers. */
  token: string;
  /** A digest of the session's settings. */
  identity: string;
  /** It grows when an answer would differ, and that makes Next ask again. */
  revision: number;
}

/** Without a specifier it is a greeting, and the connection stays open until the session ends. */
export interface Request {
  token: string;
  specifier?: string;
}

export function parseStub(content: string): Stub | undefined {
  try {
    return JSON.parse(content);
  } catch {
    return undefined;
  }
}

export function send({ port, token }: Stub, specifier?: string): Socket {
  const socket = connect(port, LOOPBACK);
  socket.write(`${JSON.stringify({ token, specifier })}\n`);
  return socket;
}

export async function requestModule(stub: Stub, specifier: string): Promise<ModuleReply> {
  return JSON.parse(await text(send(stub, specifier)));
}
