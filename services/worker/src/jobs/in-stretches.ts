// Shares a long loop among the pool's threads, a short stretch at a time.
import type { Attempt, Workshop } from './job.js';

export interface Stretch {
  from: number;
  to: number;
  milliseconds: number;
}

/** Between stretches a job reports progress, notices a cancel and gives way to other jobs. */
const STRETCH_MILLISECONDS = 200;
const PIECES_PER_THREAD = 8;
const MIN_PIECE = 100;

/** `run` does some of the indices of a stretch, in order, and returns the first that it has not done. */
export async function inStretches(
  { pool }: Workshop,
  { signal }: Attempt,
  length: number,
  run: (stretch: Stretch) => Promise<number>,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const piece = Math.max(MIN_PIECE, Math.ceil(length / (PIECES_PER_THREAD * pool.threads)));
  let [taken, done] = [0, 0];
  const work = async (): Promise<void> => {
    while (taken < length) {
      const start = taken;
      const to = (taken = Math.min(length, start + piece));
      for (let from = start; from < to;) {
        signal.throwIfAborted();
        const next = await run({ from, to, milliseconds: STRETCH_MILLISECONDS });
        done += next - from;
        from = next;
        onProgress(done / length);
      }
    }
  };
  await Promise.all(Array.from({ length: pool.threads }, work));
}
