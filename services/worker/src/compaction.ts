// Decides when a model's observations are merged.
import { MODELS, type LoadedTable } from '@crosshatch/storage';
import type { Logger } from 'pino';
import type { Workshop } from './jobs/job.js';
import { logFailure, repeat } from './repeat.js';

/** Each part costs a refit a fraction of a millisecond, so this many are not felt. */
const CHANGES_BETWEEN_MERGES = 16;
/** A pass over all models finds what came while no worker was listening. The first is at start. */
const PASS_MILLISECONDS = 600_000;
const PAUSE_MILLISECONDS = 5000;

/** Returns the function that stops it. */
export function compactObservations({ storage, pool }: Workshop, log: Logger): () => Promise<void> {
  const { records, compaction } = storage;
  const join = (columns: LoadedTable['columns']): Promise<LoadedTable['columns']> =>
    pool.run('joinSegments', { columns }, { moveInput: true });
  const stopping = new AbortController();
  const changes = new Map<string, number>();
  let passedAt = -Infinity;

  const loop = repeat('merging observations', PAUSE_MILLISECONDS, log, async () => {
    if (performance.now() - passedAt > PASS_MILLISECONDS) {
      const names = await records.ids(MODELS);
      changes.clear();
      for (const name of names) changes.set(name, Infinity);
      passedAt = performance.now();
    }
    for (const [name, count] of [...changes]) {
      if (count < CHANGES_BETWEEN_MERGES || stopping.signal.aborted) continue;
      changes.delete(name);
      await compaction
        .compact(name, join, stopping.signal)
        .catch(logFailure('merging observations', log.child({ model: name })));
    }
  });
  const stopListening = records.onChange(MODELS, (name) => {
    const count = (changes.get(name) ?? 0) + 1;
    changes.set(name, count);
    if (count === CHANGES_BETWEEN_MERGES) loop.wake();
  });
  return () => {
    stopping.abort();
    stopListening();
    return loop.stop();
  };
}
