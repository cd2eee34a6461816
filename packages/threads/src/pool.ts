import { Piscina } from 'piscina';
import { largeBuffers, type Outcome, type Request, type Tasks } from './messages.js';

export interface RunOptions {
  /** Moves the input's large arrays to the thread, which leaves them empty here. */
  moveInput?: boolean;
  /** Aborting ends the thread, and a new one takes its place. */
  signal?: AbortSignal;
}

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
    { moveInput = false, signal }: RunOptions = {},
  ): Promise<Awaited<ReturnType<Served[Task]>>> {
    const transferList = moveInput ? [...largeBuffers(input)] : [];
    const outcome = await this.piscina.run({ task, input }, { transferList: transferList as never, signal });
    if ('error' in outcome) throw Object.assign(new Error(), outcome.error);
    return outcome.value as Awaited<ReturnType<Served[Task]>>;
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
