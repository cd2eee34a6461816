// The family's own parameters, and the part of the likelihood that depends on them and not on η.
import { familyNamed } from '../../../families/index.js';
import type { RowKernelName } from '../../../kernels/row-kernels.js';
import { sumByCode } from '../../../math/coded.js';
import { distinctRows } from '../../../math/distinct.js';
import { logGamma } from '../../../math/special.js';
import type { Model } from '../../../model/model.js';
import type { Prior } from '../../../priors/prior.js';

/** Its bounds are on its logarithm, or for a chance on its log odds. */
export interface FamilyDesign {
  prior: Prior;
  isChance: boolean;
  least: number;
  most: number;
}

/** How often each distinct value occurs, in ascending order. */
export interface Histogram {
  values: number[];
  counts: number[];
}

export interface LeftOut {
  kernel: RowKernelName;
  histogram: Histogram;
  logRests: number;
}

/** Beyond these the kernels lose a positive parameter, and a chance, to rounding. */
const MAX_FREE_VALUE = [60, 30];
const MAX_SUMMED_LOGS = 16;

export function familyDesign(model: Model): FamilyDesign[] {
  return familyNamed(model.outline.resolved.family).parameters.map(
    ({ support, least = 0, most = Infinity }, index) => ({
      prior: model.familyPriors[index],
      isChance: support === 'chance',
      least: Math.max(-MAX_FREE_VALUE[Number(support === 'chance')], Math.log(least)),
      most: Math.min(MAX_FREE_VALUE[Number(support === 'chance')], Math.log(most)),
    }),
  );
}

/** Of ordered categories, of a negative binomial's counts, or of a beta-binomial's trials. Other families need none. */
export function histogramOf({ likelihood, outline, response, sizes, frequencies }: Model): Histogram {
  const categories = outline.resolved.categories?.length ?? 0;
  const counts = new Map(Array.from({ length: categories }, (_, value) => [value, 0]));
  const isOfTrials = likelihood === 'betaBinomial';
  if (categories || isOfTrials || likelihood === 'negbinomial' || likelihood === 'zeroInflatedNegbinomial') {
    const column = isOfTrials ? sizes : response;
    const { kinds, firsts } = distinctRows(response.length, column ? [column] : []);
    sumByCode(response.length, kinds, firsts.length, frequencies).forEach((count, kind) => {
      const value = column ? column[firsts[kind]] : 1;
      // 0 and −0 are two kinds.
      counts.set(value, (counts.get(value) ?? 0) + count);
    });
  }
  const values = [...counts.keys()].sort((left, right) => left - right);
  return { values, counts: values.map((value) => counts.get(value) ?? 0) };
}

/** Σ log Γ(value + x) − log Γ(x) */
function logRisingFactorials({ values, counts }: Histogram, x: number): number {
  let total = 0;
  let rising = 0;
  values.forEach((value, index) => {
    const previous = index ? values[index - 1] : 0;
    if (value - previous > MAX_SUMMED_LOGS) rising += logGamma(x + value) - logGamma(x + previous);
    else for (let count = previous; count < value; count++) rising += Math.log(x + count);
    total += counts[index] * rising;
  });
  return total;
}

/** Σ log(1 − y) for the beta family, and otherwise 0. */
export function sumLogRests({ likelihood, response, frequencies }: Model): number {
  if (likelihood !== 'beta') return 0;
  return response.reduce((total, share, row) => total + (frequencies?.[row] ?? 1) * Math.log1p(-share), 0);
}

/** What the kernel leaves out of the log likelihood, given the logarithm of the first parameter. */
export function logLeftOut({ kernel, histogram, logRests }: LeftOut, logParameter: number): number {
  if (kernel === 'beta') return Math.exp(logParameter) * logRests;
  const rising = logRisingFactorials(histogram, Math.exp(logParameter));
  if (kernel === 'betaBinomial') return -rising;
  return histogram.values.reduce((total, value, i) => total - value * histogram.counts[i] * logParameter, rising);
}
