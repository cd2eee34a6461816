// Serving personal rankings: their latency, what the screen misses, and the pace of a batch.
import type { BatchRanking, Ranking } from '@crosshatch/contract';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';
import { repeated } from './measure.js';
import { median } from './statistics.js';

const RANK = 10;
const REQUESTS = 200;
const CHECKED_USERS = 50;
const HISTORY_ROWS = 50;

/** Every item has a row, and the rest go mostly to the first few. */
function simulateTastes(rows: number, users: number, items: number): { user: number; item: number; y: number }[] {
  const random = seededRandom(1);
  const vectors = (count: number): number[][] =>
    Array.from({ length: count }, () => Array.from({ length: RANK + 1 }, () => 0.5 * random.normal()));
  const [ofUsers, ofItems] = [vectors(users), vectors(items)];
  return Array.from({ length: rows }, (_, row) => {
    const user = Math.floor(users * random.uniform());
    const item = row < items ? row : Math.floor(items * random.uniform() ** 2);
    const [[own = 0, ...left] = [], [its = 0, ...right] = []] = [ofUsers[user], ofItems[item]];
    const taste = left.reduce((total, value, k) => total + value * (right[k] ?? 0), 0);
    return { user, item, y: own + its + taste + 0.7 * random.normal() };
  });
}

export async function personalRankings(
  { rows, users, items } = { rows: 500_000, users: 5000, items: 20_000 },
): Promise<void> {
  const data = simulateTastes(rows, users, items);
  const model = { formula: `y ~ (1 | user) + (1 | item) + latent(user, item, rank = ${RANK})` };
  await withService(deploy('embedded'), async ({ http }) => {
    const { id: dataset } = await http.upload(
      `user,item,y\n${data.map((row) => Object.values(row).join()).join('\n')}`,
    );
    const { id: fit } = await http.fit({ dataset, model, sampler: { seed: 1, warmup: 60, draws: 250 } });
    const rank = async (user: number | string, more: object = {}): Promise<string[]> => {
      const { status, body } = await http.post<Ranking>(`/v1/fits/${fit}/rankings`, {
        factor: 'item',
        context: { user },
        ...more,
      });
      if (status !== 200) throw new Error(`A ranking failed: ${JSON.stringify(body)}`);
      return body.items.map(({ level }) => level);
    };

    const history = data.slice(-HISTORY_ROWS).map(({ item, y }) => ({ item, y }));
    let turn = 0;
    for (const [name, ask] of [
      ['a known user', () => rank(turn++ % users)],
      [`a newcomer with ${HISTORY_ROWS} rows`, () => rank('new', { history })],
      [`a known user with ${HISTORY_ROWS} fresh rows`, () => rank(turn++ % users, { history })],
    ] as const) {
      const times = await repeated(REQUESTS, async () => {
        const startedAt = performance.now();
        await ask();
        return performance.now() - startedAt;
      });
      console.log(`top 10 of ${items} for ${name}: ${significant(median(times), 2)} ms at the median`);
    }

    // Candidates are never screened.
    const candidates = Array.from({ length: items }, (_, item) => item);
    let found = 0;
    for (let user = 0; user < CHECKED_USERS; user++) {
      const exact = await rank(user, { candidates });
      found += (await rank(user)).filter((level) => exact.includes(level)).length;
    }
    console.log(`the screen found ${found} of the ${10 * CHECKED_USERS} items in the exact top tens`);

    const startedAt = performance.now();
    const request = { fit, for: 'user', factor: 'item', excludeSeen: true };
    let { body: job } = await http.post<BatchRanking>('/v1/batch-rankings', request);
    while (job.finishedAt === null)
      job = (await http.get<BatchRanking>(`/v1/batch-rankings/${job.id}`, { prefer: 'wait=25' })).body;
    if (!job.result) throw new Error(`The batch did not succeed: ${JSON.stringify(job)}`);
    console.log(`a batch ranks for ${significant((1000 * users) / (performance.now() - startedAt), 2)} users a second`);
  });
}
