// Adds rows to a named model, once they are known not to spoil its later refits.
import type { FileOptions, Observations } from '@crosshatch/contract';
import { appended, earlierRequest, findModel } from '@crosshatch/storage';
import type { FastifyRequest } from 'fastify';
import type { Context } from '../context.js';
import { idempotencyOf } from '../idempotency.js';
import { withScratch } from '../uploads/scratch.js';
import { readOptions } from '../uploads/options.js';
import { spoolUpload } from '../uploads/spool.js';
import { commitStaged, loadStaged, stageFile } from '../uploads/stage.js';
import { columnsRead } from './define.js';
import { newUnits, rehearseRefit } from './rehearse.js';

export async function addObservations(
  context: Context,
  request: FastifyRequest,
  name: string,
  options: FileOptions,
): Promise<Observations> {
  const { storage, pool, settings } = context;
  const record = await findModel(storage.records, name);
  const { id, head, currentFit } = record;
  const { model, window } = record.definition;
  return withScratch(async (directory) => {
    const { path, hash } = await spoolUpload(request, directory, settings.upload.maxBytes);
    const idempotency = idempotencyOf(request, hash, id);
    const earlier = await storage.records.transact((transaction) => earlierRequest(transaction, idempotency));
    if (earlier) return earlier.answer as Observations;

    const staged = await stageFile(context, directory, path, readOptions(options, head));
    appended(head, staged.dataset);
    const table = await loadStaged(staged, columnsRead({ model, window }));
    const numericColumns = head.columns.filter(({ type }) => type === 'number').map((column) => column.name);
    const current = currentFit === null ? null : (await storage.jobs.get('fit', currentFit))?.job;
    const success = current?.result?.model.success;
    const seen = current?.result && JSON.stringify(current.model) === JSON.stringify(model) ? current.result : null;
    const { novelties, units } = await pool.run(
      'checkAddedRows',
      {
        table,
        model: model.family === 'bernoulli' && success !== '1' ? { success, ...model } : model,
        numericColumns,
        window,
        seen: seen && { inputs: seen.inputs, model: seen.model },
      },
      { moveInput: true },
    );
    await rehearseRefit(context, record, staged, [...novelties, ...(await newUnits(context, record, units))]);
    return commitStaged(context, staged, (transaction) =>
      storage.models.append(transaction, name, staged, idempotency),
    );
  });
}
