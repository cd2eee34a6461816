// Adjusted means, effect curves and poststratification: the expected response, averaged over rows within each draw.
import { familyNamed, meanCurve } from '../../families/index.js';
import { distinctRows, type DistinctRows } from '../../math/distinct.js';
import { ModelError, type Warning } from '../../messages/errors.js';
import { counted, grouped, listed } from '../../messages/text.js';
import { findColumn } from '../../model/columns.js';
import type { Table } from '../../model/table.js';
import { matchColumn } from '../../spelling/names.js';
import { isLopsided, skewedMean, transformedResponse } from '../cautions.js';
import { readOwnRows } from '../design/own-rows.js';
import { columnsOfDesign } from '../design/row-design.js';
import type { JointDraws } from '../joint-draws.js';
import { findGroups } from '../names.js';
import { curvedAveragers, linearAveragers } from './averagers.js';
import {
  difference,
  listPairs,
  MAX_NOISE_SHARE,
  noiseShare,
  summarise,
  type Average,
  type ContrastKind,
  type Summary,
} from './contrasts.js';
import { gatherGroups, numberGroups, readWeights, type At } from './groups.js';
import { Population } from './population.js';
import { listSettings, type Grid } from './settings.js';
import { selectRows } from './tables.js';

export interface MeansQuery {
  set: Grid;
  by: readonly string[];
  weights?: string;
  groups?: readonly string[];
  scale: 'response' | 'link';
  perTrial?: boolean;
  contrast?: ContrastKind;
  contrastWithinGroups?: boolean;
  interval: number;
}

/** Without `over`, the rows that the fit used are averaged. With it, `own` serves only for the ranges of columns. */
export type MeansTables = { over: null; own: Table; rowsUsed: number } | { over: Table; own: Table | null };

export interface Means {
  items: (Summary & { at: At })[];
  contrasts: (Summary & { first: At; second: At; probabilityPositive: number })[];
  filled: string[];
  warnings: Warning[];
}

const MAX_ITEMS = 10_000;
const FEW_KINDS = 100_000;

/** The columns of a table that a question may read. */
export function columnsForMeans(fit: JointDraws, query: MeansQuery, columnNames: readonly string[]): string[] {
  const wanted = [...fit.columns.all, ...query.by, ...(query.weights === undefined ? [] : [query.weights])];
  return [...new Set(wanted.flatMap((name) => matchColumn(name, columnNames) ?? []))];
}

function chooseRows(fit: JointDraws, tables: MeansTables): { table: Table; rowNumber: (row: number) => number } {
  const whole = selectRows(tables.over ?? tables.own, null);
  if (tables.over || tables.rowsUsed === whole.rows) return { table: whole, rowNumber: (row) => row + 1 };
  const { tableRows } = readOwnRows(fit.model, whole).frame;
  return { table: selectRows(whole, tableRows), rowNumber: (row) => tableRows[row] + 1 };
}

function checkQuery(fit: JointDraws, query: MeansQuery, { columnNames }: Table, warnings: Warning[]): void {
  const taken = new Set(Object.keys(query.set).map((name) => matchColumn(name, columnNames)));
  query.by.forEach((name, index) => {
    const field = ['by', String(index)];
    if (taken.size < taken.add(findColumn(name, columnNames, field, warnings)).size) return;
    throw new ModelError('invalid_request', `"${name}" may be given once, in either "by" or "set".`, field);
  });
  if (query.weights !== undefined) findColumn(query.weights, columnNames, ['weights'], warnings);
  if (query.perTrial && familyNamed(fit.model.family).field !== 'trials')
    throw new ModelError('invalid_request', `The ${fit.model.family} family has no trials.`, ['perTrial']);
}

/** Rows of one group with the same expected response under every setting. Null where joining them would save little. */
function alikeRows({ still, patterns }: Population, groups: DistinctRows): DistinctRows | null {
  const { design } = still.predictor;
  const sizes = new Float64Array(design.rows);
  for (let row = 0; row < design.rows; row++) sizes[row] = still.sizeOf(row);
  const limit = Math.min(design.rows, Math.max(FEW_KINDS, Math.floor(design.rows / 10)));
  return distinctRows(design.rows, [groups.kinds, patterns.kinds, sizes, ...columnsOfDesign(design)], limit);
}

