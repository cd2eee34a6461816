// Datasets. Each upload is a part that points to the part it extends, and lives for as long as anything holds it.
import { notFound, problemOf, type Dataset, type Page } from '@crosshatch/contract';
import type { Blobs } from '../blobs.js';
import type { Collection, Records, Transaction } from '../records.js';
import { Slabs } from '../slabs.js';
import { type HeldPart, type Part, type LoadedTable, type ColumnChoice, loadParts } from './dataset-parts.js';
import { earlierRequest, forgetKey, rememberKey, type Idempotency } from './idempotency.js';

export interface NewDataset {
  dataset: Dataset;
  part: Part;
}

/** `isPublished` marks one that shows a model's rows for its versions, and was not uploaded. */
const DATASETS: Collection<{ dataset: Dataset; idempotency: string | null; isPublished: boolean }> = 'datasets';
const PARTS: Collection<HeldPart> = 'datasetParts';
/** Far more than the merges that can overtake one reader, so only a damaged store gets here. */
const MAX_READS = 100;
/** With fewer, a column would leave most of a slab empty. */
const LEAST_SLABBED_ROWS = 8_000_000;

export class Datasets {
  constructor(
    private readonly records: Records,
    private readonly blobs: Blobs,
  ) {}

  async get(id: string): Promise<Dataset | null> {
    return (await this.records.get(DATASETS, id))?.dataset ?? null;
  }

  async *all(): AsyncGenerator<Dataset> {
    for await (const { dataset } of this.records.all(DATASETS)) yield dataset;
  }

  async list(limit: number, cursor?: string): Promise<Page<Dataset>> {
    const { items, nextCursor } = await this.records.page(DATASETS, limit, cursor);
    return { items: items.map(({ dataset }) => dataset), nextCursor };
  }

  /** The dataset that an earlier request with this key made. */
  async repeated(transaction: Transaction, idempotency: Idempotency | null): Promise<Dataset | null> {
    const earlier = await earlierRequest(transaction, idempotency);
    return earlier && ((await transaction.get(DATASETS, earlier.resource))?.dataset ?? null);
  }

  /** The part's blobs must be written already. */
  async add(transaction: Transaction, { dataset, part }: NewDataset, idempotency: Idempotency | null): Promise<void> {
    await this.addPart(transaction, part, dataset.id);
    transaction.put(DATASETS, dataset.id, { dataset, idempotency: idempotency?.id ?? null, isPublished: false });
    rememberKey(transaction, idempotency, dataset.id);
  }

  async addPart(transaction: Transaction, part: Part, holder: string): Promise<void> {
    if (part.parent !== null) await this.hold(transaction, part.parent, part.id);
    transaction.put(PARTS, part.id, { ...part, holders: [holder] });
    this.blobs.adopt(transaction, part.id, part.id);
  }

  /** Makes a stored part readable as a dataset, unless it is one. */
  async publish(transaction: Transaction, dataset: Dataset): Promise<void> {
    if (await transaction.get(DATASETS, dataset.id)) return;
    await this.hold(transaction, dataset.id, dataset.id);
    transaction.put(DATASETS, dataset.id, { dataset, idempotency: null, isPublished: true });
  }

  async unpublish(transaction: Transaction, id: string): Promise<void> {
    if ((await transaction.get(DATASETS, id))?.isPublished) await this.remove(transaction, id);
  }

  async removeUnlessHeld(transaction: Transaction, id: string): Promise<void> {
    const part = await transaction.get(PARTS, id);
    if (part?.holders.every((holder) => holder.startsWith('ds_'))) await this.remove(transaction, id);
  }

  /** Says whether there was such a dataset. */
  async remove(transaction: Transaction, id: string): Promise<boolean> {
    const record = await transaction.get(DATASETS, id);
    if (!record) return false;
    transaction.remove(DATASETS, id);
    forgetKey(transaction, record.idempotency);
    await this.release(transaction, id, id);
    return true;
  }

  /** Keeps a dataset's rows readable for `holder`, even if the dataset is deleted. */
  async hold(transaction: Transaction, id: string, holder: string): Promise<void> {
    const part = await transaction.get(PARTS, id);
    if (!part) throw notFound('dataset', id);
    transaction.put(PARTS, id, { ...part, holders: [...part.holders, holder] });
  }

  async release(transaction: Transaction, id: string, holder: string): Promise<void> {
    for (let [next, leaving]: [string | null, string] = [id, holder]; next !== null;) {
      const part: HeldPart | null = await transaction.get(PARTS, next);
      if (!part) return;
      const holders = part.holders.filter((other) => other !== leaving);
      if (holders.length > 0) return transaction.put(PARTS, part.id, { ...part, holders });
      transaction.remove(PARTS, part.id);
      this.blobs.release(transaction, part.id);
      [next, leaving] = [part.parent, part.id];
    }
  }

  /** The parts of a dataset, oldest first. */
  async parts(id: string): Promise<HeldPart[]> {
    const parts: HeldPart[] = [];
    for (let next: string | null = id; next !== null;) {
      const part: HeldPart | null = await this.records.get(PARTS, next);
      if (!part) throw notFound('dataset', id);
      parts.push(part);
      next = part.parent;
    }
    return parts.reverse();
  }

  /** Runs `read` on a dataset's parts, and again if some were merged under it. */
  async reading<Result>(id: string, read: (parts: HeldPart[]) => Promise<Result>): Promise<Result> {
    for (let tries = 1; ; tries++) {
      try {
        return await read(await this.parts(id));
      } catch (error) {
        const mayBeMerged = problemOf(error)?.code === 'not_found' && tries < MAX_READS;
        if (!mayBeMerged || !(await this.records.get(PARTS, id))) throw error;
      }
    }
  }

  /** Reads the columns that `choose` picks. */
  load(id: string, choose: ColumnChoice): Promise<LoadedTable> {
    return this.reading(id, (parts) => {
      if (parts.reduce((total, { rows }) => total + rows, 0) < LEAST_SLABBED_ROWS)
        return loadParts(parts, choose, (part, name) => this.blobs.read(part.id, name));
      // Columns may go to different threads, so they share no slab.
      const slabs = new Map(parts[0]?.columns.map(({ name }) => [name, new Slabs()]));
      return loadParts(parts, choose, (part, name, column) =>
        this.blobs.readInto((length) => (slabs.get(column) as Slabs).take(length), part.id, name),
      );
    });
  }

  /**
   * Puts `merged`, whose blobs must be written already, in the place of the parts from its parent up to `child`. No id
   * changes its rows. Does nothing if another process has changed either end meanwhile.
   */
  async replaceParts(transaction: Transaction, merged: Part, child: Part): Promise<void> {
    const current = await transaction.get(PARTS, child.id);
    if (!current?.parent || current.parent !== child.parent) return;
    if (merged.parent !== null && !(await transaction.get(PARTS, merged.parent))) return;
    await this.addPart(transaction, merged, child.id);
    transaction.put(PARTS, child.id, { ...current, parent: merged.id });
    await this.release(transaction, current.parent, child.id);
  }
}
