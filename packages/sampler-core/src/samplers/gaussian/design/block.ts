// A block is a chain of nested factors that is drawn jointly with the core. This kind has only intercepts.
import type { Arena } from '../../../kernels/arena.js';
import type { GatherTable, Lanes, Pattern } from '../../../kernels/kernels.js';
import { bucketOfPlace, bucketRows, indices } from '../../../math/buckets.js';
import { lookedUp, picked } from '../../../math/coded.js';
import { triangle } from '../../../math/packed.js';
import { parentLevels } from '../../../model/factor.js';
import { SparseBuilder } from '../../shared/sparse-builder.js';
import { membership, toGatherTable, transpose, type Sparse } from '../../shared/sparse.js';
import type { Arranged } from './arrangement.js';
import type { Links } from './links.js';

export interface Tier {
  factor: number;
  levels: number;
  /** Runs of levels with equal weight. Above the leaf the weights change from sweep to sweep, so each level is alone. */
  groupStarts: Int32Array;
}

/** How a tier above the leaf meets the one below it. */
export interface Nesting {
  /** Sums over the children of each level. */
  children: GatherTable;
  parentOfChild: Int32Array;
  ancestorOfLeaf: Int32Array;
  /** This tier's rows of G. Their values are weighted sums of the leaves' rows, which `coreValues` takes. */
  corePattern: Pattern;
  coreValues: GatherTable;
}

export interface InterceptBlock extends Links {
  kind: 'intercepts';
  tiers: Tier[];
  /** nestings[d] joins tiers[d] to tiers[d + 1]. */
  nestings: Nesting[];
  /** n_j, for each leaf and for each group of leaves. */
  leafWeights: Lanes;
  groupWeights: Lanes;
  /** Takes a coefficient for each group to Σ_j coefficient · G_j G_jᵀ, packed. */
  coreProducts: GatherTable;
}

function runsOfEqual(values: Float64Array): number[] {
  const starts: number[] = [];
  for (let i = 0; i < values.length; i++) if (i === 0 || values[i] !== values[i - 1]) starts.push(i);
  return [...starts, values.length];
}

function groupProducts({ width, starts, columns, values }: Sparse, groupStarts: readonly number[]): Sparse {
  const products = new SparseBuilder(groupStarts.length - 1, triangle(width));
  for (let group = 0; group + 1 < groupStarts.length; group++) {
    for (let level = groupStarts[group]; level < groupStarts[group + 1]; level++) {
      for (let a = starts[level]; a < starts[level + 1]; a++) {
        const row = triangle(columns[a]);
        for (let b = starts[level]; b <= a; b++) products.add(row + columns[b], values[a] * values[b]);
      }
    }
    products.endRow();
  }
  return transpose(products.finish());
}

function buildNesting(arena: Arena, leaf: Arranged, child: Arranged, parent: Arranged, cross: Sparse): Nesting {
  const parentOfChild = parentLevels(child, parent);
  const ancestorOfLeaf = parentLevels(leaf, parent);
  if (!parentOfChild || !ancestorOfLeaf) throw new Error(`${child.name} is not nested in ${parent.name}`);
  const levels = parent.labels.length;

  // Sorting the entries of G by ancestor and then by column makes each run of them one entry of the ancestor's row.
  const leafOfEntry = bucketOfPlace(cross.starts);
  const byColumn = bucketRows(cross.columns, cross.width).rows;
  const sorted = bucketRows(picked(ancestorOfLeaf, leafOfEntry), levels, byColumn);
  const patternStarts = arena.integers(levels + 1);
  const patternColumns: number[] = [];
  const runStarts: number[] = [];
  for (let level = 0; level < levels; level++) {
    for (let i = sorted.starts[level]; i < sorted.starts[level + 1]; i++) {
      const column = cross.columns[sorted.rows[i]];
      if (i > sorted.starts[level] && column === patternColumns.at(-1)) continue;
      patternColumns.push(column);
      runStarts.push(i);
    }
    patternStarts[level + 1] = patternColumns.length;
  }
  runStarts.push(sorted.rows.length);

  return {
    children: toGatherTable(arena, membership(parentOfChild, levels)),
    parentOfChild: arena.integersFrom(parentOfChild),
    ancestorOfLeaf: arena.integersFrom(ancestorOfLeaf),
    corePattern: { starts: patternStarts, columns: arena.integersFrom(patternColumns) },
    coreValues: toGatherTable(arena, {
      width: ancestorOfLeaf.length,
      starts: Int32Array.from(runStarts),
      columns: picked(leafOfEntry, sorted.rows),
      values: lookedUp(cross.values, sorted.rows),
    }),
  };
}

/** `cross` is the leaf's G. */
export function buildInterceptBlock(
  arena: Arena,
  members: readonly number[],
  factors: readonly Arranged[],
  cross: Sparse,
  links: Links,
): InterceptBlock {
  const chain = members.map((member) => factors[member]);
  const leaf = chain[0];
  const groupStarts = runsOfEqual(leaf.weights);
  return {
    ...links,
    kind: 'intercepts',
    tiers: chain.map(({ labels }, depth) => ({
      factor: members[depth],
      levels: labels.length,
      groupStarts: arena.integersFrom(depth === 0 ? groupStarts : indices(labels.length + 1)),
    })),
    nestings: chain.slice(1).map((parent, depth) => buildNesting(arena, leaf, chain[depth], parent, cross)),
    leafWeights: arena.broadcast(leaf.weights),
    groupWeights: arena.broadcast(groupStarts.slice(0, -1).map((start) => leaf.weights[start])),
    coreProducts: toGatherTable(arena, groupProducts(cross, groupStarts)),
  };
}
