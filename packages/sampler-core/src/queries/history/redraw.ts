// Draws the levels that own a history again, given it, within each joint draw.
import { addMultiple, mean } from '../../math/vectors.js';
import { ModelError, type Warning } from '../../messages/errors.js';
import { quickRandom, shuffle } from '../../random/seeded.js';
import type { JointDraws } from '../joint-draws.js';
import { levelKey } from '../label-index.js';
import { sideOf } from '../latent/draws.js';
import { LinearPredictor } from '../linear-predictor.js';
import { tableFromRows } from '../rows-table.js';
import { Conditional } from './conditional.js';
import { Likelihood } from './likelihood.js';
import type { History } from './owners.js';
import { fittedPrior, populationPrior, type LoadPrior } from './priors.js';
import { readObservations } from './rows.js';
import { informationPerRow, knownTaste, newTaste, type Taste } from './taste.js';

interface Level {
  factor: number;
  label: string;
  /** −1 if the fit has not seen it. */
  level: number;
  /** Those of the history that have it. */
  rows: number[];
}

export interface Redrawn {
  levels: (Level & { coefficients: Float64Array[] })[];
  /** By dimension and draw; none unless one of the levels is in the latent term. */
  vector: Float64Array[];
  warnings: Warning[];
}

/** A draw costs the cube of this. */
const MAX_COEFFICIENTS = 300;
/** Up to this many coefficients of other new levels, such as unrated items, take their share of a surprising row. */
const MAX_BYSTANDERS = 30;

function levelsIn(predictor: LinearPredictor, factor: number): Level[] {
  const found = new Map<string | number, Level>();
  predictor.levelsOf(factor).forEach((level, row) => {
    const label = predictor.labelOf(factor, row) ?? `\0${row}`;
    const key = level < 0 ? levelKey(label) : level;
    const entry = found.get(key) ?? { factor, label, level, rows: [] };
    found.set(key, entry);
    entry.rows.push(row);
  });
  return [...found.values()];
}

function chooseLevels(fit: JointDraws, { factors }: History, predictor: LinearPredictor): Level[] {
  const sizeOf = ({ factor }: Level): number => fit.factors[factor].coefficients.length;
  const all = fit.factors.flatMap((_, factor) => levelsIn(predictor, factor));
  const own = all.filter(({ factor }) => factors.includes(factor));
  const size = own.reduce((total, level) => total + sizeOf(level), 0);
  if (size > MAX_COEFFICIENTS) {
    const message = `The history bears on ${size} effects, and may on ${MAX_COEFFICIENTS}. Send fewer rows, or add them to the data and refit.`;
    throw new ModelError('invalid_request', message);
  }
  let room = MAX_BYSTANDERS;
  return [...own, ...all.filter((other) => other.level < 0 && !own.includes(other) && (room -= sizeOf(other)) >= 0)];
}

function storedDraws({ factors, count }: JointDraws, { factor, level }: Level): Float64Array[] {
  return factors[factor].coefficients.map(({ draws, unit }) =>
    new Float64Array(draws.subarray(level * count, (level + 1) * count)).map((value) => unit * value),
  );
}

function tasteOf({ latent, encoding }: JointDraws, { taste }: History): Taste | null {
  if (!latent || !taste) return null;
  const hasIntercept = encoding.factors[taste.factor].coefficients.every(({ parts }) => parts.length === 0);
  return { latent, side: sideOf(latent, taste.factor), level: taste.level, hasIntercept };
}

