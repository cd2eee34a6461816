// When a failed request is sent again, and when it is given up.

const DEFAULT_SECONDS = 60;
/** However long the service asks to wait between them. */
const LEAST_RETRIES = 4;
const FIRST_PAUSE_MILLISECONDS = 250;
const LONGEST_PAUSE_MILLISECONDS = 4000;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** `Retry-After` is a number of seconds, or a date by the server's clock. */
function askedMilliseconds(headers?: Headers): number {
  const asked = headers?.get('retry-after') ?? '';
  return 1000 * Number(asked) || Date.parse(asked) - (Date.parse(headers?.get('date') ?? '') || Date.now()) || 0;
}

function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, Math.min(milliseconds, LONGEST_TIMER_MILLISECONDS));
    function finish(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve();
    }
    signal?.addEventListener('abort', finish);
  });
}

/** Of one request. */
export class Retries {
  count = 0;
  private firstFailureAt: number | undefined;

  constructor(private readonly limits: { retries?: number; retrySeconds?: number }) {}

  /** To be asked after each failure. */
  areSpent(): boolean {
    const { retries, retrySeconds } = this.limits;
    const seconds = (performance.now() - (this.firstFailureAt ??= performance.now())) / 1000;
    if (retries === undefined && retrySeconds === undefined)
      return this.count >= LEAST_RETRIES && seconds >= DEFAULT_SECONDS;
    return this.count >= (retries ?? Infinity) || (this.count > 0 && seconds >= (retrySeconds ?? Infinity));
  }

  /** A number of retries is a way to ask for a long wait, so its pauses go on doubling. */
  pause(headers?: Headers, signal?: AbortSignal): Promise<void> {
    const longest = this.limits.retries === undefined ? LONGEST_PAUSE_MILLISECONDS : Infinity;
    // The jitter keeps a service that comes back from being hit by all its clients at once.
    const own = Math.min(longest, FIRST_PAUSE_MILLISECONDS * 2 ** this.count++) * (1 + 0.2 * Math.random());
    return sleep(Math.max(own, askedMilliseconds(headers)), signal);
  }
}
