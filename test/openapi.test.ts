import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { WAIT } from '../tools/harness/http.js';
import { MODEL, ROWS } from './support/data.js';
import { useService } from './support/modes.js';
import { LOOPBACK, startReceiver } from './support/receiver.js';

const service = useService('embedded', LOOPBACK);

test('real answers fit openapi.yaml', async () => {
  const { paths, components } = parse(readFileSync(new URL('../openapi.yaml', import.meta.url), 'utf8'));
  const ajv = new Ajv({ strict: false, validateFormats: false });
  const unchecked = new Set(
    Object.values(paths).flatMap((methods) =>
      Object.values(methods)
        .filter(({ responses }) => JSON.stringify(responses).includes('"application/json"'))
        .map(({ operationId }) => operationId),
    ),
  );
  async function call(method, template, values = {}, body, headers = WAIT) {
    const [route, query = ''] = template.split(/(?=\?)/);
    const answer = await service.http.send(
      method,
      route.replace(/\{(\w+)\}/g, (_, name) => values[name]) + query,
      body,
      { accept: 'application/json', ...headers },
    );
    const { responses, operationId } = paths[route][method.toLowerCase()];
    const { schema } = (responses[answer.status] ?? responses['4XX']).content[
      answer.headers.get('content-type').split(';')[0]
    ];
    expect(ajv.validate({ ...schema, components }, answer.body) || [template, ajv.errors]).toBe(true);
    if (answer.status < 400) unchecked.delete(operationId);
    return answer.body;
  }

  const webhook = { url: (await startReceiver()).url };
  const { id: dataset } = await call('POST', '/v1/datasets', {}, ROWS);
  const { id } = await call('POST', '/v1/fits', {}, { dataset, model: MODEL, webhook });
  const name = (
    await call(
      'PUT',
      '/v1/models/{name}',
      { name: 'm' },
      { dataset, model: MODEL, webhook, schedule: { cron: '0 2 1 1 *' } },
    )
  ).name;
  await call('POST', '/v1/models/{name}/observations', { name }, ROWS);
  await call('POST', '/v1/models/{name}/refits', { name });
  await call('PUT', '/v1/models/{name}/current', { name }, { version: 1 });
  await call('POST', '/v1/fits', {}, { dataset, model: {} });
  const { id: analysis } = await call('POST', '/v1/mixing-analyses', {}, { dataset, model: MODEL });
  const { id: validation } = await call('POST', '/v1/cross-validations', {}, { fits: [id] });
  await call('POST', '/v1/cross-validations/{id}/cancel', { id: validation });
  const { id: batch } = await call('POST', '/v1/batch-rankings', {}, { fit: id, for: 'user', factor: 'item' });
  await call('POST', '/v1/batch-rankings/{id}/cancel', { id: batch });
  const { id: endless } = await call(
    'POST',
    '/v1/fits',
    {},
    { dataset, model: MODEL, sampler: { warmup: 2_000_000 } },
    {},
  );
  await call('POST', '/v1/fits/{id}/cancel', { id: endless });
  await call('POST', '/v1/mixing-analyses/{id}/cancel', { id: analysis });
  const tastes = {
    dataset,
    model: { formula: 'y ~ latent(user, item, rank = 1)' },
    sampler: { seed: 1, warmup: 5, draws: 10 },
    promotion: { requireConverged: false },
  };
  const { currentFit } = await call('PUT', '/v1/models/{name}', { name: 'tastes' }, tastes);
  for (const route of ['/v1/fits/{id}/similar', '/v1/models/{name}/similar'])
    await call('POST', route, { id: currentFit, name: 'tastes' }, { factor: 'item', level: ROWS[0].item });
  const queries = {
    predictions: { rows: ROWS },
    rankings: { factor: 'item' },
    comparisons: { factor: 'item', levels: [1, 2] },
    evaluations: { dataset },
    means: { set: { item: [] }, contrast: 'baseline' },
  };
  for (const [route, { get, post }] of Object.entries(paths)) {
    const values = {
      id:
        { datasets: dataset, 'mixing-analyses': analysis, 'cross-validations': validation, 'batch-rankings': batch }[
          route.split('/')[2]
        ] ?? id,
      name,
      factor: 'item',
    };
    if (unchecked.has(get?.operationId))
      await call('GET', route + (route.includes('effects') ? '?ranks=true' : ''), values);
    if (post && queries[route.split('/').at(-1)]) await call('POST', route, values, queries[route.split('/').at(-1)]);
  }
  // Those jobs had ended, so their cancels were checked as problems.
  expect([...unchecked]).toEqual(['cancelMixingAnalysis', 'cancelCrossValidation', 'cancelBatchRanking']);
});
