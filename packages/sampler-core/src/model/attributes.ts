// What a fit remembers of its rows for later questions: the columns that a level determines, and the covariates' ranges.
import type { LabelColumn } from '../columns/column.js';
import { valuesAt } from '../columns/exclusions.js';
import { indices } from '../math/buckets.js';
import { countByCode } from '../math/coded.js';
import { leavesOf } from './covariates/computation.js';
import { computationOf, type Encoding } from './covariates/encoding.js';
import { interactionParts, observedLevels, valuesByLevel, type Factor } from './factor.js';
import type { Frame } from './frame.js';

/** A column that has one value in all the rows of a level. One that is read both as labels and as numbers has two. */
export interface Attribute<Labels = string[]> {
  column: string;
  /** Null for numbers. */
  labels: Labels | null;
  /** By level: the number, or the index of the label. NaN for the odd level that lies in several of another grouping. */
  values: Float64Array;
}

/** Levels that have attributes: those of a factor, or the labels of a column that is only part of an interaction. */
export interface Key {
  columns: string[];
  /** The index of the factor, or the column's labels. */
  levels: number | string[];
  attributes: Attribute[];
}

export interface Attributes {
  keys: Key[];
  /** The least and greatest value of each numeric covariate. */
  ranges: ([number, number] | null)[];
}

/** A grouping is still nested in another if this share of its levels with several rows have moved, as classes do. */
const MOVED_SHARE = 0.05;

function rangeOf(values: ArrayLike<number>): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > greatest) greatest = values[row];
  }
  return [least, greatest];
}

/** `groupings` are the single columns that the factors are made of. */
function findKeys(
  encoding: Encoding,
  factors: readonly Factor[],
  groupings: readonly Factor[],
  covariatesOf: (key: Factor) => Attribute[],
): Key[] {
  const isAlone = ({ name }: Factor): boolean =>
    encoding.factors.some(({ columns }) => columns.length === 1 && columns[0] === name);
  const candidates = [
    ...factors.map((key, index) => ({ key, columns: encoding.factors[index].columns, levels: index })),
    ...groupings.filter((key) => !isAlone(key)).map((key) => ({ key, columns: [key.name], levels: key.labels })),
  ];
  return candidates.flatMap(({ key, columns, levels }): Key[] => {
    const nesting = groupings.flatMap(({ name: column, labels, codes }) => {
      const isItself = columns.length === 1 && columns[0] === column;
      const values = isItself ? null : valuesByLevel(key, codes, MOVED_SHARE);
      return values ? [{ column, labels, values }] : [];
    });
    const attributes: Attribute[] = nesting;
    for (const attribute of covariatesOf(key)) {
      const isKnown = ({ column, labels }: Attribute): boolean =>
        column === attribute.column && !labels === !attribute.labels;
      if (!columns.includes(attribute.column) && !attributes.some(isKnown)) attributes.push(attribute);
    }
    return attributes.length ? [{ columns, levels, attributes }] : [];
  });
}

/** The cells themselves are kept, so that a question's rows go through the formula as the fit's own did. */
function covariateAttributes({ encoding, covariateValues, table, tableRows }: Frame, key: Factor): Attribute[] {
  const leaves = encoding.covariates.flatMap((covariate, index) => {
    const own = leavesOf(computationOf(covariate).root);
    // A covariate of one column that varies within a level shows that the column does, without reading it again.
    return own.length === 1 && !valuesByLevel(key, covariateValues[index]) ? [] : own;
  });
  const isNumeric = ({ step }: (typeof leaves)[number]): boolean => step === 'numbers';
  const distinct = new Map(leaves.map((leaf) => [`${isNumeric(leaf)} ${leaf.column}`, leaf]));
  return [...distinct.values()].flatMap((leaf): Attribute[] => {
    const { column } = leaf;
    const cells = isNumeric(leaf) ? null : table.labels(column);
    // is.na() and ifelse() let a row be used without a value.
    const numbers = cells ? null : valuesAt(table.numbers(column), tableRows);
    if (numbers ? numbers.includes(NaN) : tableRows.some((row) => cells?.codes[row] === -1)) return [];
    const levels = cells && observedLevels(column, cells, tableRows);
    const values = valuesByLevel(key, levels?.codes ?? numbers ?? []);
    return values ? [{ column, labels: levels && levels.labels, values }] : [];
  });
}

export function findAttributes(frame: Frame): Attributes {
  const { encoding, factors, groupings, covariateValues } = frame;
  return {
    keys: findKeys(encoding, factors, groupings, (key) => covariateAttributes(frame, key)),
    ranges: encoding.covariates.map(({ labels }, index) => (labels ? null : rangeOf(covariateValues[index]))),
  };
}

function partOf({ labels, codes }: Factor, part: number, parts: number): LabelColumn {
  const own = labels.map((label) => interactionParts(label, parts)?.[part] ?? '');
  const codeOf = new Map([...new Set(own)].map((label, code) => [label, code]));
  const codeOfLevel = own.map((label) => codeOf.get(label) ?? 0);
  return { labels: [...codeOf.keys()], codes: codes.map((level) => codeOfLevel[level]) };
}

/** For a fit that was stored without attributes: the nesting of its factors, which the levels of its rows still show. */
export function recoverNesting(
  encoding: Encoding,
  levels: readonly { labels: string[]; codes: ArrayLike<number> }[],
): Attributes {
  const factorOf = (name: string, { labels, codes }: LabelColumn): Factor => ({
    name,
    labels: [...labels],
    codes,
    counts: countByCode(codes, labels.length),
  });
  // The rows of a lone factor were not stored, and one row for each level says as much.
  const factors = levels.map(({ labels, codes }, index) =>
    factorOf(encoding.factors[index].name, {
      labels,
      codes: codes.length ? Int32Array.from(codes) : indices(labels.length),
    }),
  );
  const groupings = new Map<string, Factor>();
  encoding.factors.forEach(({ columns }, index) =>
    columns.forEach((name, part) => {
      if (groupings.has(name) && columns.length > 1) return;
      groupings.set(
        name,
        factorOf(name, columns.length > 1 ? partOf(factors[index], part, columns.length) : factors[index]),
      );
    }),
  );
  return { keys: findKeys(encoding, factors, [...groupings.values()], () => []), ranges: [] };
}
