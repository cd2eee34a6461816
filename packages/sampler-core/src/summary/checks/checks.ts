// Whether the model suits the data: statistics of the data, each beside its range in data simulated from the fit.
// A check fails only where the misfit is both sure and large enough to matter.
import type { Misfit } from '../../families/family.js';
import { familyNamed } from '../../families/index.js';
import { parseFormula } from '../../formula/formula.js';
import { titleOf } from '../../formula/variable.js';
import type { Scored } from '../../math/selection.js';
import { mean, variance } from '../../math/vectors.js';
import type { Warning } from '../../messages/errors.js';
import { grouped, listed, rounded } from '../../messages/text.js';
import { observationsIn } from '../../model/frequencies.js';
import type { Check, FitResult } from '../result.js';
import type { CheckDraws } from './draws.js';
import { culprits, GROSS, wildCovariates, wildResponses, type Suspect } from './outliers.js';
import type { CheckedRows } from './rows.js';
import { RowJudge, simulateSample, type Pairs, type Simulation } from './simulation.js';

export interface Findings {
  checks: Check[];
  warnings: Warning[];
}

/** `fault` says what is wrong, if anything is. */
type Finding = Omit<Check, 'passed'> & { fault: string | null };

/** In standard deviations of the simulated statistic. */
const SURE = 3.5;
/** With this much more variance than the model allows, a 90% interval covers 85%. */
const TELLING_DISPERSION = 1.3;
const TELLING_ZEROS = 0.03;
const MIN_ZEROS_AND_ONES = 20;
/** The t statistic at which the other rows surely disagree with a slope. */
const SURE_TREND = 5;

const GENERAL_REMEDIES: Record<Misfit, string> = {
  overdispersion: 'Loosen any prior that holds the noise or a standard deviation down, or add what the model lacks.',
  excess_zeros: 'Fit whether it is above 0 with the bernoulli family, and the rows above 0 on their own.',
  outliers: 'If they are right, fit the model without them too, to see what depends on them.',
};

function rangeOf(simulated: Float64Array): { lower: number; upper: number } {
  return { lower: Math.min(...simulated), upper: Math.max(...simulated) };
}

function contrast(pairs: Pairs, unit: number): Omit<Finding, 'name' | 'fault'> & { usual: number; isSure: boolean } {
  const simulated = pairs.simulated.map((value) => value / unit);
  const [observed, usual, range] = [mean(pairs.observed) / unit, mean(simulated), rangeOf(simulated)];
  const isSure = observed > Math.max(range.upper, usual + SURE * Math.sqrt(variance(simulated)));
  return { observed, ...range, usual, isSure };
}

function dispersion({ squares }: Simulation, response: string): Finding {
  const { observed, lower, upper, isSure } = contrast(squares, mean(squares.simulated) || 1);
  const fault = `${response} varies ${rounded(observed, 2)} times as much around its predictions as the model allows, so the intervals are too narrow and differences look surer than they are.`;
  const hasFailed = isSure && observed > TELLING_DISPERSION;
  return { name: 'overdispersion', observed, lower, upper, fault: hasFailed ? fault : null };
}

/**
 * A family with a free spread widens until it has nearly as many zeros as the data, and then has too many ones. So each
 * simulation's zeros are scaled to the data's number of zeros and ones together. Null where those are too few.
 */
function zerosBesideOnes({ zeros, ones }: Simulation): Pairs | null {
  const totals = zeros.simulated.map((count, draw) => count + ones.simulated[draw]);
  if (Math.min(...totals) < MIN_ZEROS_AND_ONES) return null;
  const observedTotal = zeros.observed[0] + ones.observed[0];
  return { ...zeros, simulated: zeros.simulated.map((count, draw) => (count * observedTotal) / totals[draw]) };
}

