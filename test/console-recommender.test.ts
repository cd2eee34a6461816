// The console's page of recommendations, in a real browser.
import { beforeAll, describe, expect, test } from 'vitest';
import { isInstalled } from '../tools/harness/processes.js';
import { useBrowser, widthOf } from './support/browser.js';
import { useService } from './support/modes.js';
import { TASTE_MODEL, TASTES } from './support/tastes.js';

describe.skipIf(!isInstalled('chromium'))("the console's recommendations", () => {
  const service = useService('embedded');
  const open = useBrowser(service);
  let fit;
  beforeAll(async () => {
    fit = await service.http.fit({ data: TASTES, model: TASTE_MODEL, sampler: { seed: 1, draws: 200 } });
  });
  const ask = async (route, body) =>
    (await service.http.post(`/v1/fits/${fit.id}/${route}`, { factor: 'item', ...body })).body.items.map(
      ({ level }) => level,
    );

  test.each([1100, 360])('lists, takes a rating and shows neighbours, %i pixels wide', async (width) => {
    const page = await open(`/#/fits/${fit.id}`, { viewport: { width, height: 800 } });
    await page.getByRole('link', { name: 'Recommendations' }).click();
    const shown = (table, column) =>
      expect.poll(() => page.getByRole('region', { name: table }).locator(`td:nth-child(${column})`).allTextContents());
    const choose = async (user) => {
      await page.getByRole('combobox', { name: 'Who' }).fill(user);
      await page.getByRole('button', { name: 'Show' }).click();
    };
    await choose('u1');
    await shown('Top items', 1).toEqual(await ask('rankings', { context: { user: 'u1' }, excludeSeen: true }));

    const user = '<img src=x>';
    await choose(user);
    await page.getByText('The fit has not seen').waitFor();
    await page.getByRole('combobox', { name: 'item', exact: true }).fill('i2');
    await page.getByRole('textbox', { name: 'y', exact: true }).fill('8');
    await page.getByRole('button', { name: 'Add' }).click();
    const top = await ask('rankings', { context: { user }, excludeSeen: true, history: [{ item: 'i2', y: 8 }] });
    expect(top).not.toEqual(await ask('rankings', { context: { user } }));
    await shown('Top items', 1).toEqual(top);

    await page.getByRole('region', { name: 'Top items' }).getByRole('button').first().click();
    await shown('Neighbours', 1).toEqual(await ask('similar', { level: top[0] }));
    expect(await page.locator('img').count()).toBe(0);
    expect(await widthOf(page)).toBe(width);
  });
});
