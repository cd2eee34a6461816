// What a ranking's context means for the ranked levels: which of them lie within it, and what they bring to it.
import type { Warning } from '../messages/errors.js';
import { attributesOf, labelsByLevel, type LevelAttribute } from './attributes.js';
import type { PartialTable } from './fill.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel, levelCount } from './label-index.js';
import { cellOf, cleanLabel, leavesOut, tableFromRows, type Row } from './rows-table.js';

/** The context gives a label in a column that each ranked level has a label of its own in. */
export interface Restriction {
  column: string;
  label: string;
  admits(level: number): boolean;
}

/** A number in the context restricts nothing: it takes the place of each level's own. */
export function restrictionsOf(fit: JointDraws, factor: number, context: Row): Restriction[] {
  return attributesOf(fit, factor).flatMap(({ column, labels, values }) => {
    const label = labels && cleanLabel(cellOf(context, column));
    if (!labels || label === null) return [];
    const wanted = findLevel(labels, label);
    return { column, label, admits: (level: number) => values[level] === wanted };
  });
}

export function describeRestrictions(restrictions: readonly Restriction[]): string {
  return restrictions.map(({ column, label }) => `the ${column} "${label}"`).join(' and ');
}

export function emptyContext(name: string, restrictions: readonly Restriction[]): Warning {
  const message = `No level of "${name}" lies in ${describeRestrictions(restrictions)}, so there is nothing to rank. To rank levels as if they did, list them in "candidates", each with that value.`;
  return { code: 'empty_context', message };
}

/** The attributes that the context leaves to each level. */
export function suppliedAttributes(fit: JointDraws, factor: number, context: Row): LevelAttribute[] {
  return attributesOf(fit, factor).filter(({ column }) => leavesOut(context, column));
}

/** A row for each level of the factor, with the context and the level's attributes, but not its own label. */
export function tableOfLevels(fit: JointDraws, factor: number, context: Row): PartialTable {
  const rows = levelCount(fit.factors[factor].labels);
  const supplied = suppliedAttributes(fit, factor, context);
  const find = (name: string, isLabelled: boolean): LevelAttribute | undefined =>
    supplied.find(({ column, labels }) => column === name && isLabelled === (labels !== null));
  const common = tableFromRows([context]);
  const absent = new Set(fit.columns.all.filter((column) => leavesOut(context, column)));
  return {
    ...common,
    rows,
    leavesOut: (name) => absent.has(name),
    numbers: (name) => find(name, false)?.values.slice() ?? new Float64Array(rows).fill(common.numbers(name)[0]),
    labels(name) {
      const own = find(name, true);
      if (own?.labels) return labelsByLevel(own.labels, own.values);
      const { codes, labels } = common.labels(name);
      return { codes: new Int32Array(rows).fill(codes[0]), labels };
    },
  };
}
