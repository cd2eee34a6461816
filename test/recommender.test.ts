// Histories, catalogues, filters and batch rankings, through the service and its client.
import { Crosshatch } from '@crosshatch/client';
import { beforeAll, expect, test } from 'vitest';
import { inEachMode, useService } from './support/modes.js';
import { TASTE_MODEL, TASTES } from './support/tastes.js';

const levelsOf = ({ items }) => items.map(({ level }) => level).sort();
const refusal = (code, pattern) => ({ status: 422, code, message: expect.stringMatching(pattern) });

inEachMode((mode) => {
  const service = useService(mode);
  let client, fit, dataset, catalogue;
  const rank = (more) => client.useFit(fit).rank({ factor: 'item', context: { user: 'u1' }, limit: 100, ...more });
  beforeAll(async () => {
    client = new Crosshatch(service.http.url);
    dataset = (await client.upload(TASTES)).id;
    fit = (await client.fit({ dataset, model: TASTE_MODEL, sampler: { seed: 1, draws: 100 } })).id;
    const stock = 'item,stock,price,genre\ni1,5,,\ni2,0,,\ni3,5,90,\ni1,5,,\nnovelty,5,3,g0\n,5,,\n';
    catalogue = (await client.upload(stock)).id;
  });

  test.each(['u1', 'newcomer'])("%s's history moves their ranking, and is not stored", async (user) => {
    const before = await rank({ context: { user } });
    const worst = before.items.at(-1);
    const history = Array.from({ length: 5 }, () => ({ item: worst.level, y: 12 }));
    const { items } = await rank({ context: { user }, history });
    expect(items.find(({ level }) => level === worst.level).mean).toBeGreaterThan(worst.mean + 1);
    expect(levelsOf(await rank({ context: { user }, history, excludeSeen: true }))).not.toContain(worst.level);
    expect(await rank({ context: { user } })).toEqual(before);
  });

  test("filters on the levels' attributes, the candidates' and the catalogue's columns", async () => {
    expect(levelsOf(await rank({ filter: { genre: ['g1'], price: { max: 3 } } }))).toEqual(['i1', 'i11', 'i13', 'i3']);
    const neighbours = await client.useFit(fit).similar({ factor: 'item', level: 'i1', filter: { price: [1, 2] } });
    expect(levelsOf(neighbours)).toEqual(['i11', 'i12', 'i2']);
    const candidates = ['i1', 'i2', { item: 'i4', price: 1 }];
    expect(levelsOf(await rank({ candidates, filter: { price: { max: 1 } } }))).toEqual(['i1', 'i4']);
    expect(await rank({ filter: { genre: ['jazz'] } })).toMatchObject({
      items: [],
      warnings: expect.arrayContaining([expect.objectContaining({ code: 'empty_filter' })]),
    });

    const inStock = await rank({ catalogue, filter: { stock: { min: 1 } } });
    const listed = await rank({
      candidates: ['i1', { item: 'i3', price: 90 }, { item: 'novelty', price: 3, genre: 'g0' }],
    });
    expect(inStock.items).toEqual(
      listed.items.map((item) => ({
        ...item,
        score: expect.closeTo(item.score),
        mean: expect.closeTo(item.mean),
        sd: expect.closeTo(item.sd),
      })),
    );
    expect(inStock.warnings.map(({ code }) => code)).toContain('rows_dropped');
  });

  test('names what is wrong with a history, a catalogue or a filter', async () => {
    const upload = async (rows) => (await client.upload(rows)).id;
    for (const [request, code, pattern] of [
      [{ history: [{ item: 'i1' }] }, 'missing_response', /Row 1 of the history has no value for "y"/],
      [{ catalogue: await upload([{ sku: 1 }]) }, 'unknown_column', /catalogue has no column "item"/],
      [{ catalogue: await upload([{ item: 'i1' }, { item: 'z' }]) }, 'missing_covariate', /Row 2 of the catalogue/],
      [{ catalogue, filter: { stok: [1] } }, 'unknown_column', /"stok".*Did you mean "stock"/],
      [{ filter: { genre: { min: 1 } } }, 'not_numeric', /"genre" holds labels/],
    ])
      await expect(rank(request)).rejects.toMatchObject(refusal(code, pattern));
  });

  test('scores the order within each user', async () => {
    expect((await client.useFit(fit).evaluate({ dataset, within: 'user' })).ndcg).toBeGreaterThan(0.95);
    await expect(client.useFit(fit).evaluate({ dataset, within: 'usr' })).rejects.toMatchObject(
      refusal('unknown_column', /"usr"/),
    );
  });

  test.each([
    ['unseen items', () => ({ excludeSeen: true, limit: 2 })],
    ['a catalogue', () => ({ catalogue, strategy: 'thompson', limit: 2 })],
  ])('a batch of %s gives every user what a request gives', async (_, more) => {
    const job = await client.rankInBatch({ fit, for: 'user', factor: 'item', ...more() });
    const [header, ...lines] = (await (await client.batchRankingItems(job.id)).text()).trim().split('\n');
    expect([header, lines.length, job.result.rows]).toEqual(['user,rank,level,score', 80, 80]);
    expect(lines[0]).toMatch(/^'=u0,1,/);
    const { items } = await rank({ ...more(), seed: job.question.seed });
    expect(lines.filter((line) => line.startsWith('u1,'))).toEqual(
      items.map(({ level, score }, place) => `u1,${place + 1},${level},${score}`),
    );
    await client.deleteBatchRanking(job.id);
    await expect(client.batchRankingItems(job.id)).rejects.toMatchObject({ status: 404 });
  });

  test('a batch is refused before it is queued, and outlives the data of its fit', async () => {
    const question = { fit, for: 'user', factor: 'item' };
    for (const [more, code, pattern] of [
      [{ for: 'usr' }, 'unknown_factor', /"usr"/],
      [{ for: 'item' }, 'invalid_request', /both "item"/],
      [{ model: 'shop' }, 'invalid_request', /either "fit"/],
      [{ fit: undefined, model: 'shop' }, 'unknown_model', /shop/],
      [{ filter: { stock: [1] } }, 'unknown_column', /"stock"/],
    ])
      await expect(client.startBatchRanking({ ...question, ...more })).rejects.toMatchObject(refusal(code, pattern));
    expect((await client.listBatchRankings()).items).toEqual([]);
    await client.deleteDataset(dataset);
    expect((await client.rankInBatch(question)).result.rows).toBe(400);
  });
});
