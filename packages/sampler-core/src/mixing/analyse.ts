// The exact convergence rates of the samplers on a design with known scales, beside the paper's predictions.
import { ModelError, type Warning } from '../messages/errors.js';
import { buildModel, type Model, type ResolvedModel } from '../model/model.js';
import { chooseFamily, specify, type ModelOptions } from '../model/specification.js';
import type { Table } from '../model/table.js';
import { checkFeasible, type Limits } from '../run/feasibility.js';
import type { Resources } from '../run/plan.js';
import { resolveSettings } from '../run/settings.js';
import type { Algorithm } from '../samplers/sampler.js';
import { spectralRadius } from './arnoldi.js';
import { autoregression, auxiliaryChain, type SizedMap } from './maps.js';
import { describeBalance, predict, type DesignBalance, type Prediction } from './theory.js';

export interface Mixing {
  rate: number;
  /** 1/(1 − rate): the sweeps between nearly independent draws. Null if the rate cannot be told from 1. */
  mixingTime: number | null;
}

export interface MixingAnalysis {
  design: DesignBalance;
  gibbs: Mixing & Prediction;
  collapsed: Mixing & Prediction;
  auto: Mixing;
  /** For two factors only. */
  auxiliaryRate: number | null;
  /** False if a rate is only approximate. */
  converged: boolean;
  warnings: Warning[];
  rowsUsed: number;
  rowsDropped: number;
  model: ResolvedModel;
}

const SECONDS_PER_RATE = 150;
/** Closer to 1 than this, rounding is more than a thousandth of 1 − rate. */
const LEAST_GAP = 1e-11;

function refusal(reason: string, field: string): ModelError {
  return new ModelError('unsupported_mixing_model', `${reason} Only then is a sweep a linear map with an exact rate.`, [
    field,
  ]);
}

function buildMixingModel(table: Table, options: ModelOptions, limits: Limits): Model {
  if (chooseFamily(options).family.name !== 'gaussian')
    throw refusal('A mixing analysis takes the gaussian family.', 'family');
  const { formula } = specify(options, table.columnNames);
  if (formula.groupings.length === 0) throw refusal('A mixing analysis takes a model with a grouping term.', 'formula');
  if (formula.groupings.some(({ effects }) => effects.products.length > 0))
    throw refusal('A mixing analysis takes random intercepts, not slopes.', 'formula');
  const model = buildModel(table, options, 'mixing');
  const free = model.outline.parameters.slice(model.locations.length).find(({ constant }) => constant === null);
  if (free)
    throw refusal(
      `In a mixing analysis the prior of ${free.name} must be constant(value), or left out for constant(1).`,
      'priors',
    );
  checkFeasible(model, resolveSettings({ chains: 2 }), { ...limits, drawBudgetBytes: 0 });
  return model;
}

/** Throws whatever an analysis would before its first sweep. */
export function checkMixing(table: Table, options: ModelOptions, limits: Limits): void {
  buildMixingModel(table, options, limits);
}

export function analyseMixingWithin(
  table: Table,
  options: ModelOptions,
  { memory, ...limits }: Resources,
): MixingAnalysis {
  const model = buildMixingModel(table, options, limits);
  const inexact: string[] = [];
  const rateOf = (name: string, { map, dimension }: SizedMap): number => {
    const deadline = performance.now() + 1000 * SECONDS_PER_RATE;
    const { value, converged } = spectralRadius(map, dimension, () => performance.now() > deadline);
    if (!converged || 1 - value < LEAST_GAP) inexact.push(name);
    return Math.min(1, value);
  };
  const mixingOf = (algorithm: Algorithm): Mixing => {
    const rate = rateOf(algorithm, autoregression(model, algorithm, memory));
    return { rate, mixingTime: 1 - rate < LEAST_GAP ? null : 1 / (1 - rate) };
  };

  const design = describeBalance(model);
  const auxiliaryRate =
    model.factors.length !== 2
      ? null
      : design.components > 1
        ? 1
        : rateOf('the auxiliary chain', auxiliaryChain(model));
  const theory = predict(model, design, auxiliaryRate);
  const rates = {
    gibbs: { ...mixingOf('gibbs'), ...theory.gibbs },
    collapsed: { ...mixingOf('collapsed'), ...theory.collapsed },
    auto: mixingOf('auto'),
  };

  const {
    rowsUsed,
    rowsDropped,
    resolved,
    warnings: [...warnings],
  } = model.outline;
  if (design.components > 1) {
    warnings.push({
      code: 'disconnected_design',
      message: `The levels fall into ${design.components} groups that no row joins. Only the priors say how the groups compare, and gibbs and collapsed slow down as the data grow.`,
    });
  }
  if (inexact.length) {
    warnings.unshift({
      code: 'not_converged',
      message: `The rate of ${inexact.join(' and ')} is only approximate: it is too close to 1, or to other eigenvalues, to be pinned down.`,
    });
  }
  return {
    design,
    ...rates,
    auxiliaryRate,
    converged: inexact.length === 0,
    warnings,
    rowsUsed,
    rowsDropped,
    model: resolved,
  };
}

/** Factors are updated in the order of their terms. Throws a `ModelError` if the model or the data are at fault. */
export function analyseMixing(table: Table, model: ModelOptions): MixingAnalysis {
  return analyseMixingWithin(table, model, {});
}
