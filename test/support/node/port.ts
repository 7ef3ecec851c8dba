import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const HOST = '127.0.0.1';

/**
 * A port on loopback that hands connections to `httpServer` while it is open, and refuses them while it is shut.
 * One connection of its own lasts throughout, which keeps the system from giving the port to another server.
 */
export async function reservePort(httpServer) {
  const listener = createServer();
  await once(listener.listen(0, HOST), 'listening');
  const { port } = listener.address();
  const anchor = [connect(port, HOST), ...(await once(listener, 'connection'))];
  const sockets = new Set();
  listener.on('connection', (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    httpServer.emit('connection', socket);
  });
  const shut = () => {
    if (listener.listening) listener.close();
    for (const socket of sockets) socket.destroy();
  };
  return {
    url: `http://${HOST}:${port}`,
    open: () => once(listener.listen(port, HOST), 'listening'),
    shut,
    release() {
      shut();
      for (const socket of anchor) socket.on('error', () => {}).destroy();
    },
  };
}
