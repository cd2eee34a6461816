// Ends requests whose client has stopped sending or reading. How long a whole request takes is not limited.
import { ProblemError } from '@crosshatch/contract';
import type { FastifyReply } from 'fastify';
import type { App } from '../context.js';

/** A reader's progress shows only when the system's buffers drain, so it gets this many times as long. */
const READER_PATIENCE = 10;

function refuse(reply: FastifyReply, seconds: number): void {
  const { raw } = reply.request;
  // Whatever is reading the body fails with this, cleans up and answers.
  if (raw.listenerCount('error') === 0) return;
  reply.header('connection', 'close');
  const detail = `No more of the request's body came for ${seconds} s, and nothing was stored. Send it again.`;
  raw.emit('error', new ProblemError(408, 'request_timeout', detail));
}

function onSilence(reply: FastifyReply, seconds: number): void {
  const { raw } = reply.request;
  const { socket } = reply.raw;
  if (!socket) return;
  const [milliseconds, { bytesRead }] = [1000 * seconds, socket];
  if (socket.writableLength > 0) {
    if (socket.timeout === milliseconds) socket.setTimeout(READER_PATIENCE * milliseconds);
    else socket.destroy();
  } else if (!raw.complete) {
    socket.setTimeout(milliseconds);
    // The silence may be our own: bytes that wait to be taken, or that came while this process was held up.
    setImmediate(() => raw.readableLength === 0 && socket.bytesRead === bytesRead && refuse(reply, seconds));
  }
}

export function endStalledRequests(app: App, seconds: number): void {
  // Node closes a silent connection by itself, unless its request listens for the timeout.
  app.server.setTimeout(1000 * seconds);
  app.addHook('onRequest', (_request, reply, done) => {
    reply.raw.on('timeout', () => onSilence(reply, seconds));
    done();
  });
}
