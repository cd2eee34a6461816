// The combinations of values that a request's `set` puts into every row.
import { ModelError } from '../../messages/errors.js';
import { grouped, suggest } from '../../messages/text.js';
import { leavesOf } from '../../model/covariates/computation.js';
import { computationOf, covariateInputs } from '../../model/covariates/encoding.js';
import { Evaluator } from '../../model/covariates/evaluator.js';
import { inDefaultOrder } from '../../model/covariates/label-order.js';
import type { Table } from '../../model/table.js';
import { matchColumn } from '../../spelling/names.js';
import type { JointDraws } from '../joint-draws.js';
import { labelOf, levelCount } from '../label-index.js';
import type { At } from './groups.js';

export type Grid = Readonly<Record<string, readonly At[string][]>>;

/** `at` has the request's spelling of each column, and `values` the model's. */
export interface Setting {
  at: At;
  values: At;
}

const MAX_SETTINGS = 1000;
const CURVE_POINTS = 21;

/** An empty list counts as one value, so this can be asked before anything is loaded. */
export function checkGridSize(set: Grid): void {
  const count = Object.values(set).reduce((product, values) => product * Math.max(1, values.length), 1);
  if (count <= MAX_SETTINGS) return;
  const message = `"set" has ${grouped(count)} combinations, and the limit is ${grouped(MAX_SETTINGS)}. List fewer values, or ask in parts.`;
  throw new ModelError('question_too_large', message, ['set']);
}

/** The columns of a row's weight or number of trials. */
export function sizeColumns({ model, encoding }: JointDraws): string[] {
  if (encoding.trials) return leavesOf(encoding.trials.root).map(({ column }) => column);
  return [model.weights ?? model.trials ?? []].flat();
}

/** The distinct values if they are few, and otherwise even steps from the least to the greatest. */
function span(values: Float64Array): number[] {
  const distinct = new Set<number>();
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (distinct.size <= CURVE_POINTS) distinct.add(value);
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  if (distinct.size <= CURVE_POINTS) return [...distinct].sort((left, right) => left - right);
  const inner = Array.from({ length: CURVE_POINTS - 2 }, (_, step) =>
    Number((least + ((greatest - least) * (step + 1)) / (CURVE_POINTS - 1)).toPrecision(15)),
  );
  return [least, ...inner, greatest];
}

/** The dates of the table that lie nearest to even steps. */
function spanOfDates(table: Table, column: string, days: Float64Array): string[] {
  const { codes, labels } = table.labels(column);
  const nearest = span(days).map((day) => {
    let best = -1;
    for (let row = 0; row < days.length; row++)
      if (Math.abs(days[row] - day) < (best < 0 ? Infinity : Math.abs(days[best] - day))) best = row;
    return labels[codes[best]];
  });
  return [...new Set(nearest)];
}

/** What an empty list stands for. The first of `tables` that has the column gives its range. */
function allValues({ encoding, factors }: JointDraws, column: string, tables: readonly Table[]): readonly At[string][] {
  const input = covariateInputs(encoding.covariates).find((candidate) => candidate.column === column);
  if (input?.labels) return input.labels;
  const factor = encoding.factors.findIndex(({ name }) => name === column);
  if (!input && factor >= 0) {
    const { labels } = factors[factor];
    return inDefaultOrder(Array.from({ length: levelCount(labels) }, (_, level) => labelOf(labels, level)));
  }

  const table = tables.find(({ columnNames }) => matchColumn(column, columnNames) !== undefined);
  if (!table) return [];
  const leaf = encoding.covariates
    .flatMap((covariate) => leavesOf(computationOf(covariate).root))
    .find((candidate) => candidate.column === column);
  if (leaf?.step === 'days') return spanOfDates(table, column, new Evaluator(table, column).numbers(leaf));
  const isLabelled = leaf ? leaf.step === 'labels' : encoding.factors.some(({ columns }) => columns.includes(column));
  return isLabelled ? inDefaultOrder(table.labels(column).labels) : span(table.numbers(column));
}

/** In the order given, with the last column changing fastest. */
export function listSettings(fit: JointDraws, set: Grid, tables: readonly Table[]): Setting[] {
  const { covariates, factors } = fit.encoding;
  const inputs = [
    ...new Set([
      ...covariateInputs(covariates).map(({ column }) => column),
      ...factors.flatMap(({ columns }) => columns),
      ...sizeColumns(fit),
    ]),
  ];
  const taken = new Set<string>();
  const lists = Object.entries(set).map(([name, given]) => {
    const fault = (code: string, message: string): ModelError => new ModelError(code, message, ['set', name]);
    const column = matchColumn(name, inputs);
    if (column === undefined)
      throw fault('unknown_column', `The model predicts from no column "${name}". ${suggest(name, inputs)}`.trim());
    if (taken.size === taken.add(column).size) throw fault('invalid_request', `"${column}" is set twice.`);
    const values = given.length ? given : allValues(fit, column, tables);
    if (values.length === 0)
      throw fault('invalid_request', `The fit's dataset has been deleted, so list the values of "${name}".`);
    return { name, column, values };
  });
  checkGridSize(Object.fromEntries(lists.map(({ name, values }) => [name, values])));

  return lists.reduce<Setting[]>(
    (settings, { name, column, values: list }) =>
      settings.flatMap(({ at, values }) =>
        list.map((value) => ({ at: { ...at, [name]: value }, values: { ...values, [column]: value } })),
      ),
    [{ at: {}, values: {} }],
  );
}
