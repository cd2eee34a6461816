// A model laid out for the passes over its rows. It is built once and shared by all chains.
import type { Arena } from '../../../kernels/arena.js';
import type { Lanes } from '../../../kernels/kernels.js';
import type { RowKernelName } from '../../../kernels/row-kernels.js';
import { bucketRows } from '../../../math/buckets.js';
import { sumByCode } from '../../../math/coded.js';
import { forTeam, newDoubles } from '../../../math/shared.js';
import { MILLS_COEFFICIENTS } from '../../../math/special.js';
import { countBetween, mean } from '../../../math/vectors.js';
import { MAX_SINGLE_ROWS } from '../../../model/cost.js';
import { oneLevel, reordered } from '../../../model/factor.js';
import type { Location } from '../../../model/fixed-effects.js';
import type { Model } from '../../../model/model.js';
import { meanProductsOf, type RandomFactor } from '../../../model/random-effects.js';
import type { CovariancePriors } from '../../shared/covariance.js';
import { crossVector } from '../../shared/cross-products.js';
import { priorSystem } from '../../shared/locations.js';
import { partCount } from '../../shared/parts.js';
import { findShifts, type Shift } from '../../shared/shift-design.js';
import { buildBlock, type Block, type CorePattern } from './block.js';
import { cellsOf, mergeCells, takeCells, takeFixed, type Cells } from './cells.js';
import { planCoreMoves } from './core-blocks.js';
import { planCurves, type Curves } from './curves.js';
import { familyDesign, histogramOf, sumLogRests, type FamilyDesign, type LeftOut } from './family.js';
import { findPatterns, type Patterns } from './patterns.js';

export interface FactorDesign extends Block, CovariancePriors {
  /** Whether a level has an intercept and nothing else. */
  isPlain: boolean;
  /** Whether its passes may be in single precision. */
  takesSingles: boolean;
  /** The mean of z zᵀ over the rows, packed. */
  meanProducts: number[];
  core: CorePattern | null;
}

export interface Design extends LeftOut {
  cells: number;
  /** Into how many a pass over tiles is cut. */
  parts: number;
  /** Whether exp(η) is a product of values that can be looked up, and the likelihood has a kernel for that. */
  isMultiplicative: boolean;
  /** Whether the response shows only on which side of a threshold η fell, give or take the link's noise. */
  hasLatentScale: boolean;
  /** The part of the offset that all rows share, and the mean of the whole. */
  commonOffset: number;
  meanOffset: number;
  fixed: { width: number; hasIntercept: boolean; priorSystem: Lanes; events: Float64Array };
  /** Of all cells, and of those that are measured against each threshold. */
  events: { total: number; thresholds: Float64Array };
  patterns: Patterns;
  locations: Location[];
  /** A model without factors has one here, with a single level and no coefficient. */
  factors: FactorDesign[];
  /** The factors with the most levels and with the fewest. */
  main: number;
  smallest: number;
  /** For each of the model's factors, where the sampler's vectors hold each level. */
  positionOfLevel: Int32Array[];
  /** `coefficients` pairs those of the fine and the coarse factor that have the same covariate. */
  shifts: { shift: Shift; coefficients: [number, number][] }[];
  family: FamilyDesign[];
  curves: Curves | null;
  thresholds: number;
  /** The sweeps of warm-up after which a window of learning ends. */
  windowEnds: number[];
}

/** An offset that varies by less is a constant, and the rounding of its sum. */
const OFFSET_ROUNDING = 1e-12;
/** Of the levels' numbers of rows. A level's rows share its rounding, so this bounds the error of a pass in single precision. */
const MAX_SINGLE_NORM = 1e5;
const LEAST_PART_ROWS = 8192;
const WINDOW_ENDS = [1, 2, 4, 8, 16, 32, 56];
const PRODUCT_KERNELS: readonly RowKernelName[] = ['logistic', 'negbinomial', 'poisson'];
const LATENT_KERNELS: readonly RowKernelName[] = ['logistic', 'probit', 'cloglog'];

/** Levels of a like size lie side by side, so that the processor can foresee where the loop over each one ends. */
function bySize(factor: RandomFactor): RandomFactor & { positionOfLevel: Int32Array } {
  const longest = 256;
  const classes = factor.counts.map((size) => Math.min(longest, Math.ceil(size / 4)));
  return reordered(factor, bucketRows(classes, longest + 1).rows);
}

function isConstant(values: Float64Array): boolean {
  return countBetween(values, values[0] - OFFSET_ROUNDING, values[0] + OFFSET_ROUNDING) === values.length;
}

function eventsByPattern({ count, events, patterns }: Cells, patternCount: number): Float64Array {
  return events ? forTeam(sumByCode(count, patterns, patternCount, events)) : newDoubles(patternCount);
}

function pairedShifts(arena: Arena, factors: readonly RandomFactor[]): Design['shifts'] {
  const namesOf = (factor: number): string[] => factors[factor].coefficients.map(({ name }) => name);
  return findShifts(
    arena,
    factors.map((_, index) => [index]),
    factors,
  ).map((shift) => ({
    shift,
    coefficients: namesOf(shift.fine.factor)
      .map((name, index): [number, number] => [index, namesOf(shift.coarse.factor).indexOf(name)])
      .filter(([, other]) => other >= 0),
  }));
}

