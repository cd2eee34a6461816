// The table of a factor's effects: one row for each level and coefficient.
import { invalid, type Effect, type EffectSortKey, type EffectsQuery } from '@crosshatch/contract';
import type { EffectColumns } from '@crosshatch/storage';
import type { Context } from '../context.js';
import { levelIndex, type OpenFit } from './open-fit.js';

type Columns = EffectColumns & { count: Float64Array };

export const EFFECT_FIELDS = ['level', 'coefficient', 'count', 'mean', 'sd', 'q5', 'q95', 'essBulk', 'rhat'] as const;

export interface EffectSelection {
  effects: Iterable<Effect>;
  nextCursor: string | null;
}

function loadColumns({ cache }: Context, { stored }: OpenFit, term: number, coefficient: number): Promise<Columns> {
  return cache.get(`${stored.group}/${term}/${coefficient}/summaries`, async () => {
    const [summaries, count] = await Promise.all([stored.summaries(term, coefficient), stored.counts(term)]);
    const value = { ...summaries, count };
    return { value, bytes: Object.keys(value).length * count.byteLength };
  });
}

/** Row r is coefficient r mod C of level ⌊r/C⌋, and levels are stored in the order of their labels. */
function sortedRows(
  context: Context,
  fit: OpenFit,
  term: number,
  columns: readonly Columns[],
  sort: EffectsQuery['sort'],
): Promise<Int32Array> {
  return context.cache.get(`${fit.stored.group}/${term}/order/${sort}`, async () => {
    const isDescending = sort.startsWith('-');
    const key = sort.slice(Number(isDescending)) as EffectSortKey;
    const values = new Float64Array(columns.length * (columns[0]?.count.length ?? 0));
    columns.forEach((table, coefficient) => {
      (key === 'level' ? table.count : table[key]).forEach(
        (value, level) => (values[level * columns.length + coefficient] = key === 'level' ? level : value),
      );
    });
    const value = await context.pool.run('order', { values, isDescending }, { moveInput: true });
    return { value, bytes: value.byteLength };
  });
}

function parseCursor(cursor = '0'): number {
  if (/^\d{1,10}$/.test(cursor)) return Number(cursor);
  throw invalid('invalid_request', 'The cursor is not one that this list gave out.', 'cursor');
}

export async function selectEffects(
  context: Context,
  fit: OpenFit,
  term: number,
  query: EffectsQuery & { limit: number },
): Promise<EffectSelection> {
  const coefficients = fit.stored.layout.coefficients[term] ?? [];
  const { labels, levelOf } = await levelIndex(context, fit, term);
  const columns = await Promise.all(coefficients.map((_, coefficient) => loadColumns(context, fit, term, coefficient)));
  let rows = await sortedRows(context, fit, term, columns, query.sort);
  if (query.level !== undefined) {
    const isWanted = new Uint8Array(labels.length);
    for (const label of [query.level].flat()) isWanted[levelOf.get(label.trim().normalize()) ?? -1] = 1;
    rows = rows.filter((row) => isWanted[Math.floor(row / columns.length)]);
  }

  const start = parseCursor(query.cursor);
  const end = Math.min(rows.length, start + query.limit);
  function* effects(): Generator<Effect> {
    for (const row of rows.subarray(start, end)) {
      const [level, coefficient] = [Math.floor(row / columns.length), row % columns.length];
      const cell = (name: keyof Columns): number => columns[coefficient]?.[name][level] ?? NaN;
      const diagnostic = (name: keyof Columns): number | null => (Number.isFinite(cell(name)) ? cell(name) : null);
      yield {
        level: labels[level] ?? '',
        coefficient: coefficients[coefficient]?.name ?? '',
        count: cell('count'),
        mean: cell('mean'),
        sd: cell('sd'),
        q5: cell('q5'),
        q95: cell('q95'),
        essBulk: diagnostic('essBulk'),
        rhat: diagnostic('rhat'),
      };
    }
  }
  return { effects: effects(), nextCursor: end < rows.length ? String(end) : null };
}
