// The kernels that read rows. A pass takes them in the order of one factor's levels.
import type { Lanes } from './lanes.js';

/** Level j has counts[j] rows from starts[j]. Rows that count for nothing pad each level to a multiple of four. */
export interface LevelRows {
  starts: Int32Array;
  counts: Int32Array;
}

/** Row i has the entry values[i] in the column `column` + codes[i]. Null codes are all 0, and null values all 1. */
export interface RowTerm {
  column: number;
  codes: Int32Array | null;
  values: Float64Array | null;
}

/**
 * What each takes as `parameters`, which is its family's own unless it is said here. A log density leaves out the terms
 * that depend on no parameter. Where it is not concave or its curvature is costly, the expected curvature is given.
 *
 *   poisson         only −exp(η): the first three leave out y η, which is summed once and for all
 *   logistic        only −log(1 + exp η)
 *   negbinomial     that times y + shape
 *   ordinalProbit   its parameters are the lower and the upper threshold of each category
 *   gamma           its response is log y
 *   beta            its response is the log odds of y, and it leaves out phi · log(1 − y)
 *   betaBinomial    without the term in the trials and phi alone
 *   zeroInflated…   without y η, and without the terms in y and the shape alone
 */
export type RowKernelName =
  | 'poisson'
  | 'logistic'
  | 'negbinomial'
  | 'ordinalProbit'
  | 'probit'
  | 'cloglog'
  | 'student'
  | 'gamma'
  | 'beta'
  | 'betaBinomial'
  | 'zeroInflatedPoisson'
  | 'zeroInflatedNegbinomial';

export interface Likelihood {
  name: RowKernelName;
  response: Float64Array | null;
  sizes: Float64Array | null;
  /** MILLS_COEFFICIENTS */
  mills: Float64Array;
}

/** Of each row's log density: the slope and minus the second derivative in its predictor, and the slope in its upper threshold. */
export interface Derivatives {
  slopes: Lanes;
  curvatures: Lanes;
  upperSlopes: Lanes;
}

/** A run of rows from `first`, which belongs to the level `firstLevel`. */
export interface TilePlace {
  first: number;
  firstLevel: number;
}

/** They work on a tile: vectors whose element i belongs to row `first` + i. */
export interface TileKernels {
  /** target = base + term · coefficients */
  addTerm(term: RowTerm, first: number, coefficients: Lanes, base: Lanes, target: Lanes): void;
  /** sums += termᵀ · source */
  sumTerm(term: RowTerm, first: number, source: Lanes, sums: Lanes): void;
  /** target += values · the effect of the row's level */
  addByLevel(rows: LevelRows, place: TilePlace, values: Float64Array | null, effects: Lanes, target: Lanes): void;
  /** sums += left · right · source, over the rows of each level */
  sumByLevel(
    rows: LevelRows,
    place: TilePlace,
    left: Float64Array | null,
    right: Float64Array | null,
    source: Lanes,
    sums: Lanes,
  ): void;
  /** target *= weights */
  weigh(weights: Float64Array, first: number, target: Lanes): void;
  likelihood(
    likelihood: Likelihood,
    first: number,
    parameters: Lanes,
    predictor: Lanes,
    logDensities: Lanes,
    derivatives: Derivatives | null,
  ): void;
}

/**
 * Row i of level j has exp(η) = multipliers[j] · o, with o = source[codes[i]] · patternValues[patterns[i]]. Padding makes
 * o zero. Null codes count up from 0, and null patterns leave their factor out.
 */
export interface Products {
  starts: Int32Array;
  codes: Int32Array | null;
  source: Lanes;
  patterns: Int32Array | null;
  patternValues: Lanes;
  weights: Float64Array | null;
  multipliers: Lanes;
}

/** The levels' multipliers are exp(effects + shift), and their log likelihood has the term events · effects. */
interface LevelTerms {
  effects: Lanes;
  shift: Lanes;
  events: Lanes;
  /** A bound on |η| and on each part of it. The lower it is, the more rows multiply before their product is rescaled. */
  extent: number;
}

/** By level: the log density, its slope and minus its second derivative. The slopes by pattern are added to. */
export interface ProductSums {
  logLikelihood: Lanes;
  gradient: Lanes;
  curvature: Lanes | null;
  patternSlopes: Lanes | null;
}

export interface Lookup {
  codes: Int32Array;
  source: Lanes;
}

/** They work on whole factors, and are right while no |η| and no part of it is beyond `MAX_PRODUCT_EXTENT`. */
export interface ProductKernels {
  /** target = exp(source + shift). Returns the greatest |source + shift|. */
  exponentiate(source: Lanes, shift: Lanes | null, target: Lanes): number;
  /** target[i] = Π source[codes[i]] */
  multiplyRows(lookups: readonly Lookup[], target: Lanes): void;
  /** totals = Σ weight · o by level, and patternSlopes −= weight · exp(η). */
  sumProducts(products: Products, totals: Lanes, patternSlopes: Lanes | null): void;
  /** Of the `poisson` kernel, given those totals. It reads no row, and so gives no slopes by pattern. */
  poissonProducts(multipliers: Lanes, totals: Lanes, terms: LevelTerms, sums: ProductSums): void;
  /** Of the `logistic` kernel, or with counts and a shape of `negbinomial`, times the weights. It uses the multipliers up. */
  logisticProducts(
    products: Products,
    terms: LevelTerms,
    dispersion: { counts: Float64Array; shape: Lanes } | null,
    sums: ProductSums,
  ): void;
}

/** Four rows' odds multiply before their product is rescaled, and that must stay under e⁷⁰⁹. */
export const MAX_PRODUCT_EXTENT = 170;

export interface OfferKernels {
  /** Every element becomes the scalar, or 0. */
  fillFrom(scalar: Lanes | null, target: Lanes): void;
  /** target = source wherever the margin is above 0. One margin may stand for all elements. */
  choose(margins: Lanes, source: Lanes, target: Lanes): void;
  /** out = Σ log source, for positive normal numbers. */
  sumLogs(source: Lanes, out: Lanes): void;
}

export type RowKernels = TileKernels & ProductKernels & OfferKernels;
