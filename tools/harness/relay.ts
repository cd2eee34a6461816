// A TCP relay on loopback, which stands for the network between a process and its Redis.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

interface Relay {
  url: string;
  /** Where new connections lead. */
  targetPort: number;
  /** While it is set, a request that matches reaches Redis, and its connection is cut in place of the answer. */
  cutsAnswerTo: ((request: string) => boolean) | null;
  /** The present connections carry nothing more, and neither end is told. */
  strand(): void;
  close(): void;
}

export async function startRelay(targetPort: number): Promise<Relay> {
  const sockets = new Set<Socket>();
  const stranded = new WeakSet<Socket>();
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    const far = connect({ port: relay.targetPort, host: '127.0.0.1', noDelay: true });
    let isDoomed = false;
    near.on('data', (chunk) => (isDoomed ||= relay.cutsAnswerTo?.(chunk.toString('latin1')) ?? false));
    far.on('data', () => isDoomed && near.destroy());
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from);
      const end = (): unknown => stranded.has(from) || to.destroy();
      from.on('data', (chunk) => stranded.has(from) || to.write(chunk));
      from.on('error', end).on('end', end).on('close', end);
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const relay: Relay = {
    url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}`,
    targetPort,
    cutsAnswerTo: null,
    strand: () => sockets.forEach((socket) => stranded.add(socket)),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  return relay;
}
