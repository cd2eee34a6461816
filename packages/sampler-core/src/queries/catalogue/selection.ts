// What a ranking chooses among, once its catalogue and its filter have been applied.
import { indices } from '../../math/buckets.js';
import { ModelError, type Warning } from '../../messages/errors.js';
import { counted, suggest } from '../../messages/text.js';
import { columnsOfCovariate } from '../../model/covariates/encoding.js';
import type { Cell, Table } from '../../model/table.js';
import { matchColumn } from '../../spelling/names.js';
import { attributesOf, labelInColumns, levelsInColumns, type LevelAttribute } from '../attributes.js';
import { resolveCandidate, type Candidate } from '../candidates.js';
import { restrictionsOf } from '../context.js';
import type { JointDraws } from '../joint-draws.js';
import { findLevel, levelCount, levelKey } from '../label-index.js';
import { findFactor } from '../names.js';
import { leavesOut, tableFromRows, type Row } from '../rows-table.js';
import { passing, type Filter } from './filter.js';

export interface SelectionQuery {
  factor: string;
  context: Row;
  candidates?: readonly Candidate[];
  filter?: Filter;
}

export interface Selection {
  /** The fit's levels are ranked as the fit knows them, which is quick, but for these. Null if none is. */
  leftOut: number[] | null;
  /** These are ranked as rows of their own. Null if there is no such list. */
  candidates: readonly Candidate[] | null;
  /** Where they came from, for messages, if that is not the request's list as it stands. */
  origin?: { field: 'catalogue' | 'candidates'; places: number[] };
  warnings: Warning[];
}

/** A dataset, and the columns that the request needs it to have. */
export interface CatalogueNeed {
  id: string;
  columns: string[];
}

export function catalogueNeed(
  fit: JointDraws,
  { factor, catalogue, filter = {} }: Pick<SelectionQuery, 'factor' | 'filter'> & { catalogue?: string },
): CatalogueNeed | undefined {
  if (catalogue === undefined) return undefined;
  return { id: catalogue, columns: [...fit.encoding.factors[findFactor(fit, factor)].columns, ...Object.keys(filter)] };
}

/** Those to load. If the request names one that it lacks, all are, so that a message can suggest another. */
export function catalogueColumns(fit: JointDraws, named: readonly string[], columnNames: readonly string[]): string[] {
  if (named.some((name) => matchColumn(name, columnNames) === undefined)) return [...columnNames];
  return [...new Set([...named, ...fit.columns.all].flatMap((name) => matchColumn(name, columnNames) ?? []))];
}

function nothingLeft(count: number): Warning[] {
  const message = 'Nothing passes the filter, so there is nothing to rank. Check its labels and its range.';
  return count > 0 ? [] : [{ code: 'empty_filter', message }];
}

/** One of the model's columns in a catalogue: each row's cell, and whether the fit has the same for a level. */
function readColumn(
  fit: JointDraws,
  { table, name }: { table: Table; name: string },
  column: string,
  attribute: LevelAttribute | undefined,
): { column: string; cell(row: number): Cell; agrees(row: number, level: number): boolean } {
  const isNumeric = attribute
    ? !attribute.labels
    : table.holdsNumbers(name) &&
      fit.encoding.covariates.some((own) => !own.labels && columnsOfCovariate(own).includes(column));
  if (isNumeric) {
    const values = table.numbers(name);
    return {
      column,
      cell: (row) => (Number.isNaN(values[row]) ? null : values[row]),
      agrees: (row, level) => values[row] === attribute?.values[level],
    };
  }
  const cells = table.labels(name);
  const values = attribute?.labels && levelsInColumns(attribute.labels, [cells]);
  return {
    column,
    cell: (row) => (cells.codes[row] < 0 ? null : cells.labels[cells.codes[row]]),
    agrees: (row, level) => Boolean(values) && values?.[row] === attribute?.values[level],
  };
}

