// What scoring the rows of one fit needs. Its arrays are shared, so that any thread can score any of the rows.
import { bucketRows, type Buckets } from '../../math/buckets.js';
import { ModelError } from '../../messages/errors.js';
import type { Table } from '../../model/table.js';
import { ownValues, readOwnRows } from '../design/own-rows.js';
import { encodeRows, type RowDesign } from '../design/row-design.js';
import type { JointDraws } from '../joint-draws.js';
import { levelCount } from '../label-index.js';
import { sharedArray } from '../shared-arrays.js';
import { describeOutcome, type Outcome } from './outcome.js';

/** Its arrays are by row in use. */
export interface RowScores {
  draws: number;
  /** The log of the row's density given the other rows, and given all rows. */
  leftOut: Float64Array;
  leftIn: Float64Array;
  isUnreliable: Uint8Array;
  frequencies: Float64Array | null;
  /** What puts a transformed response's densities on the scale of its column. */
  logStretches: Float64Array | null;
  /** Where each is in its table. */
  tableRows: Int32Array;
}

export interface ScoringPlan {
  fit: JointDraws;
  design: RowDesign;
  /** The response as its family holds it, and each row's weight or number of trials. */
  values: Float64Array;
  sizes: Float64Array | null;
  /** For each factor, the rows of each level. */
  members: Buckets[];
  scores: RowScores;
  outcome: Outcome;
}

/** A copy of a plain object whose typed arrays lie in shared memory. */
function shared<Value>(value: Value): Value {
  if (value instanceof Float64Array || value instanceof Int32Array) {
    const copy =
      value instanceof Int32Array ? sharedArray(Int32Array, value.length) : sharedArray(Float64Array, value.length);
    copy.set(value);
    return copy as Value;
  }
  if (Array.isArray(value)) return value.map(shared) as Value;
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, shared(member)])) as Value;
}

export function planScoring(fit: JointDraws, table: Table): ScoringPlan {
  if (fit.latent) throw new ModelError('unsupported_model', 'A cross-validation cannot count a latent() term.');
  const own = readOwnRows(fit.model, table);
  const { frame } = own;
  const { rows, response } = frame;
  const design = encodeRows(fit.encoding, ownValues(fit, frame));
  const members = design.factors.map(({ factor, codes }) => bucketRows(codes, levelCount(fit.factors[factor].labels)));
  const { outcome, stretches: logStretches } = describeOutcome(own, table);
  return {
    fit,
    ...shared({ design, values: response.values, sizes: response.sizes, members }),
    scores: {
      draws: fit.count,
      leftOut: sharedArray(Float64Array, rows),
      leftIn: sharedArray(Float64Array, rows),
      isUnreliable: sharedArray(Uint8Array, rows),
      ...shared({ frequencies: frame.frequencies, logStretches, tableRows: frame.tableRows }),
    },
    outcome,
  };
}