function zeros(simulation: Simulation, response: string): Finding {
  const percent = (share: number): string => `${rounded(100 * share, 2)}%`;
  const judged = (counts: Pairs, given: string): Finding => {
    const { observed, lower, upper, usual, isSure } = contrast(counts, simulation.sample.length);
    const fault = `${response} is 0 in ${percent(observed)} of the rows, where${given} the model expects ${percent(usual)}, so its chances and intervals are wrong.`;
    const hasFailed = isSure && observed - usual > TELLING_ZEROS;
    return { name: 'excess_zeros', observed, lower, upper, fault: hasFailed ? fault : null };
  };
  const plain = judged(simulation.zeros, '');
  const scaled = plain.fault ? null : zerosBesideOnes(simulation);
  const besideOnes = scaled && judged(scaled, ', from how many are 0 or 1,');
  return besideOnes?.fault ? besideOnes : plain;
}

function outliers(
  rows: CheckedRows,
  draws: CheckDraws,
  judge: RowJudge,
  simulation: Simulation,
  name: string,
  scanned: Scored[] | null,
): Finding {
  // Half a squared surprise has an exponential tail, so its largest value grows by the logarithm of the rows.
  const growth = 2 * Math.log(observationsIn(rows.response.length, rows.frequencies) / simulation.sample.length);
  const range = rangeOf(simulation.extremes.map((extreme) => Math.sqrt(extreme * extreme + growth)));
  const responses = wildResponses(rows, draws, judge, simulation, scanned);
  const beyond = (suspects: Suspect[], limit: number): Suspect[] =>
    suspects.filter(({ score }) => Math.abs(score) > limit);
  const wild = [
    ...culprits(rows, beyond(responses, Math.max(GROSS, range.upper + 2))),
    ...beyond(wildCovariates(rows, simulation), Math.max(SURE_TREND, range.upper)),
  ];
  const places = wild.map(({ row, covariate }) => {
    const value = covariate?.value ?? judge.valueOf(rows.response[row]);
    return `row ${grouped((rows.tableRows?.[row] ?? row) + 1)} (${covariate?.name ?? name} is ${rounded(value)})`;
  });
  const few =
    wild.length === 1 ? 'One row lies far from the rest and drives' : 'A few rows lie far from the rest and drive';
  const fault = `${few} the answer: ${listed(places)}. Look for a typing error or a code for "unknown", and correct or remove it.`;
  const observed = [...responses, ...wild].reduce((most, { score }) => Math.max(most, Math.abs(score)), 0);
  return { name: 'outliers', observed, ...range, fault: wild.length ? fault : null };
}

/** What several threads have done of the checks, side by side. */
export interface Groundwork {
  simulation: Simulation;
  /** The least likely rows of every range. */
  scanned: Scored[];
}

export function runChecks(rows: CheckedRows, draws: CheckDraws, done: Groundwork | null): Findings {
  const { formula, family } = draws.model;
  const response = titleOf(parseFormula(formula).response);
  const judge = new RowJudge(draws);
  const simulation = done?.simulation ?? simulateSample(rows, draws, judge);
  // An outlier may be why the others fail, so it comes first.
  const findings = [
    outliers(rows, draws, judge, simulation, response, done?.scanned ?? null),
    dispersion(simulation, `"${response}"`),
    ...(judge.isDiscrete && !judge.scale ? [zeros(simulation, `"${response}"`)] : []),
  ];
  const remedies = { ...GENERAL_REMEDIES, ...familyNamed(family).remedies };
  return {
    checks: findings.map(({ fault, ...check }) => ({ ...check, passed: fault === null })),
    warnings: findings.flatMap(({ name, fault }) =>
      fault ? { code: name, message: `${fault} ${remedies[name]}` } : [],
    ),
  };
}

/** Only a failure to converge comes before a failed check. */
export function withFindings(result: FitResult, { checks, warnings }: Findings): FitResult {
  const all = result.converged ? [...warnings, ...result.warnings] : [...result.warnings, ...warnings];
  return { ...result, checks, warnings: all };
}
