// Turns a finished run into its result, in the user's units.
import { pooled, type Chains } from '../diagnostics/chains.js';
import { estimate, finiteOrNull, summariseDraws, type Diagnostics, type Estimate } from '../diagnostics/summarise.js';
import type { Misfit } from '../families/family.js';
import { familyNamed } from '../families/index.js';
import type { Warning } from '../messages/errors.js';
import { covariateInputs, columnsOfCovariate, type Encoding } from '../model/covariates/encoding.js';
import type { ModelOutline, ResolvedModel } from '../model/model.js';
import { latentName, type Parameter } from '../model/parameters.js';
import type { Plan } from '../run/plan.js';
import type { Run } from '../run/schedule.js';
import type { SamplerOptions } from '../run/settings.js';
import { chainsOf, effectsOf, traceLayout, type Trace } from '../run/trace.js';
import { keptDraws } from './effects.js';
import type { KeptDraws } from './kept-draws.js';
import { convergenceWarnings, precisionWarnings } from './warnings.js';

export interface ParameterSummary extends Estimate, Diagnostics {
  name: string;
  essPerSecond: number | null;
}

export interface VarianceShare extends Estimate {
  name: string;
  kind: 'factor' | 'latent' | 'residual';
}

export interface TermSummary {
  name: string;
  levels: number;
  /** The standard deviation among the observed levels: of the first coefficient, and of each. */
  finiteSd: Estimate;
  coefficients: { name: string; finiteSd: Estimate }[];
  minEssBulk: number | null;
  maxRhat: number | null;
}

/** A column that a prediction reads. A `size` is a weight or a number of trials. */
export interface Input {
  column: string;
  role: 'group' | 'covariate' | 'size';
  labels: string[] | null;
}

/** A statistic of the data, and its range in data simulated from the fit. */
export interface Check {
  name: Misfit;
  observed: number;
  lower: number;
  upper: number;
  passed: boolean;
}

export interface FitResult {
  parameters: ParameterSummary[];
  factorAverages: ParameterSummary[];
  varianceShares: VarianceShare[];
  terms: TermSummary[];
  converged: boolean;
  /** They follow once the levels have been summarised. */
  checks: Check[];
  warnings: Warning[];
  inputs: Input[];
  rowsUsed: number;
  rowsDropped: number;
  model: ResolvedModel;
  sampler: Required<SamplerOptions>;
}

/** All of a fit but its levels. */
export interface Posterior {
  result: FitResult;
  /** Every draw of each entry of `result.parameters`, by chain and then draw. */
  parameterDraws: Float64Array[];
  keptDraws: KeptDraws;
  encoding: Encoding;
}

function rescale({ mean, sd, q5, median, q95 }: Estimate, unit: number, origin = 0): Estimate {
  return {
    mean: origin + unit * mean,
    sd: unit * sd,
    q5: origin + unit * q5,
    median: origin + unit * median,
    q95: origin + unit * q95,
  };
}

function present(
  { name, origin, unit, constant }: Parameter,
  summary: (Estimate & Diagnostics) | null,
  seconds: number,
): ParameterSummary {
  const { mcseMean = null, essBulk = null, essTail = null, rhat = null } = summary ?? {};
  return {
    name,
    ...(summary ? rescale(summary, unit, origin) : estimate([Float64Array.of(constant ?? NaN)])),
    mcseMean: mcseMean === null ? null : unit * mcseMean,
    essBulk,
    essTail,
    essPerSecond: essBulk === null ? null : finiteOrNull(essBulk / seconds),
    rhat,
  };
}

