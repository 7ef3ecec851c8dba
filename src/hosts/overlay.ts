import type { ErrorPayload, UpdatePayload, ViteDevServer } from 'vite';
import { MoveError } from '../model/error.ts';
import { describeError } from '../support/log.ts';
import { hostError } from './errors.ts';
import { isDenied, withFrameIf } from './file-access.ts';

/** Errors by who found them. The first of these is shown, as it is the freshest. */
export type Findings = Partial<Record<'reader' | 'compiler' | 'publisher', unknown>>;

/** Shows the current Move error in Vite's overlay and in the terminal, and clears it. */
export class Overlay {
  readonly #server: ViteDevServer;
  readonly #errors: Findings = {};
  #shown: unknown;
  #logged = '';

  constructor(server: ViteDevServer) {
    this.#server = server;
    server.ws.on('connection', (socket) => {
      if (!this.#shown) return;
      // A page that could not load its modules must reload on the next update, so it gets no empty one.
      const payloads = [...(this.#errors.reader ? [] : [NO_UPDATE]), this.#payload()];
      for (const payload of payloads) socket.send(JSON.stringify(payload));
    });
  }

  set(errors: Findings): void {
    const hadError = this.#shown !== undefined;
    Object.assign(this.#errors, errors);
    this.#shown = this.#errors.reader ?? this.#errors.compiler ?? this.#errors.publisher;
    if (!this.#shown && !hadError) return;
    this.#server.ws.send(NO_UPDATE);
    if (this.#shown) this.#server.ws.send(this.#payload());
    const text = this.#shown instanceof MoveError ? describeError(this.#shown) : (Object(this.#shown).stack ?? '');
    if (text && text !== this.#logged) this.#server.config.logger.error(`[move] ${text}`);
    this.#logged = text;
  }

  #payload(): ErrorPayload {
    const error = withFrameIf((file) => !isDenied(this.#server.config, file), hostError(this.#shown));
    return { type: 'error', err: { ...error, message: error.message, stack: error.stack } };
  }
}

/**
 * Any update clears the overlay. One also goes before each error, because Vite's client reloads the page,
 * and loses its state, when its very first update finds an overlay open.
 */
const NO_UPDATE: UpdatePayload = { type: 'update', updates: [] };
