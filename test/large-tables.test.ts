// From half a million rows, threads share the reading of columns, the design and the checks.
import { fit, tableFromColumns } from '@crosshatch/sampler-core';
import { beforeAll, expect, test } from 'vitest';
import { simulateColumns } from '../tools/harness/simulate.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

const WILD_ROW = 400_000;
const sampler = { seed: 1, chains: 2, warmup: 10, draws: 200 };
const columns = simulateColumns({ rows: 510_000, users: 5000, items: 2000, seed: 1 });
columns.y[WILD_ROW] = 999;
const x = columns.y.map((_, row) => (row === 7 ? null : row % 5));

inEachMode((mode) => {
  const service = useService(mode);
  let dataset;

  beforeAll(async () => {
    const lines = columns.y.map(
      (y, row) => `${columns.user[row]},${columns.item[row]},${y},${x[row] ?? ''},${row === 9 ? 'z' : 1}`,
    );
    dataset = (await service.http.upload(`user,item,y,x,faulty\n${lines.join('\n')}\n`)).id;
  });

  test.each(['y ~ (1 | user) + (1 | item)', 'y ~ x + (1 | user) + (1 | item)'])(
    '%s is stored as one thread fits it, and its wild row is named',
    async (formula) => {
      const [{ id, result }, alone] = await Promise.all([
        service.http.fit({ dataset, model: { formula }, sampler }),
        fit(tableFromColumns({ ...columns, x }), { formula }, sampler),
      ]);
      expect(result.parameters.map(({ mean }) => mean)).toEqual(alone.result.parameters.map(({ mean }) => mean));
      expect(result.warnings.find(({ code }) => code === 'outliers').message).toContain('row 400,001 (y is 999)');

      const [{ labels }, [{ draws, unit }]] = [alone.levels[0], alone.effects[0]];
      const kept = draws.length / labels.length;
      for (const level of [0, 2499, 2500, 4999]) {
        const name = `r_user[${labels[level]},Intercept]`;
        const { body } = await service.http.get(`/v1/fits/${id}/draws?variables=${encodeURIComponent(name)}`, {
          accept: 'application/json',
        });
        expect(body[name]).toEqual(
          Array.from(draws.subarray(level * kept, (level + 1) * kept), (draw) => expect.closeTo(unit * draw, 5)),
        );
      }
    },
  );

  test('a fault in a column is refused with its row', async () => {
    const answer = await service.http.post('/v1/fits', {
      dataset,
      model: { formula: 'faulty ~ (1 | user) + (1 | item)' },
    });
    expectProblem(answer, 422, 'not_numeric', /row 10 holds "z"/);
  });
});
