// Datasets. Each upload is a part that points to the part it extends, and lives for as long as anything holds it.
import { notFound, type Dataset, type Page } from '@crosshatch/contract';
import type { Blobs } from '../blobs.js';
import type { Collection, Records, Transaction } from '../records.js';
import { earlierResource, forgetKey, rememberKey, type Idempotency } from './idempotency.js';

/** Its id is also that of its dataset and of its group of blobs. */
export interface Part {
  id: string;
  parent: string | null;
  rows: number;
  columns: { name: string; index: number; segments: number; decimal: '.' | ',' | null }[];
}

export interface NewDataset {
  dataset: Dataset;
  part: Part;
}

export interface LoadedTable {
  rows: number;
  columnNames: string[];
  columns: { name: string; segments: { bytes: Uint8Array; decimal: '.' | ',' | null }[] }[];
}

const DATASETS: Collection<{ dataset: Dataset; idempotency: string | null }> = 'datasets';
/** Holders are the part's own dataset, the parts that extend it, and unfinished jobs. */
const PARTS: Collection<Part & { holders: string[] }> = 'datasetParts';

export function segmentName(column: number, segment: number): string {
  return `${column}-${segment}`;
}

/** The blobs that hold a part's share of a column. */
export function segmentsOf(part: Part, columnName: string): { name: string; decimal: '.' | ',' | null }[] {
  return part.columns
    .filter(({ name }) => name === columnName)
    .flatMap(({ index, segments, decimal }) =>
      Array.from({ length: segments }, (_, segment) => ({ name: segmentName(index, segment), decimal })),
    );
}

export class Datasets {
  constructor(
    private readonly records: Records,
    private readonly blobs: Blobs,
  ) {}

  async get(id: string): Promise<Dataset | null> {
    return (await this.records.get(DATASETS, id))?.dataset ?? null;
  }

  async list(limit: number, cursor?: string): Promise<Page<Dataset>> {
    const { items, nextCursor } = await this.records.page(DATASETS, limit, cursor);
    return { items: items.map(({ dataset }) => dataset), nextCursor };
  }

  /** The dataset that an earlier request with this key made. */
  async repeated(transaction: Transaction, idempotency: Idempotency | null): Promise<Dataset | null> {
    const id = await earlierResource(transaction, idempotency);
    return id === null ? null : ((await transaction.get(DATASETS, id))?.dataset ?? null);
  }

  /** The part's blobs must be written already. */
  async add(transaction: Transaction, { dataset, part }: NewDataset, idempotency: Idempotency | null): Promise<void> {
    if (part.parent !== null) await this.hold(transaction, part.parent, part.id);
    transaction.put(PARTS, part.id, { ...part, holders: [dataset.id] });
    transaction.put(DATASETS, dataset.id, { dataset, idempotency: idempotency?.id ?? null });
    this.blobs.adopt(transaction, part.id, part.id);
    rememberKey(transaction, idempotency, dataset.id);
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
    const part = await transaction.get(PARTS, id);
    if (!part) return;
    const holders = part.holders.filter((other) => other !== holder);
    if (holders.length > 0) return transaction.put(PARTS, id, { ...part, holders });
    transaction.remove(PARTS, id);
    this.blobs.release(transaction, id);
    if (part.parent !== null) await this.release(transaction, part.parent, id);
  }

  /** The parts of a dataset, oldest first. */
  async parts(id: string): Promise<Part[]> {
    const parts: Part[] = [];
    for (let next: string | null = id; next !== null;) {
      const part: Part | null = await this.records.get(PARTS, next);
      if (!part) throw notFound('dataset', id);
      parts.push(part);
      next = part.parent;
    }
    return parts.reverse();
  }

  /** Reads the columns that `choose` picks. `read` stands in for the store, for a part that is not yet in it. */
  async load(
    parts: readonly Part[],
    choose: (columnNames: string[]) => string[],
    read = (part: Part, name: string): Promise<Uint8Array> => this.blobs.read(part.id, name),
  ): Promise<LoadedTable> {
    const columnNames = parts[0]?.columns.map(({ name }) => name) ?? [];
    const columns = choose(columnNames).map(async (name) => {
      const segments: LoadedTable['columns'][number]['segments'] = [];
      for (const part of parts) {
        for (const { name: blob, decimal } of segmentsOf(part, name))
          segments.push({ bytes: await read(part, blob), decimal });
      }
      return { name, segments };
    });
    return {
      rows: parts.reduce((total, { rows }) => total + rows, 0),
      columnNames,
      columns: await Promise.all(columns),
    };
  }
}
