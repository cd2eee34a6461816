// For each group, the cheapest way to its average that is accurate enough.
import { ModelError } from '../../messages/errors.js';
import { counted, grouped } from '../../messages/text.js';
import type { JointDraws } from '../joint-draws.js';
import { Averages, chancesOf, type Rows } from './averages.js';
import { MAX_NOISE_SHARE, noiseShare, type Average } from './contrasts.js';
import type { Group } from './groups.js';
import type { Encoded, Population } from './population.js';

/** Averages one group, under one setting after another. */
export type Averager = (moving: Encoded) => Average;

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
const FIRST_SAMPLE = 500;
const MIN_SAMPLE = 32;
const AIMED_NOISE_SHARE = 0.3;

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
  return rows.map((row) => patterns.codes[row]);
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

/** A group keeps its samples from one setting to the next, so that their errors cancel in contrasts. */
function sampledAverager(averages: Averages, first: number, most: number): (group: Rows) => Average {
  let chances: Float64Array | undefined;
  let size = first;
  return (group) => {
    const lines = averages.lines(group);
    const straight = averages.straightPart(group, lines);
    const limit = chances ? MAX_NOISE_SHARE : AIMED_NOISE_SHARE;
    chances ??= chancesOf(group, lines);
    while (2 * size < group.rows.length) {
      const average = averages.withRemainder(group, lines, straight, chances, 2 * Math.ceil(size / 2));
      const share = noiseShare(average);
      if (share <= limit || size >= most) return average;
      size = Math.min(most, Math.ceil(size * growthFor(share)));
    }
    return averages.exact(group);
  };
}

export function curvedAveragers({ fit, population, groups, settings, perTrial }: Task): Averager[] {
  const rows = rowsIn(groups);
  const firstSizes = groups.map(({ rows: { length } }) =>
    rows * fit.count * settings <= MAX_EXACT_WORK
      ? length
      : Math.min(length, Math.max(MIN_SAMPLE, Math.ceil((FIRST_SAMPLE * length) / rows))),
  );
  const sampled = firstSizes.reduce((total, size) => total + size);
  const encoding = WORK_OF_A_LINE * rows + WORK_OF_A_PATTERN * population.patterns.firsts.length;
  checkWork(fit, settings * (encoding + sampled * fit.count), rows, settings);

  const averages = new Averages(fit, population, perTrial);
  return groups.map((group, index) => {
    const patterns = patternsOf(population, group);
    const most = Math.floor((MAX_WORK / (settings * fit.count)) * (firstSizes[index] / sampled));
    const average =
      2 * firstSizes[index] >= group.rows.length
        ? (own: Rows) => averages.exact(own)
        : sampledAverager(averages, firstSizes[index], most);
    return (moving) => average({ ...group, patterns, moving });
  });
}
