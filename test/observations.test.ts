import { openStorage } from '@crosshatch/storage';
import { expect, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { locationOf } from '../tools/harness/service.js';
import { MODEL, numbersOf, ROWS } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';

inEachMode((mode) => {
  const service = useService(mode);

  test('rows sent one by one end up in few parts, and give the numbers of one batch', async () => {
    const { http } = service;
    const { id: dataset } = await http.upload(ROWS.slice(0, 300));
    const added = ROWS.slice(300);
    const results = [];
    for (const [name, requests] of Object.entries({ batch: [added], singly: added.map((row) => [row]) })) {
      await http.put(`/v1/models/${name}`, { dataset, model: MODEL, sampler: { seed: 1 } }, WAIT);
      for (const rows of requests) await http.post(`/v1/models/${name}/observations`, rows);
      results.push((await http.post(`/v1/models/${name}/refits`, undefined, WAIT)).body.result);
    }
    expect(results[1].rowsUsed).toBe(400);
    expect(numbersOf(results[1])).toEqual(numbersOf(results[0]));

    await Promise.all(service.processes.map((running) => running.stop('SIGKILL')));
    const storage = await openStorage(locationOf(service.environment), () => undefined);
    const parts = await storage.records.count('datasetParts').finally(() => storage.close());
    expect(parts).toBeLessThan(40);
  });
});
