import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const LOOPBACK = { CROSSHATCH_WEBHOOK_NETWORKS: '127.0.0.0/8' };

/** A listener on loopback that lasts as long as the test. Returns its origin. */
export async function startServer(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** One that answers with each of `statuses` in turn, and then with 204. */
export async function startReceiver(statuses = [], headers = {}) {
  const requests = [];
  const origin = await startServer(async (request, response) => {
    requests.push({ path: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(statuses[requests.length - 1] ?? 204, headers).end();
  });
  return { url: `${origin}/hook`, requests };
}
