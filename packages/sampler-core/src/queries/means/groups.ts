// The groups of a request's `by`, and the weight of each row within its group.
import { bucketRows } from '../../math/buckets.js';
import { distinctRows, type DistinctRows } from '../../math/distinct.js';
import { sum } from '../../math/vectors.js';
import { ModelError, type Warning } from '../../messages/errors.js';
import { counted } from '../../messages/text.js';
import { inDefaultOrder } from '../../model/covariates/label-order.js';
import type { Table } from '../../model/table.js';

/** The values of columns that a mean is for. */
export type At = Record<string, string | number | boolean | null>;

export interface Group {
  at: At;
  /** One of each kind of row that it has, and that kind's share of its weight. */
  rows: Int32Array;
  shares: Float64Array;
}

/** `rowNumber` is a row's place in its dataset, from 1. */
export function readWeights(table: Table, column: string, rowNumber: (row: number) => number): Float64Array {
  const weights = table.numbers(column);
  const row = weights.findIndex((weight) => !(weight >= 0));
  if (row < 0) return weights;
  const [code, cell] =
    weights[row] < 0 ? ['negative_weight', `the weight ${weights[row]}`] : ['missing_weight', 'no weight'];
  const message = `Row ${rowNumber(row)} has ${cell} in "${column}". Every row needs a weight of 0 or more.`;
  throw new ModelError(code, message, ['weights']);
}

/** The group of each row, numbered in the order of the labels. Rows without a value come last, as a group of their own. */
export function numberGroups(table: Table, by: readonly string[]): DistinctRows {
  const columns = by.map((name) => table.labels(name));
  const { kinds, firsts } = distinctRows(
    table.rows,
    columns.map((column) => column.codes),
  );
  const places = columns.map(({ codes: own, labels }) => {
    const placeOf = new Map(inDefaultOrder(labels).map((label, place) => [label, place]));
    return firsts.map((row) => placeOf.get(labels[own[row]]) ?? labels.length);
  });
  const order = [...firsts.keys()].sort((left, right) =>
    places.reduce((sign, place) => sign || place[left] - place[right], 0),
  );
  const renumbered = new Int32Array(order.length);
  order.forEach((group, place) => (renumbered[group] = place));
  for (let row = 0; order.length > 1 && row < kinds.length; row++) kinds[row] = renumbered[kinds[row]];
  return { kinds, firsts: Int32Array.from(order, (group) => firsts[group]) };
}

/** `alike`, if given, joins rows of one group that are alike. Rows and groups with no weight are left out. */
export function gatherGroups(
  table: Table,
  by: readonly string[],
  numbered: DistinctRows,
  alike: DistinctRows | null,
  weights: Float64Array | null,
  warnings: Warning[],
): Group[] {
  const totals = new Float64Array(table.rows);
  for (let row = 0; row < table.rows; row++)
    totals[alike ? alike.firsts[alike.kinds[row]] : row] += weights ? weights[row] : 1;
  const count = numbered.firsts.length;
  const buckets = new Int32Array(table.rows);
  for (let row = 0; row < table.rows; row++) buckets[row] = totals[row] > 0 ? numbered.kinds[row] : count;
  const { starts, rows } = bucketRows(buckets, count + 1);

  const groups = Array.from(numbered.firsts, (first, group): Group => {
    const own = rows.subarray(starts[group], starts[group + 1]);
    const shares = new Float64Array(own.length);
    for (let i = 0; i < own.length; i++) shares[i] = totals[own[i]];
    const total = sum(shares);
    if (total === Infinity) throw new ModelError('out_of_range', 'The weights are too large to add up.', ['weights']);
    for (let i = 0; i < own.length; i++) shares[i] /= total;
    const labels = by.map(
      (name) => [name, table.labels(name).labels[table.labels(name).codes[first]] ?? null] as const,
    );
    return { at: Object.fromEntries(labels), rows: own, shares };
  });
  const empty = groups.filter((group) => group.rows.length === 0);
  if (empty.length === groups.length)
    throw new ModelError('no_usable_rows', 'Every weight is 0, so there is nothing to average.', ['weights']);
  if (empty.length) {
    const message = `Left out ${counted(empty.length, 'group')} whose weights are all 0. The first is ${JSON.stringify(empty[0].at)}.`;
    warnings.push({ code: 'empty_groups', message });
  }
  return groups.filter((group) => group.rows.length > 0);
}
