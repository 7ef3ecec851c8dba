import { createServer } from 'vite';

// Vite is loaded before the clock starts, and the plugin, which the config imports, after.
const startedAt = performance.timeOrigin + performance.now();
const server = await createServer({
  logLevel: 'silent',
  server: { host: '127.0.0.1', port: 0, fs: { strict: false } },
});
await server.listen();
process.send!({ startedAt, url: server.resolvedUrls!.local[0] });
process.once('disconnect', () => server.close());