/** The cells with their patterns, merged where that pays. */
function reduceRows(
  arena: Arena,
  model: Model,
  factors: readonly RandomFactor[],
  offset: Float64Array | null,
  main: number,
): [Cells, Patterns] {
  let [cells, columns] = cellsOf(model, factors, offset);
  if (offset || columns.sets.some(({ values }) => values)) {
    // There may be a pattern for each cell, and then the main factor should meet them in their own order.
    const { rows } = bucketRows(cells.factors[main].codes, factors[main].labels.length);
    [cells, columns] = [takeCells(cells, rows), takeFixed(columns, rows)];
  }
  const [patterns, patternOfCell] = findPatterns(arena, model, cells.count, columns);
  const isInterceptAlone = model.fixed.width === Number(model.fixed.hasIntercept) && !offset && !columns.thresholds;
  const needsNone = isInterceptAlone && factors.length > 1 && factors.every(isPlain);
  const withPatterns = { ...cells, patterns: needsNone ? null : patternOfCell };
  return [patterns.count < cells.count ? mergeCells(withPatterns) : withPatterns, patterns];
}

function isPlain({ coefficients }: RandomFactor): boolean {
  return coefficients.length === 1 && coefficients[0].values === null;
}

function suitsSingles({ likelihood, weights, rows: { starts, counts }, levels }: Block): boolean {
  if (likelihood.name !== 'logistic' || weights || starts[levels] > MAX_SINGLE_ROWS) return false;
  return counts.reduce((squares, count) => squares + count * count, 0) <= MAX_SINGLE_NORM ** 2;
}

export function buildDesign(arena: Arena, model: Model): Design {
  const { fixed, locations, offset } = model;
  const arranged = model.factors.map(bySize);
  const factors: RandomFactor[] = arranged.length
    ? arranged
    : [{ ...oneLevel(model.response.length), coefficients: [], runs: [] }];
  const levelCounts = factors.map(({ labels }) => labels.length);
  const main = levelCounts.indexOf(Math.max(...levelCounts));
  const varyingOffset = offset && !isConstant(offset) ? offset : null;
  const [cells, patterns] = reduceRows(arena, model, factors, varyingOffset, main);

  const isMultiplicative = PRODUCT_KERNELS.includes(cells.kernel) && model.factors.every(isPlain) && !model.latent;
  const curved = isMultiplicative ? null : planCurves(arena, cells);
  const shared = {
    curveRows: curved?.cells ?? null,
    levelCounts,
    patternCount: patterns.count,
    parts: isMultiplicative ? 1 : partCount(cells.count, LEAST_PART_ROWS),
    mills: arena.doublesFrom(MILLS_COEFFICIENTS),
    latent: model.latent,
  };
  const blocks = factors.map((_, index) => buildBlock(arena, cells, index, shared));
  const cores = planCoreMoves(arena, cells, patterns, levelCounts, main);
  const events = eventsByPattern(cells, patterns.count);
  const categories = model.outline.resolved.categories?.length ?? 0;
  const thresholds = Math.max(0, categories - 1);
  return {
    cells: cells.count,
    parts: shared.parts,
    kernel: cells.kernel,
    isMultiplicative,
    hasLatentScale: LATENT_KERNELS.includes(cells.kernel) || thresholds > 0,
    commonOffset: offset && !varyingOffset ? offset[0] : 0,
    meanOffset: offset ? mean(offset) : 0,
    fixed: {
      width: fixed.width,
      hasIntercept: fixed.hasIntercept,
      priorSystem: arena.broadcast(priorSystem(locations, fixed.width)),
      events: crossVector(patterns.sets, events),
    },
    events: {
      total: events.reduce((total, own) => total + own),
      thresholds: patterns.thresholds
        ? crossVector([{ start: 0, width: thresholds, codes: patterns.thresholds.codes, values: null }], events)
        : new Float64Array(thresholds),
    },
    patterns,
    locations,
    factors: factors.map((factor, index) => ({
      ...blocks[index],
      takesSingles: isMultiplicative && isPlain(factor) && suitsSingles(blocks[index]),
      isPlain: isPlain(factor),
      meanProducts: meanProductsOf(model.factors.at(index) ?? factor, model.frequencies),
      scalePriors: factor.coefficients.map(({ prior }) => prior),
      runs: factor.runs,
      core: cores[index],
    })),
    main,
    smallest: levelCounts.indexOf(Math.min(...levelCounts)),
    positionOfLevel: arranged.map(({ positionOfLevel }) => arena.integersFrom(positionOfLevel)),
    shifts: pairedShifts(arena, arranged),
    family: familyDesign(model),
    histogram: histogramOf(model),
    logRests: sumLogRests(model),
    curves: curved?.curves ?? null,
    thresholds,
    windowEnds: WINDOW_ENDS.filter((end) => end < model.cost.adaptationSweeps),
  };
}
