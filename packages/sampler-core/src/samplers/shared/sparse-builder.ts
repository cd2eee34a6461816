// Builds a sparse matrix a row at a time, or a run of rows on each thread of a team.
import { bucketsOfPart, type Buckets } from '../../math/buckets.js';
import { teamPartsFor } from '../../math/passes.js';
import { newDoubles, newIntegers } from '../../math/shared.js';
import { definePass } from '../../math/team.js';
import type { Sparse } from './sparse.js';

/** Looking at this many columns costs about as much as sorting one. */
const SCANS_PER_SORTED = 16;

/** Builds a matrix row by row, adding up the entries that fall in one column. */
export class SparseBuilder {
  private readonly starts: Int32Array;
  /** The row that is being built, in full; which of its columns have an entry; and those in the order that they came. */
  private readonly totals: Float64Array;
  private readonly isUsed: Uint8Array;
  private readonly used: Int32Array;
  private usedCount = 0;
  private columns: Int32Array;
  private values: Float64Array;
  private row = 0;
  private entries = 0;

  constructor(
    rows: number,
    private readonly width: number,
    expectedEntries = 1024,
  ) {
    this.starts = new Int32Array(rows + 1);
    this.totals = new Float64Array(width);
    this.isUsed = new Uint8Array(width);
    this.used = new Int32Array(width + 1);
    this.columns = new Int32Array(expectedEntries + 1);
    this.values = new Float64Array(expectedEntries + 1);
  }

  /** Whether a column is new cannot be predicted, so nothing branches on it. */
  add(column: number, value: number): void {
    this.totals[column] += value;
    this.used[this.usedCount] = column;
    this.usedCount += 1 - this.isUsed[column];
    this.isUsed[column] = 1;
  }

  /** Puts the columns of the row that is being built in ascending order. */
  sortRow(): void {
    const { used, isUsed, usedCount } = this;
    if (usedCount < 2) return;
    if (this.width > SCANS_PER_SORTED * (usedCount + 8)) return void used.subarray(0, usedCount).sort();
    for (let column = 0, count = 0; count < usedCount; count += isUsed[column++]) used[count] = column;
  }

  endRow(): void {
    const { used, usedCount, totals, isUsed, entries } = this;
    while (entries + usedCount > this.columns.length) this.grow();
    const { columns, values } = this;
    for (let i = 0; i < usedCount; i++) {
      const column = (columns[entries + i] = used[i]);
      values[entries + i] = totals[column];
      totals[column] = isUsed[column] = 0;
    }
    this.starts[++this.row] = this.entries += usedCount;
    this.usedCount = 0;
  }

  finish(): Sparse {
    const { width, starts, entries } = this;
    return { width, starts, columns: this.columns.subarray(0, entries), values: this.values.subarray(0, entries) };
  }

  private grow(): void {
    const { columns, values } = this;
    (this.columns = new Int32Array(2 * columns.length)).set(columns);
    (this.values = new Float64Array(2 * values.length)).set(values);
  }
}

interface Runs<Input> {
  buckets: Buckets;
  input: Input;
  /** Where each part may put its entries. */
  offsets: number[];
  /** Its `starts` count from each part's own offset. */
  room: Sparse;
}

/** Closes the gaps between the parts' entries. */
function joinRuns({ buckets, offsets, room }: Runs<unknown>): Sparse {
  const { width, starts } = room;
  const parts = offsets.length - 1;
  for (let part = 0; part < parts; part++) {
    const [firstRow, endRow] = bucketsOfPart(buckets.starts, part, parts);
    const [from, to] = [offsets[part], starts[firstRow]];
    for (let row = firstRow; row < endRow; row++) starts[row + 1] += to;
    const end = from + starts[endRow] - to;
    if (from > to) for (const entries of [room.columns, room.values]) entries.copyWithin(to, from, end);
  }
  const entries = starts[starts.length - 1];
  return { width, starts, columns: room.columns.subarray(0, entries), values: room.values.subarray(0, entries) };
}

/** `build` makes a matrix with a row for each bucket. Each of a bucket's own rows gives it at most `entriesPerRow` entries. */
export function bucketPass<Input>(
  name: string,
  build: (buckets: Buckets, input: Input) => Sparse,
): (buckets: Buckets, input: Input, shape: { width: number; entriesPerRow: number }) => Sparse {
  const run = definePass<Runs<Input>>(name, ({ buckets: { starts, rows }, input, offsets, room }, part, parts) => {
    const [first, end] = bucketsOfPart(starts, part, parts);
    const own = build({ starts: starts.subarray(first, end + 1), rows }, input);
    room.starts.set(own.starts.subarray(1), first + 1);
    room.columns.set(own.columns, offsets[part]);
    room.values.set(own.values, offsets[part]);
  });
  return (given, input, { width, entriesPerRow }) => {
    const { starts } = given;
    const parts = teamPartsFor(starts[starts.length - 1], width);
    if (parts === 1) return build(given, input);
    const offsets = [0];
    for (let part = 0; part < parts; part++) {
      const [first, end] = bucketsOfPart(starts, part, parts);
      offsets.push(offsets[part] + Math.min((end - first) * width, (starts[end] - starts[first]) * entriesPerRow));
    }
    const most = offsets[parts];
    const room = { width, starts: newIntegers(starts.length), columns: newIntegers(most), values: newDoubles(most) };
    const runs = { buckets: { starts, rows: given.rows }, input, offsets, room };
    run(runs, parts);
    return joinRuns(runs);
  };
}
