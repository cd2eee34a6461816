// Joins a specification and its data into a checked model, in standard units.
import { hasResidualScale, type LikelihoodName, type ResponseSummary } from '../families/family.js';
import { writeFormula } from '../formula/formula.js';
import { titleOf } from '../formula/variable.js';
import type { Warning } from '../messages/errors.js';
import { readPriors } from '../priors/assign.js';
import { standardisePrior, writePrior, type Prior } from '../priors/prior.js';
import { costOf, type Cost } from './cost.js';
import type { Encoding } from './covariates/encoding.js';
import type { ColumnSet } from './covariates/fixed-design.js';
import { withoutEmptyCells } from './empty-cells.js';
import { buildFixedEffects, countPatterns, describeLocations, type Location } from './fixed-effects.js';
import { readFrame, type Frame } from './frame.js';
import { repeatedMean } from './frequencies.js';
import { designWarnings } from './identifiability.js';
import { describeLatent, type LatentTerm } from './latent.js';
import { describe, PRIOR_CLASSES, priorSlots, type Parameter } from './parameters.js';
import { checkPropriety } from './propriety.js';
import { describeFactor, type RandomFactor, type TermOutline } from './random-effects.js';
import { checkSeparation } from './separation.js';
import { specify, type ModelOptions } from './specification.js';
import type { Table } from './table.js';
import { scaleGaussian, scaleOnLink, scaleWithoutResponse } from './units.js';

/** The model with every default written out. It is itself valid as `ModelOptions`. */
export interface ResolvedModel extends Omit<ModelOptions, 'response' | 'factors'> {
  formula: string;
  family: string;
  link: string;
  priors: Record<string, string>;
}

/** What a result needs to know of its model. Small enough to post between threads. */
export interface ModelOutline {
  resolved: ResolvedModel;
  encoding: Encoding;
  rowsUsed: number;
  rowsDropped: number;
  /** The locations, the standard deviations, the correlations, a latent term's standard deviation, and then the family's own. */
  parameters: Parameter[];
  terms: TermOutline[];
  /** What the family needs for its latent variance. */
  responseSummary: ResponseSummary;
  warnings: Warning[];
}

export interface Model {
  outline: ModelOutline;
  /** The rows as they were read, in the user's units. */
  frame: Frame;
  likelihood: LikelihoodName;
  response: Float64Array;
  /** Each row's weight or number of trials; null where all are 1. */
  sizes: Float64Array | null;
  /** How many identical rows each stands for, so the factor on its log likelihood; null where all are 1. */
  frequencies: Float64Array | null;
  /** The linear predictor where γ and all effects are 0. A Gaussian model has it subtracted from its response. */
  offset: Float64Array | null;
  fixed: { width: number; sets: ColumnSet[]; hasIntercept: boolean };
  locations: Location[];
  factors: RandomFactor[];
  latent: LatentTerm | null;
  /** Of the family's own parameters. */
  familyPriors: Prior[];
  cost: Cost;
}

/**
 * A check throws whatever a fit would, but is spared the searches that only lead to warnings. For a mixing analysis the
 * response is set aside, and no prior needs to make the posterior proper.
 */
