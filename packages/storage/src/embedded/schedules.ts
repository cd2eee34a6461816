// Timers in this process. At start they are set again from the models' records.
import { Cron } from 'croner';
import type { Schedules } from '../backend.js';

export function embeddedSchedules(onError: (error: unknown) => void): Schedules {
  const timers = new Map<string, Cron>();
  let handle: ((name: string) => Promise<void>) | null = null;
  return {
    set(name, schedule) {
      timers.get(name)?.stop();
      timers.delete(name);
      if (schedule)
        timers.set(
          name,
          new Cron(schedule.cron, { timezone: schedule.timezone, unref: true }, () => handle?.(name).catch(onError)),
        );
      return Promise.resolve();
    },
    consume(handler) {
      handle = handler;
      return () => Promise.resolve(void (handle = null));
    },
  };
}
