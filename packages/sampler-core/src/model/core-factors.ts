// Which factors are small enough to join the fixed effects in the Gaussian engine's dense core.
import { sum } from '../math/vectors.js';

export interface FactorSize {
  levels: number;
  coefficients: number;
  hasSlopes: boolean;
}

export interface DesignSize {
  rows: number;
  isWeighted: boolean;
  /** Of each run of fixed columns in which a row has at most one entry. */
  fixedWidths: readonly number[];
  factors: readonly FactorSize[];
}

/** The core costs width³ a sweep, which this keeps in proportion to the rows. */
function maxCoreWidth(rows: number): number {
  return Math.min(96, Math.max(40, Math.cbrt(2 * rows)));
}

/**
 * Each distinct level weight brings the outer product of a row of the core's design. Counts take few distinct
 * values, but real weights and slopes give each level its own.
 */
function productEntries({ factors, fixedWidths, isWeighted, rows }: DesignSize, core: number[], width: number): number {
  const coreSets = sum(core.map((index) => factors[index].coefficients));
  const entries = factors.map(({ levels, hasSlopes }, index) => {
    if (core.includes(index)) return 0;
    const distinct = isWeighted || hasSlopes ? levels : Math.min(levels, Math.sqrt(2 * rows));
    const perLevel = Math.min(width, fixedWidths.length + (coreSets * rows) / levels);
    return Math.min(distinct * width ** 2, levels * perLevel ** 2) / 2;
  });
  return Math.max(...entries);
}

/** By index, from the smallest up. The largest factor is never among them. */
export function coreFactorsOf(design: DesignSize): number[] {
  const { factors, fixedWidths, rows } = design;
  const effects = (index: number): number => factors[index].levels * factors[index].coefficients;
  const [, ...smaller] = [...factors.keys()].sort((left, right) => effects(right) - effects(left));
  const core: number[] = [];
  let width = 0;
  for (const index of smaller.reverse()) {
    width += effects(index);
    if (width >= maxCoreWidth(rows)) break;
    if (productEntries(design, [...core, index], sum(fixedWidths) + width) > 4 * rows + 200_000) break;
    core.push(index);
  }
  return core;
}
