// The queue of a single process. It need not be durable: at start, unfinished jobs are enqueued from their records.
import PQueue from 'p-queue';
import type { JobQueue, Lane } from '../backend.js';

interface Line {
  queue: PQueue;
  ids: Set<string>;
  handle?: (id: string) => Promise<void>;
}

export function embeddedQueue(onError: (error: unknown) => void): JobQueue {
  const createLine = (): Line => ({ queue: new PQueue({ autoStart: false }), ids: new Set() });
  const lines: Record<Lane, Line> = { small: createLine(), large: createLine() };
  return {
    enqueue(lane, id) {
      const line = lines[lane];
      if (!line.ids.has(id)) {
        line.ids.add(id);
        void line.queue.add(async () => {
          await line.handle?.(id).catch(onError);
          line.ids.delete(id);
        });
      }
      return Promise.resolve();
    },
    ids: () => Promise.resolve([...lines.small.ids, ...lines.large.ids]),
    countWorkers: () => Promise.resolve(Number(!lines.small.queue.isPaused)),
    consume(lane, concurrency, handle) {
      const { queue } = Object.assign(lines[lane], { handle });
      queue.concurrency = concurrency;
      queue.start();
      return () => {
        queue.pause();
        return queue.onPendingZero();
      };
    },
  };
}
