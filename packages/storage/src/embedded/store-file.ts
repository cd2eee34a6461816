// The store's file. LMDB neither clears the pages that it frees nor gives them back, so deleted data are erased by
// putting a copy of the live data in the file's place. A crash at any point leaves one whole file under its name.
import { existsSync } from 'node:fs';
import { open, realpath, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { copyAll, copyChanged, createCopy, removeCopy, type ChangedKeys } from './copy.js';
import { ERASED, lockFileOf, openDatabases, type Databases, type DataName } from './databases.js';

/** Lets a run of deletes share one rewrite. */
const SETTLE_MILLISECONDS = 500;
/** A rest of this many times the last rewrite keeps rewriting to 2% of the time. */
const REST_FACTOR = 50;
const REST_AFTER_FAILURE_MILLISECONDS = 60_000;
/** A rewrite that would hold up a shutdown for longer is left to the next start. */
const CLOSING_MILLISECONDS = 3000;
/** A page that has been read stays mapped, and counts as the process's memory, until the file is closed. */
const MOST_MAPPED_BYTES = 2 ** 26;
const PRESENT = Buffer.of(1);

function copyPathOf(path: string): string {
  return `${path}.new`;
}

/** Makes a rename durable. Windows cannot open a folder, and has no need to. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

export class StoreFile {
  private readonly writes = new Set<Promise<unknown>>();
  private readonly closing = new AbortController();
  /** Reads and writes wait for this, while the file is closed. */
  private pause: Promise<unknown> | null = null;
  private changed: ChangedKeys | null = null;
  private holdsDeleted = false;
  private isClosed = false;
  private timer: NodeJS.Timeout | undefined;
  private rewriting: Promise<void> | null = null;
  private restedAt = 0;
  private bytesRead = 0;

  private constructor(
    private readonly path: string,
    private databases: Databases,
    private readonly onError: (error: unknown) => void,
  ) {}

  static async open(givenPath: string, onError: (error: unknown) => void): Promise<StoreFile> {
    const isNew = !existsSync(givenPath);
    const path = isNew ? givenPath : await realpath(givenPath);
    await removeCopy(copyPathOf(path));
    const databases = openDatabases(path);
    const file = new StoreFile(path, databases, onError);
    if (isNew) await databases.state.put(ERASED, PRESENT);
    else if (!databases.state.doesExist(ERASED)) file.oweRewrite();
    return file;
  }

  /** `work` must not keep the databases. */
  async read<Result>(work: (databases: Databases) => Result): Promise<Result> {
    while (this.pause) await this.pause;
    return work(this.databases);
  }

  /** To be told of large reads, after enough of which it opens the file afresh. A rewrite does that itself. */
  noteRead(bytes: number): void {
    this.bytesRead += bytes;
    if (this.bytesRead < MOST_MAPPED_BYTES || this.pause || this.rewriting || this.isClosed) return;
    this.pauseFor(Promise.allSettled(this.writes).then(() => this.reopen())).catch(this.onError);
  }

  /** `work` may change only these keys. */
  async write<Result>(
    name: DataName,
    keys: readonly string[],
    work: (databases: Databases) => Promise<Result>,
  ): Promise<Result> {
    while (this.pause) await this.pause;
    const write = work(this.databases).finally(() => {
      for (const key of keys) this.changed?.[name].add(key);
      this.writes.delete(write);
    });
    this.writes.add(write);
    return write;
  }

  /** With `mustErase`, sees to it that the entries' bytes leave the file soon, even across a crash. */
  remove(name: DataName, keys: readonly string[], { mustErase }: { mustErase: boolean }): Promise<void> {
    return this.write(name, keys, async (databases) => {
      await databases[name].childTransaction(() => {
        if (mustErase) databases.state.removeSync(ERASED);
        for (const key of keys) databases[name].removeSync(key);
      });
      if (mustErase) this.oweRewrite();
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    const deadline = setTimeout(() => this.closing.abort(), CLOSING_MILLISECONDS);
    await this.rewriting;
    await this.pause;
    if (this.holdsDeleted && !this.closing.signal.aborted) await this.tryRewrite();
    clearTimeout(deadline);
    await this.databases.root.close();
  }

  private oweRewrite(): void {
    this.holdsDeleted = true;
    if (this.timer || this.rewriting || this.isClosed) return;
    const start = (): void => {
      this.timer = undefined;
      this.rewriting = this.tryRewrite().then(() => {
        this.rewriting = null;
        if (this.holdsDeleted) this.oweRewrite();
      });
    };
    this.timer = setTimeout(start, Math.max(SETTLE_MILLISECONDS, this.restedAt - performance.now())).unref();
  }

  private async tryRewrite(): Promise<void> {
    const startedAt = performance.now();
    let leastRest = 0;
    this.holdsDeleted = false;
    this.changed = { records: new Set(), chunks: new Set() };
    try {
      await this.rewrite(this.changed);
    } catch (cause) {
      this.holdsDeleted = true;
      leastRest = REST_AFTER_FAILURE_MILLISECONDS;
      if (!this.closing.signal.aborted)
        this.onError(new Error(`Deleted data could not yet be erased from ${this.path}`, { cause }));
    }
    this.changed = null;
    this.restedAt = performance.now() + Math.max(leastRest, REST_FACTOR * (performance.now() - startedAt));
  }

  private async rewrite(changed: ChangedKeys): Promise<void> {
    await this.pause;
    const copyPath = copyPathOf(this.path);
    const copy = await createCopy(this.databases, this.path, copyPath);
    try {
      await copyAll(this.databases, copy, this.closing.signal);
      await copyChanged(this.databases, copy, changed);
      await this.pauseFor(this.switchTo(copy, changed));
    } finally {
      await copy.root.close();
      await removeCopy(copyPath);
    }
  }

  private async switchTo(copy: Databases, changed: ChangedKeys): Promise<void> {
    await Promise.allSettled(this.writes);
    // What was deleted during the copy may have reached it first.
    if (!this.holdsDeleted) copy.state.putSync(ERASED, PRESENT);
    await copyChanged(this.databases, copy, changed);
    await copy.root.close();
    await this.reopen(async () => {
      await rename(copyPathOf(this.path), this.path);
      // It describes the old file, and would not be reset if another program had that open.
      await rm(lockFileOf(this.path), { force: true });
      await syncFolder(dirname(this.path));
    });
  }

  private pauseFor(work: Promise<void>): Promise<void> {
    this.pause = work.catch(() => undefined).then(() => (this.pause = null));
    return work;
  }

  private async reopen(whileClosed?: () => Promise<void>): Promise<void> {
    this.bytesRead = 0;
    await this.databases.root.close();
    try {
      await whileClosed?.();
    } finally {
      this.databases = openDatabases(this.path);
    }
  }
}
