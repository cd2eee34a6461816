// For each group, the cheapest way to its average that is accurate enough.
import { valuesAt } from '../../columns/exclusions.js';
import { bucketRows } from '../../math/buckets.js';
import { picked } from '../../math/coded.js';
import { distinctRows } from '../../math/distinct.js';
import { addMultiple } from '../../math/vectors.js';
import { ModelError } from '../../messages/errors.js';
import { counted, grouped } from '../../messages/text.js';
import type { JointDraws } from '../joint-draws.js';
import { Averages, type Rows } from './averages.js';
import { MAX_NOISE_SHARE, noiseShare, type Average } from './contrasts.js';
import type { Group } from './groups.js';
import { gridFor, Histogram } from './histogram.js';
import type { Encoded, Population } from './population.js';
import { chancesOf } from './sample.js';

/** Averages one group, under one setting after another. */
export type Averager = (moving: Encoded) => Average;

type RowsAverager = (group: Rows) => Average;

export interface Task {
  fit: JointDraws;
  population: Population;
  groups: readonly Group[];
  settings: number;
  perTrial: boolean;
}

/** Work is counted in expected responses, of which a thread computes some 40 million a second. */
const MAX_EXACT_WORK = 2e7;
const MAX_WORK = 2e9;
/** For each setting: to find a row's line, and to encode a pattern. */
const WORK_OF_A_LINE = 6;
const WORK_OF_A_PATTERN = 10;
/** Of a latent term, in one row and draw. */
const WORK_OF_A_DIMENSION = 0.04;
/** With fewer draws the noise is measured less well, so the same work goes into more rows. */
const FIRST_SAMPLE = { rows: 500, draws: 1000 };
const MIN_SAMPLE = 32;
const AIMED_NOISE_SHARE = 0.3;
/** A point of a histogram costs as much as a sampled row, and a setting without one about a sampled row for this many. */
const ROWS_PER_POINT = 100;
/** Points times draws, in all of a question's histograms. Each takes 24 bytes. */
const MAX_HISTOGRAM_ENTRIES = 8e6;
const MAX_HISTOGRAMS_OF_A_GROUP = 16;

function checkWork({ latent, count }: JointDraws, ownWork: number, rows: number, settings: number): void {
  const work = ownWork + WORK_OF_A_DIMENSION * (latent?.rank ?? 0) * count * rows * settings;
  if (work <= MAX_WORK) return;
  const message = `Averaging ${counted(rows, 'row')} under ${counted(settings, 'setting')} would take ${grouped(Math.ceil(work / MAX_WORK))} times the work that one question may. Ask for fewer values or groups at a time.`;
  throw new ModelError('question_too_large', message, ['set']);
}

function rowsIn(groups: readonly Group[]): number {
  return groups.reduce((total, { rows }) => total + rows.length, 0);
}

function patternsOf({ patterns }: Population, { rows }: Group): Int32Array {
  return picked(patterns.kinds, rows);
}

export function linearAveragers({ fit, population, groups, settings }: Task): Averager[] {
  const rows = rowsIn(groups);
  checkWork(fit, settings * (rows + WORK_OF_A_PATTERN * population.patterns.firsts.length), rows, settings);
  return groups.map((group) => {
    const patterns = patternsOf(population, group);
    let kept: Float64Array | undefined;
    return (moving) => {
      const draws = kept?.slice() ?? new Float64Array(fit.count);
      if (!kept) population.still.predictor.addSum(group.rows, group.shares, draws);
      if (settings > 1) kept ??= draws.slice();
      moving.predictor.addSum(patterns, group.shares, draws);
      return { draws, noise: null };
    };
  });
}

/** How many times larger a sample would bring the noise down to its aim. */
function growthFor(share: number): number {
  const odds = (value: number): number => value / (1 - value);
  return (1.2 * odds(Math.min(0.9, share))) / odds(AIMED_NOISE_SHARE);
}

/** The sizes of a group's first sample and of its largest. */
interface Allowance {
  first: number;
  most: number;
}

/**
 * Grows a sample until its noise is small enough, or returns null once it would be half of the rows. It keeps its size
 * from one setting to the next, so that the errors cancel in contrasts.
 */
function sampleGrower(
  rows: number,
  { first, most }: Allowance,
): (average: (size: number) => Average) => Average | null {
  let [size, limit] = [first, AIMED_NOISE_SHARE];
  return (averageOf) => {
    while (2 * size < rows) {
      const average = averageOf(2 * Math.ceil(size / 2));
      const share = noiseShare(average);
      if (share <= limit || size >= most) {
        limit = MAX_NOISE_SHARE;
        return average;
      }
      size = Math.min(most, Math.ceil(size * growthFor(share)));
    }
    return null;
  };
}