function fromCatalogue(fit: JointDraws, factor: number, { context, filter }: SelectionQuery, table: Table): Selection {
  const [{ labels }, { columns }] = [fit.factors[factor], fit.encoding.factors[factor]];
  const keys = columns.map((column) => {
    const name = matchColumn(column, table.columnNames);
    if (name !== undefined) return table.labels(name);
    const message = `The catalogue has no column "${column}", which names what is ranked. ${suggest(column, table.columnNames)}`;
    throw new ModelError('unknown_column', message, ['catalogue']);
  });
  const levels = levelsInColumns(labels, keys);
  const within = restrictionsOf(fit, factor, context).map(({ column, label }) => [column, [label]] as const);
  const tests = [filter ?? {}, Object.fromEntries(within)].map((own) => passing(fit, factor, own, levels, table));
  const described = fit.columns.all.flatMap((column) => {
    const name = matchColumn(column, table.columnNames);
    const isTaken = columns.includes(column) || fit.columns.response.includes(column) || !leavesOut(context, column);
    const attribute = attributesOf(fit, factor).find((own) => own.column === column);
    return name === undefined || isTaken ? [] : [readColumn(fit, { table, name }, column, attribute)];
  });

  const isPlain = new Uint8Array(levelCount(labels));
  const [candidates, places, taken] = [[] as Row[], [] as number[], new Set<number | string>()];
  let unnamed = 0;
  levels.forEach((level, row) => {
    const label = level < 0 ? labelInColumns(keys, row) : '';
    if (label === null) return void unnamed++;
    if (!tests.every((test) => test(row)) || taken.size === taken.add(level < 0 ? levelKey(label) : level).size) return;
    const given = described.filter((own) => own.cell(row) !== null);
    if (level >= 0 && given.every((own) => own.agrees(row, level))) return void (isPlain[level] = 1);
    const cells = [
      ...given.map((own) => [own.column, own.cell(row)] as const),
      ...keys.map((own, part) => [columns[part], own.labels[own.codes[row]]] as const),
    ];
    candidates.push(Object.fromEntries(cells));
    places.push(row);
  });
  const message = `Left out ${counted(unnamed, 'row')} of the catalogue with no value in "${columns.join('" or "')}".`;
  return {
    leftOut: isPlain.includes(1) ? [...isPlain.keys()].filter((level) => !isPlain[level]) : null,
    candidates: candidates.length > 0 ? candidates : null,
    origin: { field: 'catalogue', places },
    warnings: [...(unnamed ? [{ code: 'rows_dropped', message }] : []), ...(filter ? nothingLeft(taken.size) : [])],
  };
}

function filterCandidates(fit: JointDraws, factor: number, query: Required<SelectionQuery>): Selection {
  const { candidates, context, filter } = query;
  const { columns } = fit.encoding.factors[factor];
  const resolved = candidates.map((candidate, index) => resolveCandidate(candidate, index, columns, context));
  const rows = resolved.map(({ row }) => row);
  const columnNames = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const levels = resolved.map(({ label }) => findLevel(fit.factors[factor].labels, label));
  const table = { ...tableFromRows(rows), columnNames, holdsNumbers: () => false };
  const places = [...rows.keys()].filter(passing(fit, factor, filter, levels, table));
  return {
    leftOut: null,
    candidates: places.map((place) => candidates[place]),
    origin: { field: 'candidates', places },
    warnings: nothingLeft(places.length),
  };
}

export function select(fit: JointDraws, query: SelectionQuery, catalogue: Table | null): Selection {
  const factor = findFactor(fit, query.factor);
  const { candidates, filter } = query;
  if (catalogue && candidates)
    throw new ModelError('invalid_request', 'Give "catalogue" or "candidates", and not both.', ['catalogue']);
  if (catalogue) return fromCatalogue(fit, factor, query, catalogue);
  if (!filter) return { leftOut: candidates ? null : [], candidates: candidates ?? null, warnings: [] };
  if (candidates?.length) return filterCandidates(fit, factor, { ...query, candidates, filter });
  if (candidates) return { leftOut: null, candidates, warnings: [] };
  const levels = indices(levelCount(fit.factors[factor].labels));
  const passes = passing(fit, factor, filter, levels, null);
  const leftOut = [...levels].filter((level) => !passes(level));
  return { leftOut, candidates: null, warnings: nothingLeft(levels.length - leftOut.length) };
}
