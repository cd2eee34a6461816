// Checks a named model's definition against its data before it is stored.
import { unknownDataset, type ModelDefinition } from '@crosshatch/contract';
import { columnsOf, findColumn, resolveSettings } from '@crosshatch/sampler-core/check';
import { MODELS, nextRun, type ColumnChoice, type ModelRecord } from '@crosshatch/storage';
import { blame } from '../blame.js';
import type { Context } from '../context.js';
import { checkQueueDepth } from '../jobs/submit.js';
import { acceptWebhook } from '../webhooks.js';

/** The columns that a refit depends on. */
export function columnsRead({ model, window }: Pick<ModelDefinition, 'model' | 'window'>): ColumnChoice {
  return (names) => [...new Set([...columnsOf(model, names), ...(window ? [window.column] : [])])];
}

function timeColumn(name: string, names: readonly string[]): string {
  return blame(['window', 'column'], () => findColumn(name, names, [], []));
}

/** With the same `dataset` as before, the model keeps its observations. With another it starts again from that. */
export async function defineModel(
  context: Context,
  name: string,
  definition: ModelDefinition,
): Promise<{ record: ModelRecord; isNew: boolean }> {
  const { storage, pool, settings } = context;
  const { model, sampler, schedule } = definition;
  const old = await storage.records.get(MODELS, name);
  const webhook = acceptWebhook(context, definition.webhook, old?.definition.webhook);
  resolveSettings(sampler);
  if (schedule) nextRun(schedule, new Date());
  await checkQueueDepth(context);

  const keepsRows = old?.definition.dataset === definition.dataset;
  const head = keepsRows ? old.head : await storage.datasets.get(definition.dataset);
  if (!head) throw unknownDataset(definition.dataset);
  const names = head.columns.map((column) => column.name);
  const window = definition.window && { ...definition.window, column: timeColumn(definition.window.column, names) };
  const read = columnsRead({ model, window });
  const table = await (keepsRows ? storage.models.load(name, read) : storage.datasets.load(head.id, read));
  const dateOrder = await pool.run(
    'checkModel',
    { table, model, sampler, limits: settings.fitLimits, window },
    { moveInput: true },
  );
  if (webhook) await storage.deliveries.reopen(webhook.url);
  return storage.models.define(
    name,
    { ...definition, webhook, window: window && { ...window, dateOrder } },
    keepsRows ? null : head,
  );
}
