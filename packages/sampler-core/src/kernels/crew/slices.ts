// Cuts one call of a kernel into slices, by the roles of its arguments. The slices depend on the call alone.
import { ELEMENT_BYTES, LANES, type Lanes } from '../lanes.js';
import { MAX_SLICES, SLICE } from './board.js';
import type { Cut } from './cuts.js';

const STRIDES: Partial<Record<string, number>> = { v: ELEMENT_BYTES, i: 4, starts: 4, d: 8 };
/** In nanoseconds. Handing a slice over takes about a tenth of this. */
export const LEAST_SLICE = 8000;
/** In nanoseconds: a slice must take this long for each element that it has to itself, to be zeroed and added up. */
const LEAST_PER_OWN = 32;
/** In nanoseconds. The best number of slices grows as the root of the cost: each takes time to post, and the last is waited for. */
const PER_SQUARED_SLICE = 300;
const OWN_ROLE = /^(?:[+=]|scratch$|stream$)/;
const STREAM_ELEMENTS = 4;
/** In elements: room for a hidden zero, and two cache lines so that no two slices write to one. */
const GAP = 8;

/** An argument that each slice has to itself. `address` is the first slice's, and `length` is in elements. */
interface OwnVector {
  argument: number;
  role: string;
  address: number;
  length: number;
}

export interface Slices {
  count: number;
  own: OwnVector[];
  /** In bytes, from one slice's own vectors to the next one's. */
  ownStride: number;
}

export class Cutter {
  readonly roles: string[];
  /** The arguments that each slice has to itself, the last first. */
  private readonly ownArguments: number[];
  /** In bytes: how far each argument moves for an element. */
  private readonly strides: number[];
  private readonly at: Record<'count' | 'first' | 'starts' | 'rank', number>;
  private readonly perElement: number;
  private readonly perEntry: number;

  /** `integers` is the whole memory. */
  constructor(
    private readonly cut: Cut,
    private readonly integers: Int32Array,
    private readonly room: Lanes,
  ) {
    const roles = (this.roles = cut.roles.split(' '));
    const [count, first, starts, rank] = ['count', 'first', 'starts', 'rank'].map((role) => roles.indexOf(role));
    [this.perElement, this.perEntry = 0] = cut.cost;
    this.at = { count, first, starts, rank };
    this.strides = roles.map((role) => (first < 0 ? (STRIDES[role] ?? 0) : 0));
    this.ownArguments = [...roles.keys()].filter((argument) => OWN_ROLE.test(roles[argument])).reverse();
  }

  /** In nanoseconds. */
  cost(values: readonly number[]): number {
    const { at, integers, cut } = this;
    const [elements, starts] = [this.elements(values), this.starts(values)];
    const entries = starts && integers[starts + elements] - integers[starts];
    const cost = this.perElement * elements + this.perEntry * entries;
    return at.rank < 0 ? cost : cost * (values[at.rank] + 2) ** (cut.power ?? 1);
  }

  hasOwn(values: readonly number[]): boolean {
    return this.ownArguments.some((argument) => values[argument]);
  }

  /** Null if the call is best left whole. */
  plan(values: readonly number[], cost: number, isEager: boolean): Slices | null {
    const own = this.ownVectors(values);
    const length = own.reduce((total, vector) => total + vector.length + GAP, 0);
    const worthwhile = isEager
      ? Infinity
      : Math.min(cost / Math.max(LEAST_SLICE, LEAST_PER_OWN * length), Math.sqrt(cost / PER_SQUARED_SLICE));
    const most = Math.min(MAX_SLICES, this.elements(values), worthwhile, this.room.length / (LANES * length));
    if (!(most >= 2)) return null;
    // A power of two divides evenly among the usual numbers of threads.
    return { count: 2 ** Math.floor(Math.log2(most)), own, ownStride: ELEMENT_BYTES * length };
  }

  /** Fills in a row of `rows` for each slice. */
  write(values: readonly number[], { count, own, ownStride }: Slices, rows: Float64Array): void {
    const { at, roles, strides } = this;
    const base = this.first(values);
    const elements = this.elements(values);
    const starts = this.starts(values);
    const clearLength = own.some(({ role }) => role === 'stream') ? 0 : ownStride / ELEMENT_BYTES;
    for (let i = 0; i < roles.length; i++)
      if (roles[i] === 'w' && at.first < 0) strides[i] = ELEMENT_BYTES * values[at.rank];
    for (let slice = 0, start = 0; slice < count; slice++) {
      const share = (slice + 1) / count;
      const end = starts && share < 1 ? this.reaching(starts, elements, share, start) : Math.ceil(share * elements);
      const row = slice * SLICE.size;
      const into = row + SLICE.arguments;
      for (let i = 0; i < roles.length; i++) rows[into + i] = values[i] && values[i] + strides[i] * start;
      rows[into + at.count] = at.first < 0 ? end - start : base + end;
      if (at.first >= 0) rows[into + at.first] = base + start;
      for (const { argument, address } of own) rows[into + argument] = address + slice * ownStride;
      rows[row + SLICE.clear] = this.room.byteOffset + slice * ownStride;
      rows[row + SLICE.clearLength] = clearLength;
      start = end;
    }
  }

  private first(values: readonly number[]): number {
    return this.at.first < 0 ? 0 : values[this.at.first];
  }

  private elements(values: readonly number[]): number {
    return values[this.at.count] - this.first(values);
  }

  /** Where the call's first `starts` is among the integers, or 0. */
  private starts(values: readonly number[]): number {
    return this.at.starts < 0 ? 0 : (values[this.at.starts] >>> 2) + this.first(values);
  }

  /** The fewest elements, from `least` up, that have this share of the cost. */
  private reaching(starts: number, elements: number, share: number, least: number): number {
    const { integers, perElement, perEntry } = this;
    const before = integers[starts];
    const wanted = share * (perElement * elements + perEntry * (integers[starts + elements] - before));
    let low = least;
    let high = elements;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (perElement * middle + perEntry * (integers[starts + middle] - before) >= wanted) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private ownVectors(values: readonly number[]): OwnVector[] {
    const own: OwnVector[] = [];
    let [given, address] = [values.length, this.room.byteOffset];
    for (const argument of this.ownArguments) {
      const role = this.roles[argument];
      const length = role === 'stream' ? STREAM_ELEMENTS : Number(role.slice(1)) || values[--given];
      if (!values[argument]) continue;
      own.push({ argument, role, address, length });
      address += ELEMENT_BYTES * (length + GAP);
    }
    return own;
  }
}
