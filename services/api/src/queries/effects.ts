// The table of a factor's effects: one row for each level and coefficient.
import { invalid, type Effect, type EffectSortKey, type EffectsQuery, type Warning } from '@crosshatch/contract';
import {
  labelOf,
  levelsNamed,
  listed,
  parentsOf,
  partialEffects,
  suggest,
  transformedEffects,
  type LabelIndex,
  type RankIntervals,
} from '@crosshatch/sampler-core/ask';
import type { Context } from '../context.js';
import { numberInCursor } from '../cursor.js';
import { cached, loadJointDraws, loadLabels, loadNesting, loadSummaries, sourceOf, type OpenFit } from './open-fit.js';

type Columns = Awaited<ReturnType<typeof loadSummaries>>;

export const EFFECT_FIELDS = ['level', 'coefficient', 'count', 'mean', 'sd', 'q5', 'q95', 'essBulk', 'rhat'] as const;
export const RANK_FIELDS = ['rankQ5', 'rankMedian', 'rankQ95'] as const;

export interface EffectSelection {
  effects: Iterable<Effect>;
  nextCursor: string | null;
  warnings: Warning[];
}

/** Row r is coefficient r mod C of level ⌊r/C⌋, and levels are stored in the order of their labels. */
function sortKeys(
  columns: readonly Columns[],
  sort: EffectsQuery['sort'],
  rows: ArrayLike<number> | number,
): Float64Array {
  const [key, sign] = sort.startsWith('-') ? [sort.slice(1) as EffectSortKey, -1] : [sort as EffectSortKey, 1];
  const keys = new Float64Array(typeof rows === 'number' ? rows : rows.length);
  for (let index = 0; index < keys.length; index++) {
    const row = typeof rows === 'number' ? index : (rows[index] as number);
    const level = Math.floor(row / columns.length);
    const value = key === 'level' ? level : (columns[row % columns.length]?.[key][level] ?? NaN);
    keys[index] = Number.isNaN(value) ? Infinity : sign * value;
  }
  return keys;
}

function chooseCoefficients(names: readonly string[], wanted: string | undefined): number[] {
  const chosen = [...names.keys()].filter((index) => wanted === undefined || names[index] === wanted);
  if (chosen.length) return chosen;
  throw invalid(
    'unknown_coefficient',
    `The factor has no coefficient "${wanted}". ${suggest(wanted ?? '', names)}`,
    'coefficient',
  );
}

async function orderedRows(
  context: Context,
  fit: OpenFit,
  term: number,
  labels: LabelIndex,
  columns: readonly Columns[],
  query: EffectsQuery,
): Promise<Int32Array> {
  const { pool } = context;
  const { sort, level, search, coefficient = '' } = query;
  const searched = async (rows: Int32Array): Promise<Int32Array> =>
    search ? pool.run('searchLabels', { labels, rows, rowsPerLevel: columns.length, search }) : rows;
  if (level === undefined) {
    const count = columns.length * (columns[0]?.count.length ?? 0);
    const list = `${term}/order/${sort}/${Boolean(query.total)}/${JSON.stringify(coefficient)}`;
    const all = (): Promise<Int32Array> =>
      cached(context, fit, list, () => pool.run('order', sortKeys(columns, sort, count), { moveInput: true }));
    return search ? cached(context, fit, `${list}/${search}`, async () => searched(await all())) : all();
  }
  const levels = levelsNamed(labels, [level].flat());
  const named = levels.flatMap((found) => columns.map((_, index) => found * columns.length + index));
  return searched((await pool.run('order', sortKeys(columns, sort, named))).map((index) => named[index] as number));
}

function loadRanks(
  context: Context,
  fit: OpenFit,
  factor: number,
  coefficient: number,
  isTotal: boolean,
): Promise<RankIntervals> {
  return cached(context, fit, `${factor}/${coefficient}/ranks/${isTotal}`, async () =>
    context.pool.run('rankIntervals', { draws: await loadJointDraws(context, fit), factor, coefficient, isTotal }),
  );
}

/** The sampler's diagnostics are of the parts, and say nothing of their sum. */
function loadTotals(context: Context, fit: OpenFit, factor: number, coefficient: number): Promise<Columns> {
  return cached(context, fit, `${factor}/${coefficient}/totals`, async () => ({
    ...(await context.pool.run('totalEffects', { draws: await loadJointDraws(context, fit), factor, coefficient })),
    count: await fit.stored.counts(factor),
    essBulk: new Float64Array(),
    rhat: new Float64Array(),
  }));
}

function unknownLevels(labels: LabelIndex, { level = [] }: EffectsQuery): Warning[] {
  const unknown = [level].flat().filter((label) => levelsNamed(labels, [label]).length === 0);
  if (unknown.length === 0) return [];
  const message = `The fit has no level ${listed(unknown.map((label) => `"${label}"`))}. Look for one with "search".`;
  return [{ code: 'unknown_level', message }];
}

export async function selectEffects(
  context: Context,
  fit: OpenFit,
  term: number,
  query: EffectsQuery & { limit: number },
): Promise<EffectSelection> {
  const names = (fit.stored.layout.coefficients[term] ?? []).map(({ name }) => name);
  const coefficients = chooseCoefficients(names, query.coefficient);
  const start = numberInCursor(query.cursor) ?? 0;
  const labels = await loadLabels(context, fit, term);
  const nesting = await loadNesting(context, fit);
  const isTotal = query.total === true && parentsOf(nesting, term).length > 0;
  const load = isTotal ? loadTotals : loadSummaries;
  const columns = await Promise.all(coefficients.map((coefficient) => load(context, fit, term, coefficient)));
  const ranks = query.ranks
    ? await Promise.all(coefficients.map((coefficient) => loadRanks(context, fit, term, coefficient, isTotal)))
    : [];
  const rows = await orderedRows(context, fit, term, labels, columns, query);

  const end = Math.min(rows.length, start + query.limit);
  function* effects(): Generator<Effect> {
    for (const row of rows.subarray(start, end)) {
      const [level, index] = [Math.floor(row / columns.length), row % columns.length];
      const cell = (name: keyof Columns): number => columns[index]?.[name][level] ?? NaN;
      const diagnostic = (name: keyof Columns): number | null => (Number.isFinite(cell(name)) ? cell(name) : null);
      yield {
        level: labelOf(labels, level),
        coefficient: names[coefficients[index] ?? 0] ?? '',
        count: cell('count'),
        mean: cell('mean'),
        sd: cell('sd'),
        q5: cell('q5'),
        q95: cell('q95'),
        essBulk: diagnostic('essBulk'),
        rhat: diagnostic('rhat'),
        rankQ5: ranks[index]?.rankQ5[level],
        rankMedian: ranks[index]?.rankMedian[level],
        rankQ95: ranks[index]?.rankQ95[level],
      };
    }
  }
  const warnings = [
    ...sourceOf(fit).warnings,
    ...partialEffects(nesting, term, isTotal),
    ...unknownLevels(labels, query),
    ...(await cached(context, fit, 'scale', () => Promise.resolve(transformedEffects(fit.result.model)))),
  ];
  return { effects: effects(), nextCursor: end < rows.length ? String(end) : null, warnings };
}
