import { setFlagsFromString } from 'node:v8';
import { Piscina } from 'piscina';
import { collectYoung, configureHeaps, sharedCollector } from './heap.js';
import {
  FAILED,
  isInvitation,
  largeBuffers,
  OPEN,
  type Invitation,
  type Outcome,
  type Request,
  type Tasks,
  type ThreadSettings,
} from './messages.js';

export interface RunOptions {
  /** Moves the input's large arrays to the thread, which leaves them empty here. */
  moveInput?: boolean;
  /** Aborting ends the thread, and a new one takes its place. */
  signal?: AbortSignal;
  /** In place of `signal`: how long the task may run, not counting its wait for a thread, and what to throw then. */
  limit?: { milliseconds: number; error: Error };
}

type Run<Served extends Tasks> = <Task extends keyof Served & string>(
  task: Task,
  input: Parameters<Served[Task]>[0],
) => Promise<Awaited<ReturnType<Served[Task]>>>;

const LIMIT_CHECK_MILLISECONDS = 250;
/** How long a thread beyond the usual number stays without work. */
const SPARE_MILLISECONDS = 60_000;
/** A third of V8's own. Each thread optimises the code for itself, which takes a quarter less so, and runs as fast. */
const MOST_INLINED_BYTES = 300;
/** A thread that has ended a task is not lent for this long, since the next step of the same job may be on its way. */
const NEXT_STEP_MILLISECONDS = 20;
const NEEDED = new Error('The threads are needed');

/** Warm threads that run the tasks which the module at `url` passes to `serveTasks`. */
export class ThreadPool<Served extends Tasks> {
  /** Null after its threads have all failed to start, until the next task tries again. */
  private piscina: Piscina<Request, Outcome> | null;
  private isNeeded = false;
  private isClosed = false;
  private unfinished = 0;
  private invitations: Invitation[] = [];
  private readonly noteShared = sharedCollector();

  /**
   * `onError` hears of a thread that fails between tasks. Another takes its place. Work that waits adds threads, up to
   * `mostThreads`. A task's team has up to `threadsPerTask`.
   */
  constructor(
    private readonly url: URL,
    readonly threads: number,
    private readonly onError: (error: unknown) => void = console.error,
    private readonly mostThreads = threads,
    private readonly threadsPerTask = threads,
  ) {
    this.piscina = this.start();
  }

  /** The threads that have no task now. */
  get idle(): number {
    return Math.max(0, this.threads - this.unfinished);
  }

  run<Task extends keyof Served & string>(
    task: Task,
    input: Parameters<Served[Task]>[0],
    options?: RunOptions,
  ): Promise<Awaited<ReturnType<Served[Task]>>> {
    this.isNeeded = true;
    return this.submit(task, input, options);
  }

  /** Runs `work` until the pool's first real task comes, or it closes. That waits for at most one of `work`'s own. */
  async untilNeeded(work: (run: Run<Served>) => Promise<void>): Promise<void> {
    try {
      await work((task, input) => (this.isNeeded ? Promise.reject(NEEDED) : this.submit(task, input)));
    } catch (error) {
      if (!this.isNeeded) throw error;
    }
  }

  async close(): Promise<void> {
    this.isNeeded = this.isClosed = true;
    await this.piscina?.destroy();
  }

  private async submit<Task extends keyof Served & string>(
    task: Task,
    input: Parameters<Served[Task]>[0],
    { moveInput = false, signal, limit }: RunOptions = {},
  ): Promise<Awaited<ReturnType<Served[Task]>>> {
    const transferList = moveInput ? largeBuffers(input) : [];
    const startedAt = limit && new Float64Array(new SharedArrayBuffer(8)).fill(Infinity);
    const overtime = limit && new AbortController();
    const timer =
      limit &&
      setInterval(
        () => Date.now() - (startedAt?.[0] ?? 0) > limit.milliseconds && overtime?.abort(),
        LIMIT_CHECK_MILLISECONDS,
      );
    this.unfinished++;
    const outcome = await (this.piscina ??= this.start())
      .run({ task, input, startedAt }, { transferList: transferList as never, signal: overtime?.signal ?? signal })
      .catch((error: Error) => Promise.reject(limit && overtime?.signal.aborted ? limit.error : error))
      .finally(() => {
        this.unfinished--;
        if (this.invitations.length > 0) setTimeout(() => this.lendIdleThreads(), NEXT_STEP_MILLISECONDS).unref();
        clearInterval(timer);
      });
    if ('error' in outcome) throw Object.assign(new Error(), outcome.error);
    this.noteShared(outcome.sharedBytes);
    return outcome.value as Awaited<ReturnType<Served[Task]>>;
  }

  /** Only idle threads are lent, so no task waits for longer than the help that is under way. */
  private lendIdleThreads(): void {
    const { piscina } = this;
    if (!piscina || this.invitations.length === 0) return;
    let idle = piscina.threads.length - this.unfinished;
    this.invitations = this.invitations.filter((invitation) => {
      if (Atomics.load(invitation.state, 0) !== OPEN) return false;
      for (; idle > 0 && invitation.most > 0; idle--, invitation.most--) void this.help(piscina, invitation);
      return invitation.most > 0;
    });
  }

  private async help(piscina: Piscina<Request, Outcome>, { task, input, state, teamBytes }: Invitation): Promise<void> {
    this.unfinished++;
    const outcome = await piscina.run({ task, input, teamBytes }).catch((error: Error) => ({ error }));
    if ('error' in outcome) {
      Atomics.store(state, 0, FAILED);
      if (!this.isClosed) this.onError(outcome.error);
    }
    this.unfinished--;
    this.lendIdleThreads();
  }

  private start(): Piscina<Request, Outcome> {
    configureHeaps();
    setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${MOST_INLINED_BYTES}`);
    const piscina = new Piscina<Request, Outcome>({
      filename: this.url.href,
      minThreads: this.threads,
      maxThreads: this.mostThreads,
      idleTimeout: SPARE_MILLISECONDS,
      // Without atomics an idle thread keeps its event loop, and so its timers, running.
      atomics: 'disabled',
      recordTiming: false,
      workerData: { threadsPerTask: this.threadsPerTask } satisfies ThreadSettings,
      // Otherwise the first task in line goes to the back whenever it finds no thread free.
      stricterFIFO: true,
    });
    piscina.on('message', (message: unknown) => {
      if (!isInvitation(message)) return;
      this.invitations.push(message);
      this.lendIdleThreads();
      setImmediate(collectYoung);
    });
    piscina.on('error', (error) => {
      this.onError(error);
      if (piscina.threads.length > 0 || this.piscina !== piscina) return;
      // Piscina has given up on starting threads, and would leave its queue waiting for ever.
      this.piscina = null;
      piscina.destroy().catch(this.onError);
    });
    return piscina;
  }
}