/** Returns the draws by coefficient. The noise is evenly spread over the draws, so that it adds no error to a mean. */
function drawAll(
  fit: JointDraws,
  conditional: Conditional,
  offsets: readonly Float64Array[],
  priors: readonly LoadPrior[],
): Float64Array[] {
  const random = quickRandom(2);
  const draws = conditional.covariates.map(() => new Float64Array(fit.normalScores));
  for (const scores of draws) shuffle(scores, random);
  const point = new Float64Array(draws.length);
  for (let draw = 0; draw < fit.count; draw++) {
    for (let row = 0; row < offsets.length; row++) conditional.offsets[row] = offsets[row][draw];
    for (const load of priors) load(draw);
    for (let r = 0; r < point.length; r++) point[r] = draws[r][draw];
    conditional.draw(draw, point);
    for (let r = 0; r < point.length; r++) draws[r][draw] = point[r];
  }
  if (draws.every((own) => Number.isFinite(mean(own)))) return draws;
  throw new ModelError('out_of_range', 'The history is too far from the fit to compute with. Check its units.');
}

/** `partners` are the levels that `history.taste` shared a row with in the fit. */
export function redraw(fit: JointDraws, history: History, partners: ArrayLike<number>): Redrawn {
  const { rows } = history;
  const likelihood = new Likelihood(fit, readObservations(fit, rows));
  const taste = tasteOf(fit, history);
  const table = tableFromRows(rows);
  const predictor = new LinearPredictor(fit, table);
  // Without one of its factors, the latent term is left out as well.
  const groups = [...fit.factors.keys()].filter((factor) => !history.factors.includes(factor));
  const others = new LinearPredictor(fit, table, { groups });
  const offsets = rows.map(() => new Float64Array(fit.count));
  offsets.forEach((draws, row) => others.draw(row, draws));

  // The coefficients are in this order: the vector, its intercept, the known levels' and the new levels'.
  const chosen = chooseLevels(fit, history, predictor);
  const leading = chosen.filter(({ factor }) => taste?.hasIntercept && factor === history.taste?.factor);
  const known = chosen.filter((own) => own.level >= 0 && !leading.includes(own));
  const unseen = chosen.filter((own) => own.level < 0 && !leading.includes(own));
  const rank = taste?.latent.rank ?? 0;
  let size = rank;
  const placed = [...leading, ...known, ...unseen].map((own) => {
    const { coefficients } = fit.encoding.factors[own.factor];
    return { ...own, coefficients, first: (size += coefficients.length) - coefficients.length };
  });
  const tasteSize = rank + leading.length;
  const conditional = new Conditional(likelihood, rows.length, size, taste && taste.level >= 0 ? tasteSize : 0);

  const priors = taste ? [newTaste(fit, taste, predictor, conditional)] : [];
  if (taste && taste.level >= 0) {
    if (partners.length === 0) throw new Error("The level's rows in the fit were not loaded");
    const information = informationPerRow(fit, taste, partners, { likelihood, predictor, offsets });
    priors.push(knownTaste(fit, taste, { partners, information }, conditional));
  }
  if (known.length > 0) {
    const surroundings = new Float64Array(fit.count);
    for (const draws of offsets) addMultiple(surroundings, 1, draws);
    const own = known.flatMap((level) => storedDraws(fit, level));
    priors.push(fittedPrior(fit, own, surroundings, conditional, tasteSize));
  }
  for (const { factor, level, rows: own, coefficients, first } of placed) {
    if (level < 0 && first >= tasteSize) priors.push(populationPrior(fit, factor, conditional, first));
    for (const row of own) {
      const values = coefficients.map((coefficient) => predictor.valueOf(coefficient, row));
      const missing = predictor.missingCovariate(row);
      if (missing !== undefined) {
        const message = `Row ${row + 1} has no value for "${missing}", which the model needs.`;
        throw new ModelError('missing_covariate', message, [String(row), missing]);
      }
      values.forEach((value, r) => (conditional.covariates[first + r][row] = value));
      if (groups.includes(factor))
        predictor.addEffect(
          factor,
          row,
          values.map((value) => -value),
          offsets[row],
        );
    }
  }

  const draws = drawAll(fit, conditional, offsets, priors);
  const levels = placed
    .filter(({ factor }) => history.factors.includes(factor))
    .map((own) => ({ ...own, coefficients: draws.slice(own.first, own.first + own.coefficients.length) }));
  return { levels, vector: draws.slice(0, rank), warnings: predictor.warnings() };
}
