// How well predictions order rows. Rows with equal predictions count as if in a random order.
import { ModelError, type Warning } from '../messages/errors.js';
import { counted, suggest } from '../messages/text.js';
import type { Frequencies } from '../model/frequencies.js';
import type { Table } from '../model/table.js';
import { matchColumn } from '../spelling/names.js';
import type { JointDraws } from './joint-draws.js';
import type { LinearPredictor } from './linear-predictor.js';

export interface Scored {
  predicted: Float64Array;
  observed: Float64Array;
  frequencies: Frequencies;
}

const NDCG_DEPTH = 10;

/** Visits the runs of rows with equal keys, greatest first, each with its number of rows and total response. */
function forEachTie(
  { observed, frequencies }: Scored,
  rows: readonly number[],
  keys: Float64Array,
  visit: (count: number, total: number) => void,
): void {
  const sorted = rows.toSorted((left, right) => keys[right] - keys[left]);
  let [count, total] = [0, 0];
  sorted.forEach((row, place) => {
    count += frequencies?.[row] ?? 1;
    total += (frequencies?.[row] ?? 1) * observed[row];
    if (keys[sorted[place + 1]] === keys[row]) return;
    visit(count, total);
    [count, total] = [0, 0];
  });
}

/** The chance that a success is predicted above a failure. Null unless there are both. */
export function areaUnderCurve(scored: Scored): number | null {
  let [successes, failures, ordered] = [0, 0, 0];
  forEachTie(scored, [...scored.predicted.keys()], scored.predicted, (count, total) => {
    ordered += (count - total) * (successes + total / 2);
    successes += total;
    failures += count - total;
  });
  return successes * failures > 0 ? ordered / (successes * failures) : null;
}

function discountedGain(scored: Scored, rows: readonly number[], keys: Float64Array): number {
  let [place, gain] = [0, 0];
  forEachTie(scored, rows, keys, (count, total) => {
    for (const end = Math.min(NDCG_DEPTH, place + count); place < end; place++)
      gain += total / count / Math.log2(place + 2);
  });
  return gain;
}

/** Each row's label in one of the fit's factors, or else in a column of the table. */
export function labelsWithin(
  { encoding }: JointDraws,
  predictor: LinearPredictor,
  table: Table,
  within: string,
): (row: number) => string | null {
  const names = encoding.factors.map(({ name }) => name);
  const factor = names.indexOf(within.normalize());
  if (factor >= 0) return (row) => predictor.labelOf(factor, row);
  const column = matchColumn(within, table.columnNames);
  if (column === undefined) {
    const message = `"within" must be a factor or a column of the dataset, and "${within}" is neither. ${suggest(within, names)}`;
    throw new ModelError('unknown_column', message.trim(), ['within']);
  }
  const { codes, labels } = table.labels(column);
  return (row) => (codes[row] < 0 ? null : labels[codes[row]]);
}

/** The mean NDCG of the lists that `labels` make. A list of one row, or with no gain, has no better or worse order. */
export function meanNdcg(
  scored: Scored,
  labels: readonly (string | null)[],
): { ndcg: number | null; warnings: Warning[] } {
  const undefinedAs = (message: string): ReturnType<typeof meanNdcg> => ({
    ndcg: null,
    warnings: [{ code: 'no_ndcg', message }],
  });
  if (scored.observed.some((gain) => gain < 0))
    return undefinedAs('NDCG takes the response as a gain, and some are below 0. Shift the response, and fit again.');
  const lists = new Map<string, number[]>();
  labels.forEach((label, row) => {
    if (label !== null && !lists.get(label)?.push(row)) lists.set(label, [row]);
  });
  let [total, used, withoutGain] = [0, 0, 0];
  for (const rows of lists.values()) {
    if (rows.length === 1 && (scored.frequencies?.[rows[0]] ?? 1) < 2) continue;
    const ideal = discountedGain(scored, rows, scored.observed);
    if (ideal === 0) withoutGain++;
    else [total, used] = [total + discountedGain(scored, rows, scored.predicted) / ideal, used + 1];
  }
  if (used === 0) return undefinedAs('NDCG needs a level of "within" with two rows or more and a response above 0.');
  const message = `NDCG leaves out ${counted(withoutGain, 'level')} whose responses are all 0, since no order of those is better than another.`;
  return { ndcg: total / used, warnings: withoutGain ? [{ code: 'levels_without_gain', message }] : [] };
}
