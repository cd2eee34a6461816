// Names the standard deviations and correlations that only the priors tell apart.
//
// The rows' covariance is Σ θₖ Bₖ, where the θ are the effects' variances and covariances and the noise's variance. The
// data tell the θ apart only if the matrices B are linearly independent, once what the fixed effects explain is taken out.
// Each B is multiplied by the same random vectors and folded down to a few numbers, which keeps just the dependences.
import { rowPass, tallyPass } from '../math/passes.js';
import { newDoubles } from '../math/shared.js';
import { addMultiple, copyInto, divided, dot, filled, mean, shifted, variance, weighted } from '../math/vectors.js';
import type { Warning } from '../messages/errors.js';
import { listed } from '../messages/text.js';
import type { GivenPriors } from '../priors/assign.js';
import { quickRandom } from '../random/seeded.js';
import { columnOf, isIndicator } from './covariates/encoding.js';
import type { FixedDesign } from './covariates/fixed-design.js';
import { valuesByLevel, type Factor } from './factor.js';
import type { Frame } from './frame.js';
import { correlationName, pairsOf, runStarts, scaleName } from './parameters.js';

export interface Confounders {
  frame: Frame;
  design: FixedDesign;
  priors: GivenPriors;
  /** What the noise is called, if the data cannot tell it from an effect of each row; else null. */
  noise: string | null;
}

/** One θ. `add` adds Bv to `target`. */
interface Component {
  name: string;
  factor: string | null;
  add(v: Float64Array, target: Float64Array): void;
}

/** What is left of a vector of length 1 that depends on others. */
const ROUNDING = 1e-8;
/** Further from 0 than this many standard deviations, a slope is too like its intercept to compute with uncentred. */
const FAR_FROM_ZERO = 20;
const FIRST_ROWS = 4096;

function notIdentified(message: string): Warning {
  return { code: 'not_identified', message };
}

/** Slopes that fail level by level, even where the spread of many levels would in theory give them away. */
function slopeWarning({ frame, priors, noise }: Confounders, index: number): Warning | null {
  const { name, coefficients } = frame.encoding.factors[index];
  const isFree = (own: { name: string }): boolean => priors.get(scaleName(name, own.name))?.prior.kind !== 'constant';
  if (coefficients.length < 2 || coefficients[0].parts.length > 0) return null;
  const factor = frame.factors[index];
  const fixedSlope = coefficients.find(
    (own, place) => place > 0 && isFree(own) && valuesByLevel(factor, columnOf(own, frame.covariateValues, frame.rows)),
  );
  if (fixedSlope) {
    return notIdentified(
      `${fixedSlope.name} never varies within a level of "${name}", so no level shows a slope on it, and only the priors tell ${scaleName(name, fixedSlope.name)} from ${scaleName(name, 'Intercept')}. Keep it among the fixed effects, and take it out of that grouping term.`,
    );
  }
  const [size] = frame.correlatedRuns[index];
  const run = coefficients.slice(0, size);
  if (noise === null || run.every(isIndicator) || !run.every(isFree)) return null;
  if (factor.counts.some((count) => count > size)) return null;
  return notIdentified(
    `No level of "${name}" has more than ${size} rows, which its intercept and its slope on ${listed(run.slice(1).map((own) => own.name))} fit exactly, so only the priors tell ${listed(run.map((own) => scaleName(name, own.name)))} from ${noise}. Write (1 | ${name}).`,
  );
}

const sumProducts = tallyPass(
  'sumProducts',
  3,
  (sums: Float64Array, v: Float64Array, right: Float64Array, codes: Int32Array): void => {
    for (let row = 0; row < v.length; row++) sums[codes[row]] += right[row] * v[row];
  },
);

const addProducts = rowPass(
  'addProducts',
  3,
  (target: Float64Array, left: Float64Array, codes: Int32Array, sums: Float64Array): void => {
    for (let row = 0; row < target.length; row++) target[row] += left[row] * sums[codes[row]];
  },
);

