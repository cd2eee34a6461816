import type { Progress } from '@crosshatch/contract';

const INTERVAL_MILLISECONDS = 200;

/** Saves the latest progress a few times a second, so that a short job writes none and a long one never waits for it. */
export function throttleProgress(save: (progress: Progress) => Promise<unknown>): {
  report: (progress: Progress) => void;
  stop: () => void;
} {
  let latest: Progress | null = null;
  let isSaving = false;
  const timer = setInterval(() => {
    if (!latest || isSaving) return;
    isSaving = true;
    // Progress that is lost with a connection is replaced by the next.
    void save(latest)
      .catch(() => undefined)
      .finally(() => (isSaving = false));
    latest = null;
  }, INTERVAL_MILLISECONDS);
  return { report: (progress) => (latest = progress), stop: () => clearInterval(timer) };
}
