import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const LOOPBACK = { CROSSHATCH_WEBHOOK_NETWORKS: '127.0.0.0/8' };

/** A listener on loopback that answers with each of `statuses` in turn, and then with 204. */
export async function startReceiver(statuses = [], headers = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ path: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(statuses[requests.length - 1] ?? 204, headers).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}/hook`, requests };
}
