import { analyseMixing, tableFromColumns } from '@crosshatch/sampler-core';
import { expect, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { COLUMNS, MODEL } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

inEachMode((mode) => {
  const service = useService(mode);

  test("a mixing analysis is a job like a fit, with the library's result", async () => {
    const { status, headers, body } = await service.http.post('/v1/mixing-analyses', { data: COLUMNS, model: MODEL });
    expect(status).toBe(202);
    const { body: ended } = await service.http.get(headers.get('location'), WAIT);
    expect(ended.result).toEqual(analyseMixing(tableFromColumns(COLUMNS), MODEL));
    expect((await service.http.get('/v1/mixing-analyses')).body.items).toEqual([ended]);
    expectProblem(await service.http.get(`/v1/fits/${body.id}`), 404, 'not_found');
    expect((await service.http.send('DELETE', headers.get('location'))).status).toBe(204);
  });

  test('priors that are not constant and other families are refused at submission', async () => {
    for (const change of [{ priors: { sd: 'flat' } }, { family: 'poisson' }]) {
      expectProblem(
        await service.http.post('/v1/mixing-analyses', { data: COLUMNS, model: { ...MODEL, ...change } }),
        422,
        'unsupported_mixing_model',
      );
    }
  });
});