/** Each variance over their sum, draw by draw. The residual's is that of an average row. */
function varianceShares({ outline }: Plan, trace: Trace): VarianceShare[] {
  const family = familyNamed(outline.resolved.family);
  const { latent } = outline.encoding;
  const sources = [
    ...outline.terms.map(({ name }) => ({ name, kind: 'factor' as const })),
    ...(latent ? [{ name: latentName(outline.encoding, latent), kind: 'latent' as const }] : []),
    { name: 'residual', kind: 'residual' as const },
  ];
  const firstOfFamily = outline.parameters.length - family.parameters.length;
  const ofFamily = family.parameters.map((_, index) => pooled(chainsOf(trace, firstOfFamily + index)));
  const variances = [
    ...outline.terms.map((_, term) => pooled(chainsOf(trace, traceLayout(outline).variances + term))),
    ...(latent ? [pooled(chainsOf(trace, firstOfFamily - 1)).map((scale) => scale * scale)] : []),
    new Float64Array(trace.chains * trace.draws).map((_, draw) =>
      family.latentVariance(
        outline.responseSummary,
        ofFamily.map((draws) => draws[draw]),
      ),
    ),
  ];
  const total = variances.reduce((sum, variance) => sum.map((value, draw) => value + variance[draw]));
  return sources.map(({ name, kind }, index) => ({
    name,
    kind,
    ...estimate([variances[index].map((value, draw) => value / total[draw])]),
  }));
}

function inputsOf({ encoding, resolved: { weights, trials } }: ModelOutline): Input[] {
  const sizes = encoding.trials
    ? columnsOfCovariate({ computation: encoding.trials, labels: null })
    : [weights ?? trials ?? []].flat();
  const inputs = [
    ...covariateInputs(encoding.covariates).map(({ column, labels }): Input => ({ column, role: 'covariate', labels })),
    ...encoding.factors
      .flatMap(({ columns }) => columns)
      .map((column): Input => ({ column, role: 'group', labels: null })),
    ...sizes.map((column): Input => ({ column, role: 'size', labels: null })),
  ];
  return inputs.filter(({ column }, index) => inputs.findIndex((other) => other.column === column) === index);
}

function inUserUnits({ origin, unit, constant }: Parameter, chains: Chains): Float64Array {
  return pooled(chains).map((value) => constant ?? origin + unit * value);
}

export function summariseRun(plan: Plan, run: Run): Posterior {
  const { outline, settings } = plan;
  const { trace, assessment, seconds } = run;
  const { averages, spreads } = traceLayout(outline);
  const effects = effectsOf(outline);
  const precisionLoss = precisionWarnings(plan, run);

  const result: FitResult = {
    parameters: outline.parameters.map((parameter, index) => present(parameter, assessment.parameters[index], seconds)),
    factorAverages: effects.map(({ term, coefficient, unit }, effect) => {
      const name = outline.terms[term].name + (coefficient === 'Intercept' ? '' : `__${coefficient}`);
      return present(
        { name, origin: 0, unit, constant: null },
        summariseDraws(chainsOf(trace, averages + effect)),
        seconds,
      );
    }),
    varianceShares: varianceShares(plan, trace),
    terms: outline.terms.map(({ name, levels }, term) => {
      const coefficients = effects.flatMap(({ term: own, coefficient, unit }, effect) =>
        own === term ? { name: coefficient, finiteSd: rescale(estimate(chainsOf(trace, spreads + effect)), unit) } : [],
      );
      const { essBulk, rhat } = assessment.worstLevels[term];
      return {
        name,
        levels,
        finiteSd: coefficients[0].finiteSd,
        coefficients,
        minEssBulk: finiteOrNull(essBulk),
        maxRhat: finiteOrNull(rhat),
      };
    }),
    converged: assessment.converged && precisionLoss.length === 0,
    checks: [],
    warnings: [...precisionLoss, ...convergenceWarnings(plan, run), ...outline.warnings],
    inputs: inputsOf(outline),
    rowsUsed: outline.rowsUsed,
    rowsDropped: outline.rowsDropped,
    model: outline.resolved,
    sampler: { ...settings, warmup: run.warmup, draws: trace.draws },
  };
  return {
    result,
    parameterDraws: outline.parameters.map((parameter, index) => inUserUnits(parameter, chainsOf(trace, index))),
    keptDraws: keptDraws(plan, trace.draws),
    encoding: outline.encoding,
  };
}
