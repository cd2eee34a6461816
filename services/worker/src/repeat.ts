import { problemOf } from '@crosshatch/contract';
import type { Logger } from 'pino';

export interface Loop {
  /** Runs it as soon as it is not running. */
  wake: () => void;
  stop: () => Promise<void>;
}

/** Logs an error, unless it is an outage, which storage reports itself. */
export function logFailure(name: string, log: Logger): (error: unknown) => void {
  return (err) => {
    if (problemOf(err)?.status !== 503) log.error({ err }, `${name} failed`);
  };
}

/** Runs `work` now and then again after each pause, whether or not it fails. */
export function repeat(name: string, pauseMilliseconds: number, log: Logger, work: () => Promise<void>): Loop {
  let isStopped = false;
  let wake = (): void => undefined;
  const running = (async () => {
    while (!isStopped) {
      const woken = new Promise<void>((resolve) => (wake = resolve));
      await work().catch(logFailure(name, log));
      const timer = setTimeout(wake, pauseMilliseconds);
      await woken;
      clearTimeout(timer);
    }
  })();
  return {
    wake: () => wake(),
    stop() {
      isStopped = true;
      wake();
      return running;
    },
  };
}
