// What a fit's scores are scores of. Fits can be compared only where that is the same.
import { valuesAt } from '../../columns/exclusions.js';
import { ModelError } from '../../messages/errors.js';
import { counted } from '../../messages/text.js';
import { renamed } from '../../model/columns.js';
import type { ResolvedModel } from '../../model/model.js';
import type { Table } from '../../model/table.js';
import { labelKey } from '../../spelling/labels.js';
import { readOwnRows, type OwnRows } from '../design/own-rows.js';
import { hashText } from '../label-index.js';
import { logStretches, soleColumn } from './stretch.js';

export interface Outcome {
  family: string;
  /** As the formula has it. */
  response: string;
  /** Whether a score is of a probability, and not of a density. */
  isDiscrete: boolean;
  /** Whether the scores can be put on the scale of the response's column, undoing any transformation. */
  hasColumnScale: boolean;
  rows: number;
  /** Hashes of which rows are used, and of their frequencies and their response before any transformation. */
  places: number;
  contents: number;
}

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

function hashNumber(hash: number, value: number): number {
  // Adding 0 turns −0 into 0.
  number[0] = value + 0;
  const mixed = Math.imul(hash ^ words[0], 0x85ebca6b);
  const more = Math.imul(mixed ^ (mixed >>> 15) ^ words[1], 0xc2b2ae35) + 0x9e3779b9;
  return more ^ (more >>> 16);
}

function hashOf(...columns: (ArrayLike<number> | null)[]): number {
  let hash = 0;
  for (const values of columns) for (let i = 0; values && i < values.length; i++) hash = hashNumber(hash, values[i]);
  return hash;
}

/** Text is given by a hash of it. */
function plainResponse(table: Table, { specification, frame }: OwnRows): Float64Array {
  const [column] = specification.formula.response.columns;
  const { success, categories } = frame.response.resolved;
  if (success === undefined && typeof categories?.[0] !== 'string')
    return valuesAt(table.numbers(column), frame.tableRows);
  const { codes, labels } = table.labels(column);
  const values = labels
    .map((label) => labelKey(label))
    .map((key) => (Number.isNaN(Number(key)) ? hashText(key) : Number(key)));
  return Float64Array.from(frame.tableRows, (row) => values[codes[row]]);
}

/** `stretches` are there for a transformed measurement whose transformation can be undone. */
export function describeOutcome(own: OwnRows, source: Table): { outcome: Outcome; stretches: Float64Array | null } {
  const { specification, frame } = own;
  const table = renamed(source, specification.columns);
  const discrete = !specification.family.isContinuous;
  const root = frame.encoding.response?.root;
  const column = root && !discrete ? soleColumn(root) : null;
  const untransformed = column === null ? null : valuesAt(table.numbers(column), frame.tableRows);
  const stretches = root && untransformed ? logStretches(root, untransformed) : null;
  const values = root ? ((stretches && untransformed) ?? frame.response.values) : plainResponse(table, own);
  const outcome = {
    family: specification.family.name,
    response: specification.formula.response.text,
    isDiscrete: discrete,
    hasColumnScale: !root || discrete || stretches !== null,
    rows: frame.rows,
    places: hashOf(frame.tableRows),
    contents: hashOf(values, frame.frequencies),
  };
  return { outcome, stretches };
}

export function readOutcome(model: ResolvedModel, table: Table): Outcome {
  return describeOutcome(readOwnRows(model, table), table).outcome;
}

export interface Entrant {
  fit: string;
  dataset: string;
  outcome: Outcome;
}

function obstacle(first: Entrant, other: Entrant): { code: string; reason: string } | null {
  const [one, two] = [first.outcome, other.outcome];
  const isSameDataset = first.dataset === other.dataset;
  if (one.rows !== two.rows || (isSameDataset && one.places !== two.places)) {
    const remedy = isSameDataset
      ? 'A fit leaves out the rows that lack one of its columns. Upload only the rows that are complete, and fit both to those.'
      : 'Fit both to one dataset.';
    const reason = `they use different rows (${counted(one.rows, 'row')} and ${counted(two.rows, 'row')}). ${remedy}`;
    return { code: 'different_rows', reason };
  }
  if (one.response !== two.response && !(one.hasColumnScale && two.hasColumnScale)) {
    const { response } = one.hasColumnScale ? two : one;
    const reason = `${response} cannot be turned back into one column's own scale for these rows, so it compares only with fits of ${response}.`;
    return { code: 'different_scales', reason };
  }
  if (one.contents !== two.contents) {
    if (one.response !== two.response && isSameDataset) {
      const reason = `one predicts ${one.response} and the other ${two.response}, which differ in these rows. To transform a response, do so in the formula, as in log(y) ~.`;
      return { code: 'different_response', reason };
    }
    const reason = 'their rows differ in their response, their order or their frequencies. Fit both to the same rows.';
    return { code: 'different_rows', reason };
  }
  if (one.isDiscrete !== two.isDiscrete) {
    const [discrete, continuous] = one.isDiscrete ? [one, two] : [two, one];
    const reason = `the ${discrete.family} family gives each value a probability, and the ${continuous.family} family a density, which is on another scale. Compare their rmse on rows that they have not seen, with "evaluations".`;
    return { code: 'different_scales', reason };
  }
  return null;
}

/** Throws unless the last of the fits can be compared with the first. */
export function checkComparable(entrants: readonly Entrant[]): void {
  const last = entrants.length - 1;
  const found = obstacle(entrants[0], entrants[last]);
  if (!found) return;
  const message = `The fits ${entrants[0].fit} and ${entrants[last].fit} cannot be compared: ${found.reason}`;
  throw new ModelError(found.code, message, ['fits', String(last)]);
}
