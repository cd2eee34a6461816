// Keeps a service busy with fits while faults are injected, and then counts what was lost.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Dataset, Fit, FitRequest, Page } from '@crosshatch/contract';
import { fit, tableFromColumns } from '@crosshatch/sampler-core';
import type { Http } from '../harness/http.js';
import { eventually } from '../harness/processes.js';
import type { Deployment } from '../harness/service.js';
import { simulateColumns, TWO_FACTORS } from '../harness/simulate.js';

export const DATA = simulateColumns({ rows: 300, users: 45, items: 10, seed: 1 });
export const ENDLESS: FitRequest = { data: DATA, model: TWO_FACTORS, sampler: { chains: 8, warmup: 2_000_000 } };

const SEEDS = 4;
const MAX_REQUESTS = 2000;

/** What a scenario found: `lost` must be 0. */
export interface Finding {
  lost: number;
  detail: string;
}

export function requestFor(index: number): FitRequest {
  return { data: DATA, model: TWO_FACTORS, sampler: { seed: index % SEEDS, warmup: 1500, draws: 50 } };
}

/** Submits fits one after another until `during` is done. Each is repeated under its key until it gets a 202. */
export async function underLoad(
  service: Deployment,
  during: (accepted: readonly string[]) => Promise<void>,
): Promise<string[]> {
  const accepted: string[] = [];
  let isDone = false;
  const faults = during(accepted).finally(() => (isDone = true));
  while (!isDone && accepted.length < MAX_REQUESTS) {
    const index = accepted.length;
    await eventually(60, async () => {
      const { status, body } = await service.http.post<Fit>('/v1/fits', requestFor(index), {
        'idempotency-key': String(index),
      });
      return status === 202 && accepted.push(body.id) > 0;
    });
    await sleep(150);
  }
  await faults;
  return accepted;
}

/** Of the fits that `requestFor` asked for in this order, those that did not end whole with the numbers of their seed. */
export async function countWrongFits(http: Http, accepted: readonly string[]): Promise<number> {
  const expected = await Promise.all(
    Array.from({ length: SEEDS }, (_, seed) => fit(tableFromColumns(DATA), TWO_FACTORS, requestFor(seed).sampler)),
  );
  let wrong = 0;
  for (const [index, id] of accepted.entries()) {
    const { body } = await http.get<Fit>(`/v1/fits/${id}`, { prefer: 'wait=60' });
    const draws = await http.get<Record<string, number[]>>(`/v1/fits/${id}/draws?variables=sigma,r_item`, {
      accept: 'application/json',
    });
    wrong += Number(
      body.status !== 'succeeded' ||
        !isDeepStrictEqual(draws.body.sigma, [...(expected[index % SEEDS]?.parameterDraws.at(-1) ?? [])]),
    );
  }
  return wrong;
}

/** Every accepted job must have ended once, and rightly, and nothing else may be stored. */
export async function audit({ http }: Deployment, accepted: readonly string[]): Promise<Finding> {
  const wrong = await countWrongFits(http, accepted);
  const count = async (kind: string): Promise<number> =>
    (await http.get<Page<Fit | Dataset>>(`/v1/${kind}?limit=1000`)).body.items.length;
  const endings = Number(/^crosshatch_fit_seconds_count (\d+)/m.exec((await http.get<string>('/metrics')).body)?.[1]);
  const strays = [await count('fits'), await count('datasets'), endings].reduce(
    (total, found) => total + Math.abs(found - accepted.length),
    0,
  );
  return {
    lost: wrong + strays + Number(accepted.length === 0),
    detail: `${accepted.length} accepted, ${endings} endings, ${wrong} missing or wrong`,
  };
}
