import { randomDesign, randomSource, simulateResponse } from '../../packages/sampler-core/test/support/designs.js';

const design = randomDesign(1, { rows: 400, factors: { user: { levels: 45 }, item: { levels: 12 } } });
const { y } = simulateResponse(randomSource(1), design, { intercept: 3, sds: { user: 1, item: 0.7 }, sigma: 0.5 });

export const COLUMNS = { ...design, y };
export const ROWS = y.map((value, row) => ({ user: design.user[row], item: design.item[row], y: value }));
export const MODEL = { formula: 'y ~ 1 + (1 | user) + (1 | item)' };

/** Runs until it is stopped. */
export const ENDLESS = { data: COLUMNS, model: MODEL, sampler: { chains: 8, warmup: 2_000_000 } };

export function toCsv(rows) {
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(',')}\n`).join('');
}

/** A result without what depends on the clock. */
export function numbersOf(result) {
  return JSON.parse(
    JSON.stringify(result, (key, value) => (key === 'timing' || key === 'essPerSecond' ? undefined : value)),
  );
}
