// Goes through all rows for the least likely ones, a block at a time, so that it needs no room by row.
import type { RowDraws } from '../../families/predictive.js';
import { Leaders, type Scored } from '../../math/selection.js';
import { CENTRE, type CentralPredictor } from './draws.js';
import type { CheckedRows, RowRange } from './rows.js';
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

/** A row whose only draw is the posterior's centre. */
interface CentralDensity {
  row: RowDraws;
  logDensity: (value: number) => number;
}

function centralDensity({ row: { parameters, thresholds, model }, predictive }: RowJudge): CentralDensity {
  const centres = (all: readonly Float64Array[]): Float64Array[] => all.map((draws) => draws.slice(CENTRE));
  const row = {
    predictor: new Float64Array(1),
    size: 1,
    parameters: centres(parameters),
    thresholds: centres(thresholds),
    model,
  };
  const [inAll, out] = [predictive.logDensities?.(row), new Float64Array(1)];
  if (!inAll) return { row, logDensity: (value) => predictive.logDensity(row, 0, value) };
  return { row, logDensity: (value) => (inAll(value, out), out[0]) };
}

function scanBlock(
  { response, sizes }: CheckedRows,
  { row, logDensity }: CentralDensity,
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
    row.predictor[0] = predictor;
    if (sizes) row.size = sizes[first + i];
    const unlikeliness = -logDensity(value);
    if (unlikeliness > leaders.threshold) leaders.add(first + i, unlikeliness);
    else if (isCommon && !Number.isNaN(unlikeliness)) {
      low[count] = Math.min(low[count], predictor);
      high[count] = Math.max(high[count], predictor);
    }
  }
}

/** The least likely first, each with minus its log density. */
export function leastLikelyRows(
  rows: CheckedRows,
  judge: RowJudge,
  predict: CentralPredictor,
  count: number,
  range: RowRange = { first: 0, end: rows.response.length },
): Scored[] {
  const [leaders, block, density] = [new Leaders(count), new Float64Array(BLOCK_ROWS), centralDensity(judge)];
  const [low, high] = [Infinity, -Infinity].map((bound) => new Float64Array(SMALL_COUNTS).fill(bound));
  for (let first = range.first; first < range.end; first += BLOCK_ROWS)
    scanBlock(rows, density, first, predict(first, block.subarray(0, range.end - first)), { low, high }, leaders);
  return leaders.best();
}
