// What a model costs to sample. The limits, the choice of lane and the plan all go by these figures.
import type { LikelihoodName } from '../families/family.js';
import { parseFormula } from '../formula/formula.js';
import { ELEMENT_BYTES } from '../kernels/kernels.js';
import { triangle } from '../math/packed.js';
import { sum } from '../math/vectors.js';
import { coreFactorsOf, type DesignSize } from './core-factors.js';
import { chooseFamily, formulaText, type ModelOptions } from './specification.js';

/** What is known of a model before its rows are read. */
interface Sketch {
  likelihood: LikelihoodName;
  rows: number;
  factors: readonly { hasSlopes: boolean }[];
  latent: { rank: number } | null;
}

interface Dimensions extends Omit<Sketch, 'factors'>, DesignSize {
  /** At most how many distinct rows the fixed covariates and the offset have. */
  patterns: number;
  latent: { rank: number; factors: readonly number[] } | null;
}

export interface Work {
  /** `gaussian` sweeps over tables, and `link` over the rows. */
  engine: 'gaussian' | 'link';
  /** A cautious guess, for a pair of chains. */
  secondsPerSweep: number;
  /** Proposals adapt in this many sweeps of warm-up, and stay fixed from then on. It is also the default warm-up. */
  adaptationSweeps: number;
  /** What the tail ESS of a standard deviation usually needs. */
  drawsPerEss: number;
}

/** In shared memory, without the records of the draws. */
interface Bytes {
  designBytes: number;
  bytesPerPair: number;
}

/** `coreFactors` are those that join the Gaussian engine's dense core. */
export type Cost = Work & Bytes & { coreFactors: number[] };

const ENGINES = {
  gaussian: { secondsPerRowAndTerm: 1e-9, adaptationSweeps: 50, drawsPerEss: 1.3 },
  link: { secondsPerRowAndTerm: 1e-8, adaptationSweeps: 64, drawsPerEss: 1.3 },
};
/** What a sweep costs under each likelihood, as a multiple of its engine's figure. */
const LIKELIHOOD_COSTS: Record<LikelihoodName, number> = {
  gaussian: 1,
  poisson: 1,
  logistic: 1,
  ordinalLogit: 2,
  probit: 2,
  cloglog: 2,
  student: 2.5,
  gamma: 2.5,
  negbinomial: 3.5,
  zeroInflatedPoisson: 4,
  betaBinomial: 4,
  beta: 5,
  zeroInflatedNegbinomial: 5,
  ordinalProbit: 8,
};
/** Under a link, the slices of a factor with slopes cost this many sweeps more, and take none of the cheapest kernels. */
const LINK_SLOPES = { sweeps: 4, leastCost: 2.5 };
/** Intercepts under these have no parameter of the family to learn, and settle sooner. */
const QUICK_LINKS = { likelihoods: ['logistic', 'poisson'], adaptationSweeps: 36 };
const GAUSSIAN_SLOPES = { secondsPerRowAndTerm: 1e-8, adaptationSweeps: 100, drawsPerEss: 1.3 };
/** With this many levels for each factor with slopes, its covariance is learnt from its curvature, in fewer sweeps. */
const MANY_SLOPES = { levels: 1000, adaptationSweeps: 50 };
/** With a latent term, a row costs this for each entry of its two Gram matrices, besides its passes. */
const LATENT = { secondsPerEntry: 3e-9, passes: 10, adaptationSweeps: 150, drawsPerEss: 2.5 };
/** Up to this many yes-or-no rows, a pair of chains keeps their products, for passes in single precision. */
export const MAX_SINGLE_ROWS = 2 ** 24;
/** Of the Gaussian engine's tiles: the levels that fit a processor's cache, and the entries that pay for a row of one. */
export const TILES = { width: 2 ** 14, leastEntries: 12 };
/** What a sweep costs besides its rows. */
const OVERHEAD_SECONDS = 4e-6;

function rowCost(likelihood: LikelihoodName, factors: Sketch['factors']): number {
  const cost = LIKELIHOOD_COSTS[likelihood];
  const sloped = likelihood === 'gaussian' ? 0 : factors.filter(({ hasSlopes }) => hasSlopes).length;
  return cost + sloped * LINK_SLOPES.sweeps * Math.max(cost, LINK_SLOPES.leastCost);
}

