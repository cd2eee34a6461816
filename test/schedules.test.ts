import { nextRun } from '@crosshatch/storage';
import { expect, test } from 'vitest';
import { MODEL, ROWS } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';

inEachMode((mode) => {
  const service = useService(mode);

  test('every way to write the days of the week fires, again and again', async () => {
    const { http, processes } = service;
    const { id: dataset } = await http.upload(ROWS);
    const paths = await Promise.all(
      ['*', 'MON-SUN', '0,1,2,3,4,5,6,7', '0-6,3'].map(async (days, index) => {
        const path = `/v1/models/days-${index}`;
        await http.put(path, { dataset, model: MODEL, schedule: { cron: `* * * * * ${days}` } });
        return path;
      }),
    );
    const firings = paths.map(() => new Set());
    const countFirings = async () => {
      for (const [index, path] of paths.entries()) firings[index].add((await http.get(path)).body.nextRunAt);
      return Math.min(...firings.map(({ size }) => size));
    };
    await expect.poll(countFirings).toBeGreaterThan(2);
    expect(processes.map((running) => running.output()).join()).not.toContain('"level":50');
  });
});

test.each([
  ['that spring skips runs when the clocks have gone forward', '2027-03-27', ['2027-03-28T01:00', '2027-03-29T00:30']],
  ['that autumn repeats runs once', '2027-10-30', ['2027-10-31T00:30', '2027-11-01T01:30']],
])('a time %s', (_, day, expected) => {
  const schedule = { cron: '30 2 * * *', timezone: 'Europe/Zurich' };
  const first = nextRun(schedule, new Date(`${day}T12:00Z`));
  expect([first, nextRun(schedule, new Date(first))].map((time) => time.slice(0, 16))).toEqual(expected);
});
