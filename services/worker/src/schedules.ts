// Fires named models' schedules. A model's record alone says when it is due, so every worker keeps its own timers.
import { MODELS, type ModelRecord, type Storage } from '@crosshatch/storage';
import type { Logger } from 'pino';
import { logFailure, repeat } from './repeat.js';

/** A pass over all models makes up for a notice that was lost, and for a firing that failed. */
const PASS_MILLISECONDS = 5000;

/** Returns the function that stops it. */
export function fireSchedules({ records, models }: Storage, log: Logger): () => Promise<void> {
  const timers = new Map<string, NodeJS.Timeout>();
  let isStopped = false;
  const failed = (name: string): ((error: unknown) => void) =>
    logFailure('following a schedule', log.child({ model: name }));

  function setTimer(name: string, record: ModelRecord | null): void {
    clearTimeout(timers.get(name));
    timers.delete(name);
    const wait = record?.nextRunAt ? Date.parse(record.nextRunAt) - Date.now() : Infinity;
    if (isStopped || wait > 2 * PASS_MILLISECONDS) return;
    const fire = (): Promise<void> => models.fire(name).then(() => follow(name));
    timers.set(
      name,
      setTimeout(() => void fire().catch(failed(name)), Math.max(0, wait)),
    );
  }

  async function follow(name: string): Promise<void> {
    setTimer(name, await records.get(MODELS, name));
  }

  const stopListening = records.onChange(MODELS, (name) => void follow(name).catch(failed(name)));
  const passes = repeat('reading schedules', PASS_MILLISECONDS, log, async () => {
    for await (const record of records.all(MODELS)) setTimer(record.name, record);
  });
  return () => {
    isStopped = true;
    stopListening();
    for (const timer of timers.values()) clearTimeout(timer);
    return passes.stop();
  };
}
