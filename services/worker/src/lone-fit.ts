// One fit of one file on threads of its own, with no server and no store, for a process that ends with it.
import { setMaxListeners } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import type { FitResult, Model, Progress, Sampler } from '@crosshatch/contract';
import type { Limits } from '@crosshatch/sampler-core/check';
import type { Executor } from '@crosshatch/sampler-core/run';
import type { LoadedTable, NamedBlobs } from '@crosshatch/storage';
import type { ReadLimits, ReadOptions, TableProfile } from '@crosshatch/tables';
import { ThreadPool, type RunOptions } from '@crosshatch/threads';
import type { FitData } from './fit-data.js';
import type { WorkerTasks } from './worker-tasks.js';

/** Four times V8's own. In a short process, optimising all that is merely warm costs more than it saves. */
const BYTECODES_BEFORE_OPTIMISING = 500_000;

export class LoneFit {
  private readonly pool: ThreadPool<WorkerTasks>;

  /** The threads load their code while the caller goes on loading its own. */
  constructor(threads: number) {
    setFlagsFromString(`--interrupt-budget=${BYTECODES_BEFORE_OPTIMISING}`);
    this.pool = new ThreadPool(new URL('./worker-tasks.js', import.meta.url), threads);
  }

  /** A compressed file is unpacked beside `path`. */
  read(
    file: { path: string; options: ReadOptions; limits: ReadLimits },
    options: RunOptions,
  ): Promise<{ table: LoadedTable; profile: TableProfile }> {
    return this.pool.run('readWhole', file, options);
  }

  async fit(
    { table, ...order }: { table: LoadedTable; model: Model; sampler: Sampler; resources: Limits },
    { signal, onProgress }: { signal: AbortSignal; onProgress: (progress: Progress) => void },
  ): Promise<FitResult> {
    const { runFit } = await import('@crosshatch/sampler-core/run');
    setMaxListeners(0, signal);
    const onPool: Executor<FitData, NamedBlobs> = (step, input, { isLastUse, isLong } = {}) =>
      this.pool.run(step, input as never, { moveInput: isLastUse, signal: isLong ? signal : undefined });
    const load = (): FitData => ({ table, earlier: undefined });
    const { result, timing } = await runFit({ ...order, load, threads: this.pool }, onPool, { signal, onProgress });
    return { ...result, timing: { queuedSeconds: 0, ...timing } };
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