function workOf({ likelihood, rows, factors, latent }: Sketch): Work {
  const engine = likelihood === 'gaussian' ? 'gaussian' : 'link';
  const isSloped = factors.some(({ hasSlopes }) => hasSlopes);
  const { secondsPerRowAndTerm, ...sweeps } = isSloped && engine === 'gaussian' ? GAUSSIAN_SLOPES : ENGINES[engine];
  if (!isSloped && QUICK_LINKS.likelihoods.includes(likelihood)) sweeps.adaptationSweeps = QUICK_LINKS.adaptationSweeps;
  const secondsPerSweep =
    OVERHEAD_SECONDS + secondsPerRowAndTerm * rowCost(likelihood, factors) * rows * factors.length;
  if (!latent) return { engine, secondsPerSweep, ...sweeps };
  const { secondsPerEntry, passes, ...longer } = LATENT;
  const ofGrams = secondsPerEntry * rows * triangle(latent.rank + 2);
  return { engine, secondsPerSweep: passes * secondsPerSweep + ofGrams, ...longer };
}

/** The entries of G = ZᵀC for a factor: each level touches the numeric columns, and at most one indicator a term and row. */
function crossEntries({ fixedWidths, rows }: Dimensions, levels: number): number {
  return fixedWidths.reduce((total, width) => total + Math.min(levels * width, rows), 0);
}

/** Each pair of factors has its covariates in the order of the rows, and each level has small matrices. */
function gaussianSlopeBytes(dimensions: Dimensions): Bytes {
  const { factors, rows, isWeighted } = dimensions;
  const bytes = { designBytes: 0, bytesPerPair: 0 };
  factors.forEach(({ levels, coefficients: size }, index) => {
    for (const other of factors.slice(0, index)) {
      const ofRows = rows * (8 * (size + other.coefficients + Number(isWeighted)) - 12);
      bytes.designBytes += Math.min(ofRows, 24 * levels * size * other.levels * other.coefficients);
    }
    // A factor that is nested in one with slopes takes on its covariates.
    const width = Math.max(size, ...factors.map((other) => (other.levels < levels ? other.coefficients : 0)));
    bytes.designBytes += 48 * width * crossEntries(dimensions, levels) + ELEMENT_BYTES * levels * triangle(width + 1);
    bytes.bytesPerPair += ELEMENT_BYTES * levels * (4 * width + size * (3 + width) + 2 * triangle(size));
  });
  return bytes;
}

/** Where G holds only counts, its tables have no weights, and repeat an entry instead. */
function gaussianInterceptBytes(dimensions: Dimensions, hasOnlyCounts: boolean): Bytes {
  const { factors, rows, isWeighted, fixedWidths } = dimensions;
  const width = fixedWidths.reduce((total, own) => total + own, 0);
  // Without weights each direction has 16-bit entries, or one table of offsets serves both. With them each has offsets and weights.
  const entryBytes = isWeighted ? 24 : 4;
  const bytes = { designBytes: 0, bytesPerPair: 0 };
  factors.forEach(({ levels }, index) => {
    for (const other of factors.slice(0, index))
      bytes.designBytes += entryBytes * Math.min(rows, levels * other.levels);
    // A row of a tile has its start and its padding.
    for (const other of factors.filter((_, place) => place !== index && !isWeighted))
      bytes.designBytes += 10 * Math.min(rows / TILES.leastEntries, levels * Math.floor(other.levels / TILES.width));
    const cross = crossEntries(dimensions, levels);
    const groups = isWeighted ? levels : Math.min(levels, Math.sqrt(2 * rows));
    const crossBytes = Math.min(24 * cross, hasOnlyCounts ? 8 * rows * fixedWidths.length : Infinity);
    bytes.designBytes +=
      crossBytes + 12 * Math.min(groups * triangle(width), cross ** 2 / levels) + 3 * ELEMENT_BYTES * levels;
    bytes.bytesPerPair += ELEMENT_BYTES * 7 * levels;
  });
  return bytes;
}

/** A factor in the core is so many more fixed columns to the others. The core itself is a few dense systems. */
function gaussianBytes(dimensions: Dimensions, core: readonly number[]): Bytes {
  const coreWidths = core.flatMap((index) => {
    const { levels, coefficients } = dimensions.factors[index];
    return Array<number>(coefficients).fill(levels);
  });
  const factors = dimensions.factors.filter((_, index) => !core.includes(index));
  const blocks = { ...dimensions, factors, fixedWidths: [...dimensions.fixedWidths, ...coreWidths] };
  // A run of one column, besides the intercept, is taken for a number.
  const hasOnlyCounts =
    !dimensions.isWeighted &&
    !core.some((index) => dimensions.factors[index].hasSlopes) &&
    dimensions.fixedWidths.filter((width) => width === 1).length <= 1;
  const isSloped = factors.some(({ hasSlopes }) => hasSlopes);
  const bytes = isSloped ? gaussianSlopeBytes(blocks) : gaussianInterceptBytes(blocks, hasOnlyCounts);

  const system = triangle(sum(blocks.fixedWidths) + 1);
  bytes.designBytes += system * (2 * ELEMENT_BYTES + 8 * core.length + 8 * factors.length);
  bytes.bytesPerPair += ELEMENT_BYTES * (4 * system + 8 * sum(blocks.fixedWidths));
  // Any factor but the finest may have others nested in it, and then a pair has its own copy of that factor's G.
  for (const { levels } of factors.toSorted((left, right) => right.levels - left.levels).slice(1))
    bytes.bytesPerPair += ELEMENT_BYTES * crossEntries({ ...dimensions, fixedWidths: coreWidths }, levels);
  return bytes;
}

