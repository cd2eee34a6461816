// Cuts one call of a kernel into slices, by the roles of its arguments. The slices depend on the call alone.
import { ELEMENT_BYTES, LANES, type Lanes } from '../lanes.js';
import { MAX_SLICES } from './board.js';
import type { Cut } from './cuts.js';

const STRIDES: Partial<Record<string, number>> = { v: ELEMENT_BYTES, i: 4, starts: 4, d: 8 };
/** In nanoseconds. Handing a slice over takes about a tenth of this. */
export const LEAST_SLICE = 8000;
/** Slices with nothing to themselves run as one when they are taken together, so they can be finer, and more. */
const LEAST_PLAIN_SLICE = 3000;
const MAX_OWN_SLICES = 64;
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
  /** In elements: how much of its room a slice zeroes first. */
  clearLength: number;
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
  ) {
    const roles = (this.roles = cut.roles.split(' '));
    const [count, first, starts, rank] = ['count', 'first', 'starts', 'rank'].map((role) => roles.indexOf(role));
    [this.perElement, this.perEntry = 0] = cut.cost;
    this.at = { count, first, starts, rank };
    this.strides = roles.map((role) => STRIDES[role] ?? 0);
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
  plan(values: readonly number[], cost: number, room: Lanes, isEager: boolean): Slices | null {
    const own = this.ownVectors(values, room);
    if (own.length === 0) {
      const count = Math.floor(
        Math.min(MAX_SLICES, this.elements(values), isEager ? Infinity : cost / LEAST_PLAIN_SLICE),
      );
      return count >= 2 ? { count, own, ownStride: 0, clearLength: 0 } : null;
    }
    const length = own.reduce((total, vector) => total + vector.length + GAP, 0);
    const worthwhile = isEager
      ? Infinity
      : Math.min(cost / Math.max(LEAST_SLICE, LEAST_PER_OWN * length), Math.sqrt(cost / PER_SQUARED_SLICE));
    const most = Math.min(MAX_OWN_SLICES, this.elements(values), worthwhile, room.length / (LANES * length));
    if (!(most >= 2)) return null;
    const clearLength = own.some(({ role }) => role === 'stream') ? 0 : length;
    // A power of two divides evenly among the usual numbers of threads.
    return { count: 2 ** Math.floor(Math.log2(most)), own, ownStride: ELEMENT_BYTES * length, clearLength };
  }

  /**
   * Turns the arguments of a call into those of its part between two shares of its cost. That part's own vectors lie
   * `ownOffset` bytes on from the first slice's.
   */
  narrow(values: number[], from: number, to: number, ownOffset: number): void {
    const { at, roles, strides, ownArguments } = this;
    const base = this.first(values);
    const start = this.reaching(values, from);
    const end = this.reaching(values, to);
    for (let i = 0; i < ownArguments.length; i++) values[ownArguments[i]] &&= values[ownArguments[i]] + ownOffset;
    if (at.first >= 0) {
      values[at.first] = base + start;
      values[at.count] = base + end;
      return;
    }
    for (let i = 0; i < roles.length; i++)
      values[i] &&= values[i] + start * (roles[i] === 'w' ? ELEMENT_BYTES * values[at.rank] : strides[i]);
    values[at.count] = end - start;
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

  /** The fewest elements that have this share of the cost. */
  private reaching(values: readonly number[], share: number): number {
    const { integers, perElement, perEntry } = this;
    const elements = this.elements(values);
    const starts = this.starts(values);
    if (!starts || share === 0 || share === 1) return Math.ceil(share * elements);
    const before = integers[starts];
    const wanted = share * (perElement * elements + perEntry * (integers[starts + elements] - before));
    let low = 0;
    let high = elements;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (perElement * middle + perEntry * (integers[starts + middle] - before) >= wanted) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private ownVectors(values: readonly number[], room: Lanes): OwnVector[] {
    const own: OwnVector[] = [];
    let [given, address] = [values.length, room.byteOffset];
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
