// Goes through all rows for the least likely ones, a block at a time, so that it needs no room by row.
import { Leaders } from '../../math/selection.js';
import { CENTRE, type CentralPredictor } from './draws.js';
import type { CheckedRows } from './rows.js';
import type { RowJudge } from './simulation.js';

const BLOCK_ROWS = 2048;
const SMALL_COUNTS = 256;

/**
 * A density has one peak in the linear predictor. So a row is likely enough if it lies between two rows that were, and
 * that have the same response. These are the outermost such predictors, for each small whole response.
 */
interface Ordinary {
  low: Float64Array;
  high: Float64Array;
}

function scanBlock(
  { response, sizes }: CheckedRows,
  { row, predictive }: RowJudge,
  first: number,
  predictors: Float64Array,
  { low, high }: Ordinary,
  leaders: Leaders,
): void {
  for (let i = 0; i < predictors.length; i++) {
    const value = response[first + i];
    const predictor = predictors[i];
    const count = value & (SMALL_COUNTS - 1);
    const isCommon = count === value && !sizes;
    if (isCommon && predictor >= low[count] && predictor <= high[count]) continue;
    row.predictor[CENTRE] = predictor;
    if (sizes) row.size = sizes[first + i];
    const unlikeliness = -predictive.logDensity(row, CENTRE, value);
    if (unlikeliness > leaders.threshold) leaders.add(first + i, unlikeliness);
    else if (isCommon && !Number.isNaN(unlikeliness)) {
      low[count] = Math.min(low[count], predictor);
      high[count] = Math.max(high[count], predictor);
    }
  }
}

/** The least likely first. */
export function leastLikelyRows(
  rows: CheckedRows,
  judge: RowJudge,
  predict: CentralPredictor,
  count: number,
): number[] {
  const [leaders, block] = [new Leaders(count), new Float64Array(BLOCK_ROWS)];
  const [low, high] = [Infinity, -Infinity].map((bound) => new Float64Array(SMALL_COUNTS).fill(bound));
  judge.row.size = 1;
  for (let first = 0; first < rows.response.length; first += BLOCK_ROWS) {
    const predictors = predict(first, block.subarray(0, rows.response.length - first));
    scanBlock(rows, judge, first, predictors, { low, high }, leaders);
  }
  return leaders.indices();
}
