// Tries a model on its rows together with new ones, so that no observation that is accepted can stop its refits.
import { createHash } from 'node:crypto';
import { invalid, problemOf, type Problem } from '@crosshatch/contract';
import type { LoadedTable, ModelRecord } from '@crosshatch/storage';
import type { Context } from '../context.js';
import { loadStaged, type Staged } from '../uploads/stage.js';
import { columnsRead } from './define.js';

function joined(earlier: LoadedTable, added: LoadedTable): LoadedTable {
  const columns = earlier.columns.map(({ name, segments }) => ({
    name,
    segments: [...segments, ...(added.columns.find((column) => column.name === name)?.segments ?? [])],
  }));
  return { rows: earlier.rows + added.rows, columnNames: earlier.columnNames, columns };
}

/** Resolves with the reason why the model cannot be fitted to this table, if there is one. */
async function faultOf(
  { pool, settings }: Context,
  { definition }: ModelRecord,
  table: LoadedTable,
): Promise<Problem | null> {
  const { model, sampler } = definition;
  try {
    await pool.run(
      'checkModel',
      { table, model, sampler, limits: settings.fitLimits, window: null },
      { moveInput: true },
    );
    return null;
  } catch (error) {
    const problem = problemOf(error);
    if (!problem) throw error;
    return problem;
  }
}

async function rehearse(context: Context, record: ModelRecord, staged: Staged): Promise<true> {
  const read = columnsRead({ model: record.definition.model, window: null });
  const earlier = (): Promise<LoadedTable> => context.storage.models.load(record.name, read);
  const fault = await faultOf(context, record, joined(await earlier(), await loadStaged(staged, read)));
  // Where the earlier rows already fail, these are not to blame, and may be the cure.
  if (!fault || (await faultOf(context, record, await earlier()))) return true;
  throw invalid(fault.code, `With these rows the model could no longer be fitted, so none was added. ${fault.detail}`);
}

/** Of the units of added rows, those that the model's rows lack. A process reads a column once for this. */
export async function newUnits(
  { cache, pool, storage }: Context,
  { id, name, definition }: ModelRecord,
  added: readonly [column: string, unit: string][],
): Promise<string[]> {
  const novelties = [];
  for (const [column, unit] of added) {
    const known = await cache.get(
      `${id}/units/${definition.dataset}/${column}`,
      async () => pool.run('unitsIn', await storage.models.load(name, () => [column]), { moveInput: true }),
      () => 0,
    );
    if (!known.includes(unit)) novelties.push(JSON.stringify({ column, unit }));
  }
  return novelties;
}

/** It reads all of the model's rows, so a process does it once for the same novelties. */
export async function rehearseRefit(
  context: Context,
  record: ModelRecord,
  staged: Staged,
  novelties: readonly string[],
): Promise<void> {
  if (novelties.length === 0) return;
  const { dataset, model } = record.definition;
  const digest = createHash('sha256')
    .update(JSON.stringify([dataset, model, novelties]))
    .digest('base64');
  await context.cache.get(
    `${record.id}/rehearsed/${digest}`,
    () => rehearse(context, record, staged),
    () => 0,
  );
}
