// The console's pages for means and for comparing fits, in a real browser.
import { beforeAll, describe, expect, test } from 'vitest';
import { isInstalled } from '../tools/harness/processes.js';
import { download, PHONE, useBrowser, widthOf } from './support/browser.js';
import { useService } from './support/modes.js';

const MARKUP = '=<img src=x>';
const FORMULAS = ['bought ~ arm + discount + (1 | region) + (1 | product)', 'bought ~ arm + (1 | region)'];

describe.skipIf(!isInstalled('chromium'))("the console's dashboard", () => {
  const service = useService('embedded');
  const open = useBrowser(service);
  const fits = [];
  beforeAll(async () => {
    const visits = (await service.http.get('/v1/examples/visits.csv')).body.replaceAll(',B,', `,${MARKUP},`);
    const { id: dataset } = await service.http.upload(visits);
    for (const formula of FORMULAS) {
      const model = { formula, family: 'bernoulli', baselines: { arm: 'A' } };
      fits.push(await service.http.fit({ dataset, model, sampler: { seed: 1, draws: 250, targetEss: 50 } }));
    }
  });

  test.each([
    ['a desktop', {}],
    ['a phone', PHONE],
  ])("plots each covariate's effect with a sentence and its numbers, on %s", async (_, options) => {
    const page = await open(`/#/fits/${fits[0].id}`, options);
    await page.getByRole('link', { name: 'Effects and means' }).click();
    await expect.poll(() => page.locator('figure .chart svg').count()).toBe(3);

    const { body } = await service.http.post(`/v1/fits/${fits[0].id}/means`, {
      set: { discount: [] },
      contrast: 'baseline',
    });
    const curve = page.locator('figure', { has: page.getByLabel('The effect of discount') });
    const [, points] =
      /^The chance of bought is ([\d.]+) points higher where discount is 30 than where it is 0, give or take [\d.]+\.$/.exec(
        await curve.locator('figcaption').textContent(),
      );
    expect(Number(points)).toBeCloseTo(100 * body.contrasts.at(-1).median, 0);
    const lines = (await download(page, curve.getByRole('button', { name: 'Means' }))).trim().split('\n');
    expect(lines.slice(0, 2)).toEqual([
      'discount,mean,sd,median,lower,upper',
      expect.stringContaining(`0,${body.items[0].mean},`),
    ]);

    const groups = page.locator('section', { hasText: 'Means by group' });
    await groups.getByLabel('Within each').selectOption('region');
    await groups.getByText(/^For region \w+, the chance of bought/).waitFor();
    expect(await groups.getByLabel('Differences').locator('tbody tr').count()).toBe(18);
    expect(await download(page, groups.getByRole('button', { name: 'Differences' }))).toContain(
      `centre,'${MARKUP},centre,A,`,
    );
    expect(await page.locator('img').count()).toBe(0);
    expect(await widthOf(page)).toBe(page.viewportSize().width);
  });

  test("compares two fits at a phone's width", async () => {
    const page = await open(`/#/fits/${fits[1].id}`, PHONE);
    await page.getByRole('link', { name: 'Compare with other fits' }).click();
    await page.getByLabel(FORMULAS[0]).check();
    await page.getByRole('button', { name: 'Compare' }).click();
    await page.getByText(/^A predicts best, by \d+ points/).waitFor();
    expect(await page.locator('ol li').allTextContents()).toEqual(FORMULAS.map((formula) => `${formula} (bernoulli)`));
    await page.locator('.chart svg').waitFor();
    expect((await download(page, page.getByRole('button', { name: 'Scores' }))).split('\n')[1]).toContain(fits[0].id);
    expect(await widthOf(page)).toBe(360);
  });
});
