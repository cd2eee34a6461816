// The few joint draws that the checks simulate from, and the linear predictor in them and at the posterior's centre.
import { familyNamed } from '../../families/index.js';
import type { RowDraws } from '../../families/predictive.js';
import type { LatentEncoding } from '../../model/covariates/latent-encoding.js';
import type { ResolvedModel } from '../../model/model.js';
import { scaleName, thresholdName } from '../../model/parameters.js';
import type { Effects } from '../effects.js';
import { atKept, chooseKept } from '../kept-draws.js';
import type { Posterior } from '../result.js';
import type { CheckedRows, RowTerm } from './rows.js';

/** One dataset is simulated from each draw. */
export const REPLICATES = 40;
/** The posterior's centre is held as one more draw, after those. */
export const CENTRE = REPLICATES;

export interface CheckDraws {
  model: ResolvedModel;
  seed: number;
  /** By name. */
  parameters: Map<string, Float64Array>;
  /** By factor and coefficient, and which of their kept draws are used. */
  effects: Effects[][];
  chosen: number[];
  /** By factor and coefficient, the standard deviation of the effects' population. */
  scales: number[][];
  /** A latent term's stored vectors, and how many kept draws each level has of them. */
  latent: (LatentEncoding & { vectors: Float32Array; kept: number }) | null;
}

export function checkDraws(
  { result, parameterDraws, keptDraws, encoding }: Posterior,
  effects: Effects[][],
  vectors?: Float32Array,
): CheckDraws {
  const { model, sampler } = result;
  const chosen = chooseKept(REPLICATES, sampler.chains, keptDraws);
  const ofFamily = familyNamed(model.family).parameters.map(({ name }) => name);
  const parameters = result.parameters.map(({ name, mean, median }, index): [string, Float64Array] => {
    // Means add up to a mean, as the linear predictor needs. A family's own parameter may have a tail too long for one.
    const centre = ofFamily.includes(name) ? median : mean;
    return [name, Float64Array.of(...atKept(parameterDraws[index], chosen, sampler.chains, keptDraws), centre)];
  });
  const medians = new Map(result.parameters.map(({ name, median }) => [name, median]));
  const scales = result.terms.map(({ name, coefficients }) =>
    coefficients.map((coefficient) => medians.get(scaleName(name, coefficient.name)) ?? Infinity),
  );
  const kept = sampler.chains * keptDraws.perChain;
  const latent = encoding.latent && vectors ? { ...encoding.latent, vectors, kept } : null;
  return { model, seed: sampler.seed, parameters: new Map(parameters), effects, chosen, scales, latent };
}

/** Room for one row at a time. */
export function emptyRow({ model, parameters }: CheckDraws): RowDraws {
  return {
    predictor: new Float64Array(REPLICATES + 1),
    size: 1,
    parameters: familyNamed(model.family).parameters.flatMap(({ name }) => parameters.get(name) ?? []),
    thresholds: (model.categories ?? []).slice(1).flatMap((_, index) => parameters.get(thresholdName(index)) ?? []),
    model,
  };
}

/** By term and coefficient. The intercept that thresholds replace is 0. */
function fixedDraws({ fixed }: CheckedRows, { parameters }: CheckDraws): Float64Array[][] {
  return fixed.map(({ names }) => names.map((name) => parameters.get(`b_${name}`) ?? new Float64Array(REPLICATES + 1)));
}

/** Adds a row's latent term in every draw, and at the centre their mean. */
function addLatentTerm(
  rows: CheckedRows,
  { latent, chosen, effects }: CheckDraws,
  row: number,
  target: Float64Array,
): void {
  if (!latent) return;
  const { factors, rank, unit, vectors, kept } = latent;
  const first = rows.effects[factors[0]][0].codes?.[row] ?? 0;
  const second = (rows.effects[factors[1]][0].codes?.[row] ?? 0) + effects[factors[0]][0].summaries.mean.length;
  for (let draw = 0; draw < REPLICATES; draw++) {
    const left = (first * kept + chosen[draw]) * rank;
    const right = (second * kept + chosen[draw]) * rank;
    let product = 0;
    for (let k = 0; k < rank; k++) product += vectors[left + k] * vectors[right + k];
    target[draw] += unit * product;
    target[CENTRE] += (unit * product) / REPLICATES;
  }
}

/** Returns a function that writes a row's linear predictor in every draw, and at the centre, to `target`. */
export function rowPredictor(rows: CheckedRows, draws: CheckDraws): (row: number, target: Float64Array) => void {
  const fixed = fixedDraws(rows, draws);
  const terms = rows.effects.flat();
  const effects = draws.effects.flat();
  const { chosen } = draws;
  return (row, target) => {
    target.fill(rows.offset ? rows.offset[row] : 0);
    for (let term = 0; term < fixed.length; term++) {
      const { codes, values } = rows.fixed[term];
      if (codes && codes[row] < 0) continue;
      const own = fixed[term][codes ? codes[row] : 0];
      const value = values ? values[row] : 1;
      for (let draw = 0; draw <= CENTRE; draw++) target[draw] += value * own[draw];
    }
    for (let term = 0; term < terms.length; term++) {
      const { codes, values } = terms[term];
      const { draws: own, unit, summaries } = effects[term];
      const level = codes ? codes[row] : 0;
      const value = values ? values[row] : 1;
      const first = (level * own.length) / summaries.mean.length;
      for (let draw = 0; draw < REPLICATES; draw++) target[draw] += value * unit * own[first + chosen[draw]];
      target[CENTRE] += value * summaries.mean[level];
    }
    addLatentTerm(rows, draws, row, target);
  };
}

/** `total` has the rows from `first` on. */
function addTerm(total: Float64Array, first: number, { codes, values }: RowTerm, means: Float64Array): void {
  if (codes && values) {
    for (let i = 0; i < total.length; i++) total[i] += values[first + i] * means[codes[first + i]];
  } else if (codes) {
    for (let i = 0; i < total.length; i++) if (codes[first + i] >= 0) total[i] += means[codes[first + i]];
  } else {
    for (let i = 0; i < total.length; i++) total[i] += values ? values[first + i] * means[0] : means[0];
  }
}

/** Fills `target` with the linear predictors of the rows from `first` on. */
export type CentralPredictor = (first: number, target: Float64Array) => Float64Array;

/** With the fixed effects at their centre and the levels' effects as given, by factor and coefficient. */
export function centralPredictor(rows: CheckedRows, draws: CheckDraws, levels: Float64Array[][]): CentralPredictor {
  const terms = [...rows.fixed, ...rows.effects.flat()];
  const ofFixed = fixedDraws(rows, draws).map((term) => Float64Array.from(term, (own) => own[CENTRE]));
  const means = [...ofFixed, ...levels.flat()];
  const room = new Float64Array(REPLICATES + 1);
  return (first, target) => {
    if (rows.offset) target.set(rows.offset.subarray(first, first + target.length));
    else target.fill(0);
    terms.forEach((term, index) => addTerm(target, first, term, means[index]));
    for (let i = 0; draws.latent && i < target.length; i++) {
      addLatentTerm(rows, draws, first + i, room.fill(0));
      target[i] += room[CENTRE];
    }
    return target;
  };
}