/** target += left · (the sum of right · v over the row's level) */
function addWithin(
  { codes, labels }: Factor,
  left: Float64Array,
  right: Float64Array,
  v: Float64Array,
  target: Float64Array,
): void {
  addProducts(target, left, codes, sumProducts(newDoubles(labels.length), v, right, codes));
}

function componentsOf({ frame, priors }: Confounders, index: number): Component[] {
  const factor = frame.factors[index];
  const { name, coefficients } = frame.encoding.factors[index];
  const columns = coefficients.map((coefficient, place) => {
    const column = columnOf(coefficient, frame.covariateValues, frame.rows);
    const hasIntercept = place > 0 && place < frame.correlatedRuns[index][0] && coefficients[0].parts.length === 0;
    const centre = hasIntercept ? mean(column) : 0;
    const isFar = centre !== 0 && Math.abs(centre) > FAR_FROM_ZERO * Math.sqrt(variance(column));
    const own = isFar ? shifted(column, centre) : column;
    return divided(own, Math.sqrt(dot(own, own) / own.length), own);
  });
  const variances = coefficients.map((_, own): [number, number] => [own, own]);
  const covariances = runStarts(frame.correlatedRuns[index]).flatMap(({ start, size }) => pairsOf(start, size));
  const components = [...variances, ...covariances].map(([r, c]): Component => {
    const [first, second] = [coefficients[r].name, coefficients[c].name];
    return {
      name: r === c ? scaleName(name, first) : correlationName(name, first, second),
      factor: name,
      add(v, target) {
        addWithin(factor, columns[r], columns[c], v, target);
        if (r !== c) addWithin(factor, columns[c], columns[r], v, target);
      },
    };
  });
  return components.filter((component) => priors.get(component.name)?.prior.kind !== 'constant');
}

const foldRows = tallyPass('foldRows', 2, (folded: Float64Array, values: Float64Array, weights: Float64Array): void => {
  for (let row = 0; row < values.length; row++) folded[row % folded.length] += weights[row] * values[row];
});

/** Returns a function that folds a component down to `width` numbers for each probe; all 0 if nothing is left of it. */
function folder({ frame, design }: Confounders, probes: number, width: number, withoutFixed: boolean) {
  const { rows, frequencies } = frame;
  const random = quickRandom(1);
  const noise = (): Float64Array => {
    const values = newDoubles(rows);
    for (let row = 0; row < rows; row++) values[row] = random() - 0.5;
    return values;
  };
  const weights = noise();
  const vectors = Array.from({ length: probes }, () => {
    const v = noise();
    if (withoutFixed) design.removeFrom(v);
    return weighted(v, frequencies);
  });
  const product = newDoubles(rows);
  return (component: Component): Float64Array => {
    const folded = new Float64Array(probes * width);
    vectors.forEach((v, probe) => {
      component.add(v, filled(product, 0));
      if (withoutFixed) design.removeFrom(product);
      if (dot(product, product) < ROUNDING ** 2 * dot(v, v)) return;
      foldRows(folded.subarray(probe * width, (probe + 1) * width), product, weights);
    });
    return divided(folded, Math.sqrt(dot(folded, folded)) || 1, folded);
  };
}

/** Each component that depends on earlier ones, followed by those, by Gram–Schmidt. */
function dependences(components: readonly Component[], fold: (component: Component) => Float64Array): Component[][] {
  const basis: { vector: Float64Array; mixture: Float64Array }[] = [];
  return components.flatMap((component, index) => {
    const vector = fold(component);
    const mixture = new Float64Array(components.length).fill(1, index, index + 1);
    for (const earlier of [...basis, ...basis]) {
      const share = dot(earlier.vector, vector);
      addMultiple(vector, -share, earlier.vector);
      addMultiple(mixture, -share, earlier.mixture);
    }
    const left = Math.sqrt(dot(vector, vector));
    // It is NaN where a covariate is 0 in all of the first rows.
    if (!(left >= ROUNDING))
      return [[component, ...components.slice(0, index).filter((_, k) => Math.abs(mixture[k]) > 1e-5)]];
    basis.push({ vector: divided(vector, left), mixture: divided(mixture, left) });
    return [];
  });
}

