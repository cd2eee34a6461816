// Which entries of a list of levels pass a filter, by their own columns or else by their levels' attributes.
import type { LabelColumn } from '../../columns/column.js';
import { ModelError } from '../../messages/errors.js';
import { suggest } from '../../messages/text.js';
import type { Cell, Table } from '../../model/table.js';
import { matchColumn } from '../../spelling/names.js';
import { parseLoneNumber } from '../../spelling/numbers.js';
import { attributesOf, labelsByLevel, type LevelAttribute } from '../attributes.js';
import type { JointDraws } from '../joint-draws.js';
import { levelCount, levelKey } from '../label-index.js';
import { cleanLabel } from '../rows-table.js';

export type Condition = readonly Cell[] | { min?: number; max?: number };
export type Filter = Readonly<Record<string, Condition>>;

/** Whether an entry passes, or null where it has no value. */
type Test = (entry: number) => boolean | null;

function testNumbers(values: Float64Array, condition: Condition): Test {
  if ('length' in condition) {
    const wanted = new Set(condition.map((cell) => parseLoneNumber(cleanLabel(cell) ?? '')));
    return (entry) => (Number.isNaN(values[entry]) ? null : wanted.has(values[entry]));
  }
  const { min = -Infinity, max = Infinity } = condition;
  return (entry) => (Number.isNaN(values[entry]) ? null : values[entry] >= min && values[entry] <= max);
}

function testLabels(name: string, { codes, labels }: LabelColumn, condition: Condition): Test {
  if ('length' in condition) {
    const wanted = new Set(condition.map((cell) => levelKey(cleanLabel(cell) ?? '')));
    const passes = labels.map((label) => wanted.has(levelKey(label)));
    return (entry) => (codes[entry] < 0 ? null : passes[codes[entry]]);
  }
  const numbers = Float64Array.from(labels, (label) => parseLoneNumber(label));
  if (numbers.length > 0 && numbers.every(Number.isNaN)) {
    const message = `"${name}" holds labels such as "${labels[0]}", so it has no "min" or "max". Give a list of labels.`;
    throw new ModelError('not_numeric', message, ['filter', name]);
  }
  const test = testNumbers(numbers, condition);
  return (entry) => (codes[entry] < 0 ? null : test(codes[entry]));
}

/** With the factor's own column, unless it is an interaction, whose columns are attributes already. */
function columnsOfLevels(
  fit: JointDraws,
  factor: number,
): (Pick<LevelAttribute, 'column'> & Partial<LevelAttribute>)[] {
  const { columns } = fit.encoding.factors[factor];
  return [...attributesOf(fit, factor), ...(columns.length === 1 ? [{ column: columns[0] }] : [])];
}

/** `levels` has each entry's level, or −1. An entry with no value in a filtered column does not pass. */
export function passing(
  fit: JointDraws,
  factor: number,
  filter: Filter,
  levels: ArrayLike<number>,
  table: Table | null,
): (entry: number) => boolean {
  const known = columnsOfLevels(fit, factor);
  const [ownNames, knownNames] = [table?.columnNames ?? [], known.map(({ column }) => column)];
  const tests = Object.entries(filter).map(([name, condition]): Test => {
    const [own, attribute] = [matchColumn(name, ownNames), matchColumn(name, knownNames)];
    if (own === undefined && attribute === undefined) {
      const advice = table
        ? ''
        : ' A fit knows only the columns of its model; a ranking can take others from a "catalogue".';
      const message = `There is no column "${name}" to filter "${fit.encoding.factors[factor].name}" by. ${suggest(name, [...new Set([...ownNames, ...knownNames])])}${advice}`;
      throw new ModelError('unknown_column', message, ['filter', name]);
    }
    let ofEntry: Test | undefined;
    let ofLevel: Test | undefined;
    if (table && own !== undefined) {
      ofEntry =
        'length' in condition || !table.holdsNumbers(own)
          ? testLabels(name, table.labels(own), condition)
          : testNumbers(table.numbers(own), condition);
    }
    if (attribute !== undefined) {
      const index = fit.factors[factor].labels;
      const { labels = index, values = Float64Array.from(Array(levelCount(index)).keys()) } =
        known[knownNames.indexOf(attribute)];
      ofLevel = labels ? testLabels(name, labelsByLevel(labels, values), condition) : testNumbers(values, condition);
    }
    return (entry) => ofEntry?.(entry) ?? (ofLevel && levels[entry] >= 0 ? ofLevel(levels[entry]) : null);
  });
  return (entry) => tests.every((test) => test(entry));
}