function unseenWarnings({ withUnseen }: Population): Warning[] {
  if (withUnseen.size === 0) return [];
  const message = `Some rows have a level of ${listed([...withUnseen].map((name) => `"${name}"`))} that the fit has not seen. Each such label is drawn from the factor's population, and the rows with no label share one. Check their spelling.`;
  return [{ code: 'new_levels', message }];
}

export function means(fit: JointDraws, query: MeansQuery, tables: MeansTables): Means {
  const { by, interval, contrast, perTrial = false } = query;
  const warnings: Warning[] = [];
  const factors = findGroups(fit, query.groups) ?? [...fit.factors.keys()];
  const { table, rowNumber } = chooseRows(fit, tables);
  checkQuery(fit, query, table, warnings);
  const settings = listSettings(
    fit,
    query.set,
    tables.over && tables.own ? [selectRows(tables.own, null), table] : [table],
  );
  const numbered = numberGroups(table, by);
  const count = numbered.firsts.length * settings.length;
  if (count > MAX_ITEMS) {
    const message = `${counted(numbered.firsts.length, 'group')} under ${counted(settings.length, 'setting')} make ${grouped(count)} means, and the limit is ${grouped(MAX_ITEMS)}. Group by coarser columns, or ask in parts.`;
    throw new ModelError('question_too_large', message, ['by']);
  }

  const population = new Population(fit, table, factors, settings[0]);
  const weightColumn = query.weights ?? (tables.over ? undefined : fit.model.frequencies);
  let weights = weightColumn === undefined ? null : readWeights(table, weightColumn, rowNumber);
  if (perTrial && query.weights === undefined)
    weights = new Float64Array(table.rows).map((_, row) => (weights?.[row] ?? 1) * population.still.sizeOf(row));
  const isStraight = query.scale === 'link' || meanCurve(fit.model) === 'linear';
  const alike = isStraight ? null : alikeRows(population, numbered);
  const groups = gatherGroups(table, by, numbered, alike, weights, warnings);
  const runs = query.contrastWithinGroups ? groups.length : 1;
  const pairs = contrast ? listPairs(contrast, runs, (groups.length * settings.length) / runs) : [];
  const task = { fit, population, groups, settings: settings.length, perTrial };
  const averagers = isStraight ? linearAveragers(task) : curvedAveragers(task);

  const items: Means['items'] = [];
  const kept: Average[] = [];
  let [rough, skewed]: (At | undefined)[] = [];
  // The middle of a curve is known best, so it asks the most of a sample, and goes first.
  for (let step = 0; step < settings.length; step++) {
    const index = (step + (settings.length >> 1)) % settings.length;
    const moving = population.moving(settings[index]);
    averagers.forEach((averager, group) => {
      const average = averager(moving);
      const [place, at] = [group * settings.length + index, { ...groups[group].at, ...settings[index].at }];
      if (pairs.length) kept[place] = average;
      const { mean, sd } = (items[place] = { at, ...summarise(average, interval) });
      if (!Number.isFinite(mean + sd)) {
        const message = `The mean at ${JSON.stringify(at)} is too large to compute. Check the units of its covariates.`;
        throw new ModelError('out_of_range', message, ['set']);
      }
      if (noiseShare(average) > MAX_NOISE_SHARE) rough ??= at;
      if (!isStraight && isLopsided(average.draws, mean)) skewed ??= at;
    });
  }

  warnings.push(
    ...population.warnings.values(),
    ...unseenWarnings(population),
    ...transformedResponse(fit, 'These means'),
  );
  if (skewed) warnings.push(skewedMean(JSON.stringify(skewed), 'Use "median".'));
  if (rough) {
    const message = `The question is so large that some means, such as that at ${JSON.stringify(rough)}, come from too small a sample of the rows. Their intervals are wider than they should be. Ask for fewer at a time.`;
    warnings.push({ code: 'approximate', message });
  }
  const contrasts = pairs.map(([first, second]) => ({
    first: items[first].at,
    second: items[second].at,
    ...difference(kept[first], kept[second], interval),
  }));
  return { items, contrasts, filled: [...population.filled], warnings };
}
