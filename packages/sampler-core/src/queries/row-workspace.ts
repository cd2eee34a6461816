// From a row's linear predictor to its expected response.
import { familyNamed } from '../families/index.js';
import type { RowDraws } from '../families/predictive.js';
import { ModelError } from '../messages/errors.js';
import { readEncoded } from '../model/covariates/new-rows.js';
import type { Table } from '../model/table.js';
import type { JointDraws } from './joint-draws.js';

/** Room for one row's draws at a time, and their expected responses. */
export class RowWorkspace {
  readonly row: RowDraws;
  readonly predictive;
  private readonly expected: Float64Array;

  constructor({ model, count, parameters, thresholds }: JointDraws) {
    const room = new Float64Array(2 * count);
    this.row = { predictor: room.subarray(0, count), size: 1, parameters, thresholds, model };
    this.expected = room.subarray(count);
    this.predictive = familyNamed(model.family).predictive;
  }

  expectedResponses(): Float64Array {
    const { expected, predictive, row } = this;
    for (let draw = 0; draw < expected.length; draw++) expected[draw] = predictive.mean(row, draw);
    return expected;
  }
}

/** A row without a weight or a number of trials has 1. */
export function readSizes({ model, encoding }: JointDraws, table: Table): (row: number) => number {
  const column = encoding.trials?.text ?? model.weights ?? model.trials;
  if (column === undefined) return () => 1;
  const areTrials = familyNamed(model.family).field === 'trials';
  const sizes = encoding.trials
    ? readEncoded(table, { computation: encoding.trials, labels: null }).values
    : table.numbers(column);
  const row = sizes.findIndex((size) => size <= 0 || (areTrials && size % 1 > 0));
  if (row < 0) return (index) => sizes[index] || 1;
  throw new ModelError(
    'out_of_range',
    `Row ${row + 1} has ${sizes[row]} for "${column}", which must be ${areTrials ? 'a whole number ' : ''}above 0.`,
    [String(row), column],
  );
}

export function checkFinite({ mean: centre, sd }: { mean: number; sd: number }, row: number): void {
  if (Number.isFinite(centre + sd)) return;
  throw new ModelError(
    'out_of_range',
    `The prediction for row ${row + 1} is too large to compute. Check the units of its covariates.`,
    [String(row)],
  );
}
