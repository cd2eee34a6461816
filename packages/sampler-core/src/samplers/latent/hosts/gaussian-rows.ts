// The rows of a Gaussian model, which its engine does not keep, in the order of each side of a latent term.
import type { Arena } from '../../../kernels/arena.js';
import type { Lanes } from '../../../kernels/kernels.js';
import type { RowTerm } from '../../../kernels/row-kernels.js';
import { bucketRows } from '../../../math/buckets.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import { repeatedWeights } from '../../../model/frequencies.js';
import type { Model } from '../../../model/model.js';
import { coreColumns } from '../../gaussian/design/core.js';
import { covariatesOf } from '../../gaussian/design/covariates.js';
import type { Design } from '../../gaussian/design/design.js';
import { stackColumns } from '../../gaussian/design/leaves.js';
import { take } from '../../link/design/cells.js';
import type { SideRows } from '../chain.js';

export interface GaussianRows extends SideRows {
  /** Each row's level on both sides. */
  codes: Int32Array[];
  response: RowTerm;
  weights: Lanes | null;
  /** The columns of the core, and then those of each block's leaves. */
  terms: RowTerm[][];
}

/** A row that has none of a set's columns gets the entry 0. */
function entriesOf({ codes, values }: Pick<ColumnSet, 'codes' | 'values'>): Float64Array | null {
  return codes?.includes(-1) ? Float64Array.from(codes, (code, row) => (code < 0 ? 0 : (values?.[row] ?? 1))) : values;
}

export function gaussianRows(arena: Arena, model: Model, design: Design, factors: readonly number[]): GaussianRows[] {
  const positions = model.factors.map(({ codes }, factor) => take(design.positionOfLevel[factor], codes));
  const parts: ColumnSet[][] = [
    coreColumns(
      model,
      design.core.factors.map(({ factor }) => factor),
    ),
    ...design.blocks.map(({ tiers }) => {
      const members = tiers.map(({ factor }) => model.factors[factor]);
      return stackColumns({ ...members[0], codes: positions[tiers[0].factor] }, covariatesOf(members));
    }),
  ];
  const weights = repeatedWeights(model.sizes, model.frequencies);

  return factors.map((factor, side) => {
    const { starts, rows: order } = bucketRows(positions[factor], model.factors[factor].labels.length);
    const placed = new Map<Int32Array, Int32Array>();
    const placeCodes = (own: Int32Array): Int32Array => {
      const codes = placed.get(own) ?? arena.integersFrom(take(own, order).map((code) => Math.max(0, code)));
      placed.set(own, codes);
      return codes;
    };
    const place = (set: Omit<ColumnSet, 'width'>): RowTerm => {
      const values = entriesOf(set);
      return {
        column: set.start,
        codes: set.codes && placeCodes(set.codes),
        values: values && arena.doublesFrom(take(values, order)),
      };
    };
    const codes = factors.map((own) => placeCodes(positions[own]));
    const counts = starts.subarray(1).map((end, level) => end - starts[level]);
    return {
      rows: { starts: arena.integersFrom(starts), counts: arena.integersFrom(counts) },
      partners: codes[1 - side],
      codes,
      response: place({ start: 0, codes: null, values: model.response }),
      weights: weights && arena.broadcast(take(weights, order)),
      terms: parts.map((sets) => sets.map(place)),
    };
  });
}
