// Pages of the effects of a million users.
import type { Effect, Page } from '@crosshatch/contract';
import type { Http } from '../harness/http.js';
import { significant } from '../harness/report.js';
import { repeated } from './measure.js';
import { median } from './statistics.js';

const LISTS = ['sort=level', 'sort=-mean', 'sort=-mean&search=77', 'sort=-mean&ranks=true'];

/** The first page of a list pays for what the lists before it have not loaded. */
export async function timePages(http: Http, fit: string): Promise<void> {
  for (const list of LISTS) {
    let cursor = '';
    const [first = NaN, ...later] = await repeated(21, async () => {
      const startedAt = performance.now();
      const { status, body } = await http.get<Page<Effect>>(`/v1/fits/${fit}/effects/user?${list}${cursor}`);
      if (status !== 200 || body.nextCursor === null) throw new Error(`${list} gave ${JSON.stringify(body)}`);
      cursor = `&cursor=${body.nextCursor}`;
      return performance.now() - startedAt;
    });
    console.log(`${list}: the first page ${significant(first, 2)} ms, the next ${significant(median(later), 2)} ms`);
  }
}
