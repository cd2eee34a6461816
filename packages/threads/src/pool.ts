import { Piscina } from 'piscina';
import { largeBuffers, type Outcome, type Request, type Tasks } from './messages.js';

export interface RunOptions {
  /** Moves the input's large arrays to the thread, which leaves them empty here. */
  moveInput?: boolean;
  /** Aborting ends the thread, and a new one takes its place. */
  signal?: AbortSignal;
  /** In place of `signal`: how long the task may run, not counting its wait for a thread, and what to throw then. */
  limit?: { milliseconds: number; error: Error };
}

const LIMIT_CHECK_MILLISECONDS = 250;

/** Warm threads that run the tasks which the module at `url` passes to `serveTasks`. */
export class ThreadPool<Served extends Tasks> {
  private readonly piscina: Piscina<Request, Outcome>;

  constructor(url: URL, threads: number) {
    // Without atomics an idle thread keeps its event loop, and so its timers, running.
    this.piscina = new Piscina({
      filename: url.href,
      minThreads: threads,
      maxThreads: threads,
      atomics: 'disabled',
      recordTiming: false,
    });
  }

  async run<Task extends keyof Served & string>(
    task: Task,
    input: Parameters<Served[Task]>[0],
    { moveInput = false, signal, limit }: RunOptions = {},
  ): Promise<Awaited<ReturnType<Served[Task]>>> {
    const transferList = moveInput ? [...largeBuffers(input)] : [];
    const startedAt = limit && new Float64Array(new SharedArrayBuffer(8)).fill(Infinity);
    const overtime = limit && new AbortController();
    const timer =
      limit &&
      setInterval(
        () => Date.now() - (startedAt?.[0] ?? 0) > limit.milliseconds && overtime?.abort(),
        LIMIT_CHECK_MILLISECONDS,
      );
    const outcome = await this.piscina
      .run({ task, input, startedAt }, { transferList: transferList as never, signal: overtime?.signal ?? signal })
      .catch((error: Error) => Promise.reject(limit && overtime?.signal.aborted ? limit.error : error))
      .finally(() => clearInterval(timer));
    if ('error' in outcome) throw Object.assign(new Error(), outcome.error);
    return outcome.value as Awaited<ReturnType<Served[Task]>>;
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