export function buildModel(table: Table, given: ModelOptions, purpose: 'fit' | 'check' | 'mixing' = 'fit'): Model {
  const specification = specify(given, table.columnNames);
  const { options, formula, family, link, warnings } = specification;
  const asRead = readFrame(table, specification, warnings);
  const priors = readPriors(options.priors ?? {}, priorSlots(asRead, family), PRIOR_CLASSES, warnings);
  const fixed = buildFixedEffects(asRead, priors);
  const frame = withoutEmptyCells(asRead, fixed.design, warnings);

  const isOnLinkScale = !hasResidualScale(family);
  const scale = isOnLinkScale ? scaleOnLink : scaleGaussian;
  const scaling =
    purpose === 'mixing' ? scaleWithoutResponse(frame, fixed) : scale(titleOf(formula.response), frame, fixed, family);
  const locations = describeLocations(frame, fixed, priors, { ...scaling, isOnLinkScale });
  const factors = frame.factors.map((_, index) => describeFactor(frame, index, priors, scaling, warnings));
  const latent = describeLatent(frame, priors, scaling, purpose === 'mixing' ? 'mixing' : 'fit');
  const ofFamily = family.parameters.map(({ name, defaultPrior }) => {
    const own = defaultPrior ? { defaultPrior, unit: 1 } : scaling.residual;
    return describe(name, priors.get(name)?.prior ?? own.defaultPrior, own.unit);
  });
  const described = [
    ...locations,
    ...factors.flatMap(({ scales }) => scales),
    ...factors.flatMap(({ correlations }) => correlations),
    ...(latent ? [latent] : []),
    ...ofFamily,
  ];

  if (purpose !== 'mixing') {
    warnings.push(
      ...checkPropriety({
        frame,
        responseName: titleOf(formula.response),
        residuals: scaling.response,
        priors,
        locations,
        family,
      }),
    );
    const mayBeRefused = locations.some(({ parameter }) => priors.get(parameter.name)?.prior.kind === 'flat');
    if (isOnLinkScale && (purpose === 'fit' || mayBeRefused))
      warnings.push(...checkSeparation(frame, fixed.design, locations, priors));
  }
  if (purpose === 'fit') {
    // One row to a level is fine for counts, where it models overdispersion, and where sigma is known.
    const free = ofFamily.find(({ prior }) => prior.kind !== 'constant')?.parameter.name;
    const noise = frame.frequencies ? null : family.hasLatentNoise ? 'the noise' : (free ?? null);
    warnings.push(...designWarnings({ frame, design: fixed.design, priors, noise }));
  }

  const { sizes, frequencies, response, offset } = scaling;
  return {
    outline: {
      resolved: {
        formula: writeFormula(formula),
        family: family.name,
        link,
        ...frame.response.resolved,
        ...(options.frequencies !== undefined && { frequencies: options.frequencies }),
        ...(options.baselines && { baselines: options.baselines }),
        priors: Object.fromEntries(described.map(({ parameter, prior }) => [parameter.name, writePrior(prior)])),
      },
      encoding: latent ? { ...frame.encoding, latent: latent.encoding } : frame.encoding,
      rowsUsed: frame.rows,
      rowsDropped: table.rows - frame.rows,
      parameters: described.map(({ parameter }) => parameter),
      terms: factors.map(({ term }) => term),
      responseSummary: {
        link,
        meanResponse: repeatedMean(response, frequencies),
        meanInverseSize: sizes
          ? repeatedMean(
              sizes.map((size) => 1 / size),
              frequencies,
            )
          : 1,
      },
      warnings,
    },
    frame,
    likelihood: family.likelihoods[link],
    response,
    sizes,
    frequencies,
    offset,
    fixed: { width: fixed.design.width, sets: fixed.design.sets, hasIntercept: fixed.design.names[0] === 'Intercept' },
    locations: locations.map(({ location }) => location),
    factors: factors.map(({ factor }) => factor),
    latent: latent?.term ?? null,
    familyPriors: ofFamily.map(({ prior, parameter }) => standardisePrior(prior, parameter.unit)),
    cost: costOf({
      likelihood: family.likelihoods[link],
      rows: frame.rows,
      isWeighted: (sizes ?? frequencies) !== null,
      patterns: countPatterns(fixed, frame.rows),
      latent: frame.latent,
      fixedWidths: fixed.design.sets.map(({ width }) => width),
      factors: factors.map(({ factor: { labels, coefficients } }) => ({
        levels: labels.length,
        coefficients: coefficients.length,
        hasSlopes: coefficients.some(({ values }) => values !== null),
      })),
    }),
  };
}
