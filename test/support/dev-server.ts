import { createLogger, createServer } from 'vite';
import move from 'vite-plugin-sui-move';
import { onTestFinished, vi } from 'vitest';

/** Waits until `check` stops throwing. The limit is long: it is there for a test that fails, and measures nothing. */
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

export function recordingLogger(logs) {
  const record = (message) => void logs.push(message);
  return { ...createLogger('silent'), info: record, warn: record, warnOnce: record, error: record };
}

/** A listening dev server for the running test. It is offline and does not compile unless `options` says otherwise. */
export async function startDevServer(root, options = {}, { plugins = [], server: serverOptions, ...config } = {}) {
  const logs = [];
  const server = await createServer({
    root,
    configFile: false,
    customLogger: recordingLogger(logs),
    plugins: [...plugins, move({ offline: true, compile: false, ...options })],
    server: { host: '127.0.0.1', port: 0, fs: { strict: false }, ...serverOptions },
    ...config,
  });
  onTestFinished(() => server.close());
  await server.listen();
  return { server, logs, url: `http://127.0.0.1:${server.httpServer.address().port}` };
}

/** Stands in for a page that accepts updates: it loads `/main.js` with its imports, and records what the server sends. */
export async function openClient({ server, url }) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/?token=${server.config.webSocketToken}`, 'vite-hmr');
  const messages = [];
  socket.addEventListener('message', ({ data }) => messages.push(JSON.parse(data)));
  onTestFinished(() => socket.close());
  await vi.waitUntil(() => messages.length > 0, 30_000);

  /** The code of all generated modules that the page would have, or the failed request's status. */
  const load = async () => {
    const paths = new Set(['/main.js']);
    let code = '';
    for (const path of paths) {
      const response = await fetch(url + path);
      if (!response.ok) return `HTTP ${response.status}`;
      const text = (await response.text()).replace(/\/\/# sourceMappingURL.*/, '');
      code += text;
      for (const [, imported] of text.matchAll(/from ["'](\/\.move-bindings[^"']*)/g)) paths.add(imported);
    }
    return code;
  };
  const overlay = () => {
    const last = messages.findLast(({ type }) => ['error', 'update', 'full-reload'].includes(type));
    return last?.err;
  };
  const updates = () => messages.filter(({ type, updates }) => type === 'full-reload' || updates?.length > 0);
  return { messages, load, overlay, updates, code: await load() };
}

export const acceptingMain = (...specifiers) =>
  `${specifiers.map((from, index) => `export * as m${index} from '${from}';`).join('\n')}\nimport.meta.hot?.accept();`;