function linkBytes(dimensions: Dimensions): Bytes {
  const { factors, likelihood, isWeighted, fixedWidths, patterns } = dimensions;
  const cells = dimensions.rows * (likelihood === 'ordinalLogit' ? 2 : 1);
  const covariates = factors.reduce((total, { coefficients, hasSlopes }) => total + (hasSlopes ? coefficients : 0), 0);
  const responses = { poisson: 0, logistic: 0, ordinalLogit: 0 }[likelihood as string] ?? 2;
  // Each factor has the rows in its own order: the other factors' levels, the pattern, and any values by row.
  const rowBytes = 4 * (factors.length - Number(patterns === 1)) + 8 * (covariates + responses + Number(isWeighted));
  const takesSingles = ['logistic', 'ordinalLogit'].includes(likelihood) && !covariates && cells <= MAX_SINGLE_ROWS;
  const singleBytes = takesSingles ? 8 * cells * (patterns > 1 || likelihood === 'ordinalLogit' ? 2 : 1) : 0;
  // The parts of a pass over tiles have their own slopes by pattern, while that takes under 8 bytes a cell.
  const ofParts = Math.min(8 * cells, 32 * ELEMENT_BYTES * patterns);
  const bytes = {
    designBytes: patterns * 8 * fixedWidths.length,
    bytesPerPair: ELEMENT_BYTES * (2.5 * patterns + (factors.length > 2 ? cells : 0)) + Math.max(singleBytes, ofParts),
  };
  // The dense systems of the fixed effects.
  const system = ELEMENT_BYTES * triangle(sum(fixedWidths) + 1);
  bytes.designBytes += system;
  bytes.bytesPerPair += 5 * system;
  for (const { levels, coefficients: size } of factors) {
    const cross = crossEntries(dimensions, levels);
    bytes.designBytes += rowBytes * (cells + 2 * levels) + levels * (12 + ELEMENT_BYTES * size) + 8 * cross;
    bytes.bytesPerPair += ELEMENT_BYTES * (levels * (6.5 + 9 * size + 6 * triangle(size)) + cross * (2 * size + 1));
  }
  return bytes;
}

/** The rows once more for each side, and the vectors with a copy. Under a link a pair also has its rows' offsets. */
function latentBytes({ latent, factors, rows, fixedWidths, likelihood }: Dimensions): Bytes {
  if (!latent) return { designBytes: 0, bytesPerPair: 0 };
  const levels = latent.factors.reduce((total, factor) => total + factors[factor].levels, 0);
  const columns = factors.reduce((total, { coefficients }) => total + coefficients, fixedWidths.length);
  const byRow = likelihood === 'gaussian' ? 1 : (3 + factors.length) * (likelihood === 'ordinalLogit' ? 2 : 1);
  const copies = likelihood === 'gaussian' ? 4 : 3;
  return {
    designBytes: 2 * rows * (20 + 8 * columns),
    bytesPerPair: ELEMENT_BYTES * (byRow * rows + levels * copies * (latent.rank + 2)),
  };
}

export function costOf(dimensions: Dimensions): Cost {
  const work = workOf(dimensions);
  const hasManySlopes = dimensions.factors.every(({ hasSlopes, levels }) => !hasSlopes || levels >= MANY_SLOPES.levels);
  if (work.engine === 'gaussian' && hasManySlopes && !dimensions.latent)
    work.adaptationSweeps = MANY_SLOPES.adaptationSweeps;
  const coreFactors = work.engine === 'gaussian' ? coreFactorsOf(dimensions) : [];
  const own = work.engine === 'gaussian' ? gaussianBytes(dimensions, coreFactors) : linkBytes(dimensions);
  const added = latentBytes(dimensions);
  return {
    ...work,
    coreFactors,
    designBytes: own.designBytes + added.designBytes,
    bytesPerPair: own.bytesPerPair + added.bytesPerPair,
  };
}

/** The work of a model on this many rows, without reading them. */
export function workBeforeReading(options: ModelOptions, rows: number): Work {
  const { family, link } = chooseFamily(options);
  const { groupings, latent } = parseFormula(formulaText(options));
  const factors = groupings.map(({ effects }) => ({ hasSlopes: effects.products.length > 0 }));
  return workOf({ likelihood: family.likelihoods[link], rows, factors, latent });
}
