// JSON records in named collections, with optimistic transactions across them.
import { EventEmitter } from 'node:events';
import { problemOf, type Page } from '@crosshatch/contract';
import type { Entry, RecordBackend } from './backend.js';
import { checkFormat, FORMAT } from './format.js';

/** The name of a collection, typed by its records. */
export type Collection<Value> = string & { readonly holds?: Value };

/** No stored id is longer, and the embedded store cannot look up much longer ones. */
const MAX_ID_LENGTH = 300;
const POLL_MILLISECONDS = 1000;
const PAGE_OF_ALL = 200;

function decode<Value>(text: string | null, id: string): Value | null {
  if (text === null) return null;
  const { format, value } = JSON.parse(text) as { format: unknown; value: Value };
  checkFormat(format, `The record "${id}"`);
  return value;
}

function isPossibleId(id: string): boolean {
  return id.length <= MAX_ID_LENGTH && !id.includes('\0');
}

export class Transaction {
  readonly expected = new Map<string, Entry>();
  readonly writes = new Map<string, Entry>();
  readonly followUps: (() => Promise<void>)[] = [];

  constructor(private readonly backend: RecordBackend) {}

  async get<Value>(collection: Collection<Value>, id: string): Promise<Value | null> {
    if (!isPossibleId(id)) return null;
    const key = `${collection}/${id}`;
    let entry = this.writes.get(key) ?? this.expected.get(key);
    if (!entry) this.expected.set(key, (entry = { collection, id, text: await this.backend.get(collection, id) }));
    return decode(entry.text, id);
  }

  put<Value>(collection: Collection<Value>, id: string, value: NoInfer<Value>): void {
    this.writes.set(`${collection}/${id}`, { collection, id, text: JSON.stringify({ format: FORMAT, value }) });
  }

  remove(collection: string, id: string): void {
    this.writes.set(`${collection}/${id}`, { collection, id, text: null });
  }

  /** Whether its reads may be of different moments, so that one names a record that a later one found gone. */
  async isTorn(): Promise<boolean> {
    const earlier = [...this.expected.values()].slice(0, -1);
    const now = await Promise.all(earlier.map(({ collection, id }) => this.backend.get(collection, id)));
    return earlier.some(({ text }, index) => text !== now[index]);
  }

  /** For work that something else makes up for if it fails, such as removing blobs that are now orphans. */
  afterCommit(followUp: () => Promise<void>): void {
    this.followUps.push(followUp);
  }
}

export class Records {
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly recent = new Map<string, Promise<unknown>>();

  constructor(
    private readonly backend: RecordBackend,
    private readonly onError: (error: unknown) => void,
  ) {
    backend.onChange((collection, id) => this.announce(collection, id));
    setInterval(() => this.recent.clear(), POLL_MILLISECONDS).unref();
  }

  /** From memory, unless it has changed or a second has passed. The caller must not change the value. */
  getRecent<Value>(collection: Collection<Value>, id: string): Promise<Value | null> {
    const key = `${collection}/${id}`;
    const value = (this.recent.get(key) as Promise<Value | null> | undefined) ?? this.get(collection, id);
    this.recent.set(key, value);
    return value;
  }

  count(collection: string): Promise<number> {
    return this.backend.count(collection);
  }

  /** Returns the function that stops listening. */
  onChange(collection: string, listener: (id: string) => void): () => void {
    this.changes.on(collection, listener);
    return () => this.changes.off(collection, listener);
  }

  async get<Value>(collection: Collection<Value>, id: string): Promise<Value | null> {
    return isPossibleId(id) ? decode(await this.backend.get(collection, id), id) : null;
  }

  /** Leaves out those that are absent. The ids must have come from storage. */
  async getMany<Value>(collection: Collection<Value>, ids: readonly string[]): Promise<Value[]> {
    if (ids.length === 0) return [];
    const { backend } = this;
    const texts = await (backend.getMany?.(collection, ids) ??
      Promise.all(ids.map((id) => backend.get(collection, id))));
    return ids.map((id, index) => decode<Value>(texts[index] ?? null, id)).filter((value) => value !== null);
  }

  /** In descending order. */
  ids(collection: string): Promise<string[]> {
    return this.backend.ids(collection, 2 ** 31 - 1);
  }

  /** In descending order of id. */
  async page<Value>(collection: Collection<Value>, limit: number, cursor?: string): Promise<Page<Value>> {
    const ids = await this.backend.ids(collection, limit + 1, cursor?.replaceAll('\0', ''));
    return {
      items: await this.getMany(collection, ids.slice(0, limit)),
      nextCursor: ids.length > limit ? (ids[limit - 1] ?? null) : null,
    };
  }

  async *all<Value>(collection: Collection<Value>): AsyncGenerator<Value> {
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page: Page<Value> = await this.page(collection, PAGE_OF_ALL, cursor);
      yield* page.items;
      cursor = page.nextCursor;
    }
  }

  /** Runs `work` again whenever a record that it read has changed before its writes land, or before it throws. */
  async transact<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    for (;;) {
      const transaction = new Transaction(this.backend);
      let result: Result;
      try {
        result = await work(transaction);
      } catch (error) {
        if (problemOf(error)?.status !== 503 && (await transaction.isTorn())) continue;
        throw error;
      }
      const { expected, writes, followUps } = transaction;
      const mustCommit = writes.size > 0 || (expected.size > 0 && this.backend.commitsReads);
      if (mustCommit && !(await this.backend.commit([...expected.values()], [...writes.values()]))) continue;
      for (const { collection, id } of writes.values()) this.announce(collection, id);
      await Promise.all(followUps.map((followUp) => followUp().catch(this.report)));
      return result;
    }
  }

  /** Yields the record now and after each change, or at least once a second, until `signal` aborts. */
  async *watch<Value>(collection: Collection<Value>, id: string, signal: AbortSignal): AsyncGenerator<Value | null> {
    let wake = (): void => undefined;
    const listener = (): void => wake();
    const timer = setInterval(listener, POLL_MILLISECONDS);
    this.changes.on(`${collection}/${id}`, listener);
    signal.addEventListener('abort', listener);
    try {
      while (!signal.aborted) {
        const changed = new Promise<void>((resolve) => (wake = resolve));
        yield await this.get(collection, id);
        await changed;
      }
    } finally {
      clearInterval(timer);
      this.changes.off(`${collection}/${id}`, listener);
      signal.removeEventListener('abort', listener);
    }
  }

  /** An outage has been reported already, with its cause. */
  private readonly report = (error: unknown): void => {
    if (problemOf(error)?.status !== 503) this.onError(error);
  };

  private announce(collection: string, id: string): void {
    this.recent.delete(`${collection}/${id}`);
    this.changes.emit(`${collection}/${id}`);
    this.changes.emit(collection, id);
  }
}