function sampledAverager(averages: Averages, centres: Float64Array, allowance: Allowance): RowsAverager {
  const grow = sampleGrower(centres.length, allowance);
  let chances: Float64Array | undefined;
  return (group) => {
    const lines = averages.lines(group, centres);
    const straight = averages.straightPart(group, lines);
    const own = (chances ??= chancesOf(group.shares, lines.slopes));
    return grow((size) => averages.withRemainder(group, lines, straight, own, size)) ?? averages.exact(group);
  };
}

/** A histogram for each of the group's patterns. Null if they would have more than `maxPoints` together. */
function histogramAverager(
  { fit, population, perTrial }: Task,
  averages: Averages,
  group: Rows,
  centres: Float64Array,
  allowance: Allowance & { maxPoints: number },
): RowsAverager | null {
  const keys = population.patterns.firsts.length > 1 ? [group.patterns] : [];
  const distinct = distinctRows(centres.length, keys, MAX_HISTOGRAMS_OF_A_GROUP);
  if (!distinct) return null;
  const spread = averages.spread(group);
  const { starts, rows: order } = bucketRows(distinct.kinds, distinct.firsts.length);
  const plans = Array.from(distinct.firsts, (first, index) => {
    const places = order.subarray(starts[index], starts[index + 1]);
    const own = valuesAt(centres, places);
    return { first, places, centres: own, grid: gridFor(own, spread) };
  });
  if (!(plans.reduce((total, { grid }) => total + grid.points, 0) <= allowance.maxPoints)) return null;

  const isSizeShared = perTrial || population.isSizeSet;
  const weights = isSizeShared ? group.shares : new Float64Array(centres.length);
  for (let i = 0; !isSizeShared && i < weights.length; i++) weights[i] = group.shares[i] * averages.sizeOf(group, i);
  const shiftOf = ({ moving, patterns }: Rows, place: number): Float64Array => {
    const shift = new Float64Array(fit.count);
    moving.predictor.addRow(patterns[place], shift);
    return shift;
  };
  const parts = plans.map(({ first, places, grid, ...own }) => {
    const members = { ...own, rows: picked(group.rows, places), weights: valuesAt(weights, places) };
    const shift = group.moving.predictor.centre(group.patterns[first]);
    const slopeAt = (centre: number): number => averages.chord(centre + shift, spread).slope;
    const histogram = new Histogram(averages.workspace, population.still.predictor, grid, members, slopeAt);
    return { first, histogram, share: places.length / centres.length };
  });

  const grow = sampleGrower(centres.length, allowance);
  const averageOf = (rows: Rows, size: number): Average => {
    const total = { draws: new Float64Array(fit.count), noise: new Float64Array(fit.count) };
    for (const { first, histogram, share } of parts) {
      const trials = isSizeShared ? averages.sizeOf(rows, first) : 1;
      const part = histogram.average(shiftOf(rows, first), trials, 2 * Math.ceil((share * size) / 2));
      addMultiple(total.draws, 1, part.draws);
      addMultiple(total.noise, 1, part.noise);
    }
    return total;
  };
  return (rows) => grow((size) => averageOf(rows, size)) ?? averages.exact(rows);
}

export function curvedAveragers(task: Task): Averager[] {
  const { fit, population, groups, settings, perTrial } = task;
  const rows = rowsIn(groups);
  const firstRows = FIRST_SAMPLE.rows * Math.max(1, FIRST_SAMPLE.draws / fit.count);
  const firstSizes = groups.map(({ rows: { length } }) =>
    rows * fit.count * settings <= MAX_EXACT_WORK
      ? length
      : Math.min(length, Math.max(MIN_SAMPLE, Math.ceil((firstRows * length) / rows))),
  );
  const sampled = firstSizes.reduce((total, size) => total + size);
  const encoding = WORK_OF_A_LINE * rows + WORK_OF_A_PATTERN * population.patterns.firsts.length;
  checkWork(fit, settings * (encoding + sampled * fit.count), rows, settings);

  const averages = new Averages(fit, population, perTrial);
  const choose = (group: Rows, first: number): RowsAverager => {
    if (2 * first >= group.rows.length) return (own) => averages.exact(own);
    const share = first / sampled;
    const most = Math.floor((share * MAX_WORK) / (settings * fit.count));
    const centres = population.still.predictor.centres(group.rows);
    const room = (share * MAX_HISTOGRAM_ENTRIES) / fit.count;
    const maxPoints = Math.min(most, room, first + group.rows.length / ROWS_PER_POINT);
    return (
      (settings > 1 ? histogramAverager(task, averages, group, centres, { first, most, maxPoints }) : null) ??
      sampledAverager(averages, centres, { first, most })
    );
  };
  return groups.map((group, index) => {
    const patterns = patternsOf(population, group);
    let average: RowsAverager | undefined;
    return (moving) => {
      const own = { ...group, patterns, moving };
      return (average ??= choose(own, firstSizes[index]))(own);
    };
  });
}