function explain(groups: readonly Component[][], factor: string, design: FixedDesign): Warning[] {
  const own = groups.filter(([first]) => first.factor === factor);
  const lost = own.filter((group) => group.length === 1).map(([{ name }]) => name);
  const tied = [...new Set(own.filter((group) => group.length > 1).flat())].map(({ name }) => name);
  const [scales, correlations] = ['sd_', 'cor_'].map((prefix) => lost.filter((name) => name.startsWith(prefix)));
  const fixed = listed(design.names.map((name) => `b_${name}`));
  const messages = scales.length
    ? [
        `The fixed effects (${fixed}) already give every level of "${factor}" an effect of its own, so only the priors tell them from ${listed(scales)}. Keep "${factor}", and what it determines, either fixed or as a grouping factor.`,
      ]
    : correlations.length
      ? [
          `No level of "${factor}" has rows on both sides of ${listed(correlations)}, so only the prior decides that. Write "||" in its grouping term.`,
        ]
      : [];
  if (tied.length)
    messages.push(
      `Only the priors tell ${listed(tied)} apart: the levels of "${factor}" have too few different rows for so many. Take a slope or a grouping term out.`,
    );
  return messages.map(notIdentified);
}

/** The groups of components that depend on each other. `probes` is 0 unless the fixed effects may be among the causes. */
function tiedComponents(confounders: Confounders, factors: readonly number[], probes: number): Component[][] {
  const { frame, noise } = confounders;
  const components = factors.flatMap((factor) => componentsOf(confounders, factor));
  if (components.length === 0) return [];
  const { sizes } = frame.response;
  const unit = sizes ? mean(sizes) : 1;
  const add: Component['add'] = (v, target) =>
    copyInto(target, sizes ? v.map((value, row) => (unit * value) / sizes[row]) : v);
  if (noise !== null) components.unshift({ name: noise, factor: null, add });
  return dependences(components, folder(confounders, Math.max(1, probes), components.length + 8, probes > 0));
}

/** Matrices are independent if their corners are. With no component held constant, centring does not change that. */
function isClearFromFirstRows(confounders: Confounders, factors: readonly number[]): boolean {
  const { frame } = confounders;
  const corner = { ...confounders, priors: new Map(), frame: { ...frame, rows: FIRST_ROWS } };
  return frame.rows > 4 * FIRST_ROWS && tiedComponents(corner, factors, 0).length === 0;
}

/** `factors` are the indices of those to look at. */
export function confoundingWarnings(confounders: Confounders, factors: readonly number[]): Warning[] {
  const { frame, design } = confounders;
  const ofSlopes = factors.map((factor) => slopeWarning(confounders, factor));
  const warnings = ofSlopes.flatMap((warning) => warning ?? []);
  const rest = factors.filter((_, place) => !ofSlopes[place]);
  const widthOf = (factor: number): number => frame.encoding.factors[factor].coefficients.length;
  const small = rest.filter((factor) => frame.factors[factor].labels.length <= design.width + widthOf(factor) - 1);
  // Intercepts alone are tied only in the ways that have warnings of their own, or to the fixed effects.
  const suspects = rest.some((factor) => widthOf(factor) > 1) ? rest : small;
  if (small.length === 0 && isClearFromFirstRows(confounders, suspects)) return warnings;

  // One vector shows a level only one direction of its covariance, so a few levels need several.
  const groups = tiedComponents(confounders, suspects, Math.max(0, ...small.map(widthOf)));
  return [...warnings, ...rest.flatMap((factor) => explain(groups, frame.factors[factor].name, design))];
}
