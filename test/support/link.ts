import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A relay in front of the tests' own server, which can stop passing bytes on, or go away. */
export async function openLink(uri: string) {
  const target = new URL(uri);
  const sockets = new Set<Socket>();
  let isStalled = false;
  const relay = (from: Socket, to: Socket) => {
    sockets.add(from);
    from.on('data', (bytes) => isStalled || to.write(bytes));
    from.on('close', () => to.destroy());
    from.on('error', () => {});
  };
  const server = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname);
    relay(client, upstream);
    relay(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    uri: `mongodb://127.0.0.1:${port}${target.pathname}?directConnection=true`,
    stall(stalls = true) {
      isStalled = stalls;
    },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
