// When a fit's checkpoints are taken, and how they reach the store. One that fails costs the fit nothing.
import { MessageChannel } from 'node:worker_threads';
import { problemOf } from '@crosshatch/contract';
import type { Checkpoint, Checkpoints } from '@crosshatch/sampler-core/fit';
import type { Storage } from '@crosshatch/storage';
import type { Logger } from 'pino';

/** One of this size holds the chains for about 0.7 s, and is written in 1.6 s. Larger ones are spaced further apart, to keep their share of the time. */
const USUAL_BYTES = 300 * 2 ** 20;
const LINGERING_BYTES = 32 * 2 ** 20;

/** Another version of V8 may round `Math` functions differently, and the numbers would then be those of neither. */
const PLATFORM = `${process.arch}-${process.versions.v8}-`;

interface Owner {
  id: string;
  claim: string;
}

/** Sends them to a port that closes. As garbage they would stay until a collection, which may come after the fit's peak. */
function free(parts: readonly Uint8Array[]): void {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(
    null,
    parts.map(({ buffer }) => buffer as ArrayBuffer),
  );
  port2.close();
}

export class FitCheckpoints implements Checkpoints {
  earlier: Checkpoints['earlier'] = null;
  /** Set at the first asking, so that only sampling counts. Infinite while a checkpoint is being written. */
  private dueAt: number | undefined;
  private writing: Promise<void> | undefined;

  /** With `seconds` infinite, none is taken. */
  constructor(
    private readonly store: Storage['checkpoints'],
    private readonly owner: Owner,
    private readonly seconds: number,
    private readonly log: Logger,
  ) {}

  /** Looks for what an earlier attempt left, and returns how far it had come. */
  async findEarlier(): Promise<number | undefined> {
    const stored = await this.store.find(this.owner.id);
    if (!stored?.fingerprint.startsWith(PLATFORM)) return undefined;
    const read = async (): Promise<Uint8Array[] | null> => {
      try {
        const parts = await this.store.read(stored);
        this.log.info({ fraction: stored.fraction }, 'going on from a checkpoint');
        return parts;
      } catch (err) {
        if (problemOf(err)?.code === 'storage_unavailable') throw err;
        this.log.warn({ err }, 'the checkpoint could not be read, so the fit starts again');
        return null;
      }
    };
    this.earlier = { fingerprint: stored.fingerprint.slice(PLATFORM.length), read };
    return stored.fraction;
  }

  isDue(): boolean {
    return performance.now() >= (this.dueAt ??= performance.now() + 1000 * this.seconds);
  }

  async save(take: () => Promise<Checkpoint>): Promise<void> {
    const pausedAt = performance.now();
    this.dueAt = Infinity;
    const taking = take();
    this.writing = this.write(taking, pausedAt);
    await taking.catch(() => undefined);
  }

  /** Resolves once none is being written. */
  async settled(): Promise<void> {
    await this.writing;
  }

  /** For when its room is needed. Says whether there was one. */
  async discard(): Promise<boolean> {
    await this.settled();
    return this.store.remove(this.owner.id);
  }

  private async write(taking: Promise<Checkpoint>, pausedAt: number): Promise<void> {
    let bytes = 0;
    try {
      const { fingerprint, fraction, parts } = await taking;
      bytes = parts.reduce((total, { length }) => total + length, 0);
      const pause = performance.now() - pausedAt;
      const { id, claim } = this.owner;
      const isKept = await this.store.save(id, claim, { fingerprint: PLATFORM + fingerprint, fraction, parts });
      if (bytes > LINGERING_BYTES) free(parts);
      const write = performance.now() - pausedAt - pause;
      if (isKept)
        this.log.info({ fraction, bytes, pauseSeconds: pause / 1000, writeSeconds: write / 1000 }, 'checkpoint saved');
    } catch (err) {
      this.log.warn({ err }, 'a checkpoint was not saved; the fit goes on');
    }
    this.dueAt = pausedAt + 1000 * this.seconds * Math.max(1, bytes / USUAL_BYTES);
  }
}
