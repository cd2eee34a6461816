// A block with slopes. Every tier knows its levels by all the block's covariates, of which some are its own.
import type { Arena } from '../../../kernels/arena.js';
import type { GatherTable, Lanes, Pattern } from '../../../kernels/kernels.js';
import type { Stack } from '../../../kernels/slopes.js';
import { createStack } from '../../../kernels/stack.js';
import { bucketRows, indices } from '../../../math/buckets.js';
import { symmetricEntry, triangle } from '../../../math/packed.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import { parentLevels } from '../../../model/factor.js';
import { crossWithLevels } from '../../shared/cross-products.js';
import { membership, toGatherTable, type Sparse } from '../../shared/sparse.js';
import { levelGrams, type Arranged } from '../design/arrangement.js';
import { indexOfValues } from '../design/covariates.js';
import type { Leaves } from '../design/leaves.js';
import type { Links } from '../design/links.js';

/**
 * What the likelihood of a tier's covariance reads. Levels of one Gram matrix need only as many cases as they have
 * coefficients, so a panel with a few schedules of visits costs next to nothing.
 */
export interface Cases {
  /** The start and the end of each run of such levels. */
  runs: Int32Array;
  /** For each case, its level, and how many more levels share its determinant. */
  levels: Int32Array;
  repeats: Int32Array;
}

export interface SlopeTier {
  factor: number;
  levels: number;
  /** For each of the factor's coefficients, its covariate. */
  own: Int32Array;
  /** Of this tier's rows of G, and the most entries that a level has. */
  pattern: Pattern;
  widestRow: number;
  cases: Cases;
  /** How it meets the tier above. `entries` has the parent's entry for each entry of the pattern. */
  nesting: { children: GatherTable; parents: Int32Array; entries: Int32Array } | null;
}

export interface SlopeBlock extends Links {
  kind: 'slopes';
  /** The number of covariates. */
  width: number;
  tiers: SlopeTier[];
  /** The leaves' Gram matrices H = ZᵀWZ, packed, and the values of their rows of G. */
  gram: Stack;
  cross: Lanes;
}

/** Sums of the same terms in another order differ by less than this. */
const ROUNDING = 8 * Number.EPSILON;

/** The packed entries of the own coefficients' part of a Gram matrix. */
export function ownEntries(own: ArrayLike<number>): number[] {
  return Array.from(own).flatMap((row, r, all) => all.slice(0, r + 1).map((column) => symmetricEntry(row, column)));
}

function casesOf(arena: Arena, grams: readonly Float64Array[], size: number): Cases {
  const count = grams[0].length;
  const diagonal = Array.from({ length: size }, (_, r) => grams[triangle(r) + r]);
  const [runs, levels, repeats]: number[][] = [[], [], []];
  for (let start = 0, end = 1; start < count; start = end++) {
    const tolerance = ROUNDING * diagonal.reduce((total, entry) => total + entry[start], 0);
    while (end < count && grams.every((entry) => Math.abs(entry[end] - entry[start]) <= tolerance)) end++;
    if (end - start > size) runs.push(start, end);
    for (let level = start; level < Math.min(end, start + size); level++) {
      levels.push(level);
      repeats.push(level === start ? Math.max(0, end - start - size) : 0);
    }
  }
  return { runs: arena.integersFrom(runs), levels: arena.integersFrom(levels), repeats: arena.integersFrom(repeats) };
}

/** Above the leaf the Gram matrices change from sweep to sweep. */
function separateCases(arena: Arena, count: number): Cases {
  return { runs: arena.integers(0), levels: arena.integersFrom(indices(count)), repeats: arena.integers(count) };
}

function buildNesting(arena: Arena, [child, parent]: Arranged[], [below, above]: Pattern[]): SlopeTier['nesting'] {
  const parents = parentLevels(child, parent);
  if (!parents) throw new Error(`${child.name} is not nested in ${parent.name}`);
  const entries = arena.integers(below.columns.length);
  parents.forEach((level, own) => {
    for (let entry = below.starts[own], match = above.starts[level]; entry < below.starts[own + 1]; entry++) {
      while (above.columns[match] !== below.columns[entry]) match++;
      entries[entry] = match;
    }
  });
  return {
    children: toGatherTable(arena, membership(parents, parent.labels.length)),
    parents: arena.integersFrom(parents),
    entries,
  };
}

function interleaved(arena: Arena, cross: readonly Sparse[]): Lanes {
  const all = arena.lanes(cross.length * cross[0].values.length);
  cross.forEach(({ values }, k) => {
    for (let entry = 0, i = 2 * k; entry < values.length; entry++, i += 2 * cross.length)
      all[i] = all[i + 1] = values[entry];
  });
  return all;
}

/** `cross` is the leaves' G for each covariate, over the core's `columns`. */
export function buildSlopeBlock(
  arena: Arena,
  members: readonly number[],
  factors: readonly Arranged[],
  { leaves, cross, columns }: { leaves: Leaves; cross: readonly Sparse[]; columns: readonly ColumnSet[] },
  links: Links,
): SlopeBlock {
  const chain = members.map((member) => factors[member]);
  const grams = levelGrams(leaves.factor, leaves.covariates, leaves.weighted);
  const gram = createStack(arena, grams.length, leaves.factor.labels.length);
  gram.vectors.forEach((vector, entry) => {
    for (let i = 0; i < vector.length; i++) vector[i] = grams[entry][i >> 1];
  });
  const patterns = chain.map(({ codes, labels }, depth): Pattern => {
    const rows = depth === 0 ? cross[0] : crossWithLevels(bucketRows(codes, labels.length), columns, null);
    return { starts: arena.integersFrom(rows.starts), columns: arena.integersFrom(rows.columns) };
  });

  const tiers = chain.map(({ labels: { length: levels }, coefficients }, depth): SlopeTier => {
    const own = coefficients.map(({ values }) => indexOfValues(leaves.covariates, values));
    const ownGrams = ownEntries(own).map((entry) => grams[entry]);
    const pattern = patterns[depth];
    return {
      factor: members[depth],
      levels,
      own: arena.integersFrom(own),
      pattern,
      widestRow: pattern.starts.reduce((most, end, i, starts) => Math.max(most, i && end - starts[i - 1]), 0),
      cases: depth === 0 ? casesOf(arena, ownGrams, own.length) : separateCases(arena, levels),
      nesting: depth + 1 < chain.length ? buildNesting(arena, chain.slice(depth), patterns.slice(depth)) : null,
    };
  });
  return { ...links, kind: 'slopes', width: cross.length, tiers, gram, cross: interleaved(arena, cross) };
}
