// Joins a specification and its data into a checked model, in standard units.
import type { Warning } from '../errors.js';
import { writeFormula } from '../formula/formula.js';
import { assignPriors, type PriorSlot } from '../priors/assign.js';
import { standardisePrior, writePrior, type Prior } from '../priors/prior.js';
import type { Table } from '../table.js';
import type { Factor } from './factor.js';
import { readFrame } from './frame.js';
import { factorWarnings } from './identifiability.js';
import { checkFlatScales, checkResidualVariation } from './propriety.js';
import { specify, type ModelOptions } from './specification.js';
import { responseUnits, standardise } from './units.js';

/** A sampled value x stands for origin + unit · x in the user's units. */
export interface Parameter {
  name: string;
  origin: number;
  unit: number;
  /** The user's value, where the prior is `constant`. */
  constant: number | null;
}

/** The model with every default written out. It is itself valid as `ModelOptions`. */
export interface ResolvedModel {
  formula: string;
  family: string;
  link: string;
  weights?: string;
  priors: Record<string, string>;
}

/** What a result needs to know of its model. Small enough to post between threads. */
export interface ModelOutline {
  resolved: ResolvedModel;
  rowsUsed: number;
  rowsDropped: number;
  /** The intercept, each factor's standard deviation, then sigma. */
  parameters: Parameter[];
  terms: { name: string; levels: number }[];
  /** The size of one standard unit of the response, and so of an effect. */
  unit: number;
  /** The mean of 1/weight, which turns sigma² into the residual variance of an average row. */
  meanInverseWeight: number;
  warnings: Warning[];
}

export interface Model {
  outline: ModelOutline;
  response: Float64Array;
  weights: Float64Array | null;
  factors: Factor[];
  interceptPrior: Prior;
  /** One for each factor, then the residual's. */
  scalePriors: Prior[];
}

function halfStudent(scale: number): Prior {
  return { kind: 'student_t', df: 3, scale };
}

export function buildModel(table: Table, options: ModelOptions): Model {
  const specification = specify(options, table.columnNames);
  const responseName = specification.formula.response;
  const warnings: Warning[] = [];
  const { rows, response, weights, factors } = readFrame(table, specification, warnings);
  const { centre, unit, weightUnit, residualSpread } = responseUnits(responseName, response, weights);

  const slots: PriorSlot[] = [
    { name: 'b_Intercept', class: 'Intercept', fallback: { kind: 'flat' } },
    ...factors.map(({ name }): PriorSlot => ({
      name: `sd_${name}__Intercept`,
      class: 'sd',
      fallback: halfStudent(unit),
    })),
    { name: 'sigma', class: 'sigma', fallback: halfStudent(residualSpread) },
  ];
  const assigned = assignPriors(specification.priors, slots, warnings);
  const [intercept, ...scales] = assigned;
  const residualKind = scales[factors.length].prior.kind;
  warnings.push(...checkFlatScales(factors, scales, Number(intercept.prior.kind === 'flat'), rows));
  if (residualKind !== 'constant' && residualKind !== 'gamma_precision')
    checkResidualVariation(responseName, response, factors);
  warnings.push(...factorWarnings(factors, residualKind !== 'constant'));

  const origin = intercept.prior.kind === 'constant' ? intercept.prior.value : centre;
  const parameters = assigned.map(({ name, prior }, index) => ({
    name,
    origin: index === 0 ? origin : 0,
    unit: name === 'sigma' ? unit * Math.sqrt(weightUnit) : unit,
    constant: prior.kind === 'constant' ? prior.value : null,
  }));
  const [interceptPrior, ...scalePriors] = assigned.map(({ prior }, index) =>
    standardisePrior(prior, parameters[index].unit, parameters[index].origin),
  );

  return {
    outline: {
      resolved: {
        formula: writeFormula(specification.formula),
        family: 'gaussian',
        link: 'identity',
        ...(specification.weights !== null && { weights: specification.weights }),
        priors: Object.fromEntries(assigned.map(({ name, prior }) => [name, writePrior(prior)])),
      },
      rowsUsed: rows,
      rowsDropped: table.rows - rows,
      parameters,
      terms: factors.map(({ name, labels }) => ({ name, levels: labels.length })),
      unit,
      meanInverseWeight: weights ? weights.reduce((total, weight) => total + weightUnit / weight, 0) / rows : 1,
      warnings,
    },
    response: standardise(response, unit, origin),
    weights: weights && standardise(weights, weightUnit),
    factors,
    interceptPrior,
    scalePriors,
  };
}
