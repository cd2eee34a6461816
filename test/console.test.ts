import { describe, expect, test } from 'vitest';
import { isInstalled } from '../tools/harness/processes.js';
import { download, PHONE, useBrowser, widthOf } from './support/browser.js';
import { ENDLESS, MODEL, ROWS, toCsv } from './support/data.js';
import { useService } from './support/modes.js';

const KEY = 'console-key';
const AUTHORISED = { authorization: `Bearer ${KEY}`, prefer: 'wait=60' };
const MARKUP = '<img src=x onerror=alert(1)>';

describe.skipIf(!isInstalled('chromium'))('the console', () => {
  const service = useService('embedded', { CROSSHATCH_API_KEYS: KEY });
  const open = useBrowser(service, KEY);

  test('shows a fit that has no grouping term', async () => {
    const request = { data: ROWS, model: { formula: 'y ~ I(item == "0.1")' } };
    const { id } = (await service.http.post('/v1/fits', request, AUTHORISED)).body;
    const page = await open(`/#/fits/${id}`);
    await page.getByText('The fit converged.').waitFor();
    await page.getByRole('button', { name: 'Predict' }).waitFor();
    expect(await page.getByRole('heading', { name: /variance|above and below/ }).count()).toBe(0);
  });

  test('goes from a file through a key to plots and a prediction, with labels as text', async () => {
    const page = await open('/', { hasKey: false });
    const rows = ROWS.map((row) => ({ ...row, user: row.user === '0.1' ? MARKUP : row.user }));
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'ratings.csv', mimeType: 'text/csv', buffer: Buffer.from(toCsv(rows)) });
    await page.getByLabel('API key').fill(KEY);
    await page.keyboard.press('Enter');
    expect(await page.getByLabel('Formula').inputValue()).toBe(MODEL.formula);
    await page.getByLabel('Formula').press('Enter');

    await page.getByText('The fit converged.').waitFor();
    await expect.poll(() => page.locator('.chart svg').count()).toBe(6);
    await page.getByLabel('Group').selectOption('user');
    await page.getByLabel('Search user').fill('IMG');
    await expect
      .poll(() => page.getByLabel('League table of user').locator('tbody td:first-child').allTextContents())
      .toEqual([MARKUP]);
    expect(await page.locator('img').count()).toBe(0);

    await page.getByLabel('user', { exact: true }).fill(MARKUP);
    await page.keyboard.press('Enter');
    const id = page.url().split('/').at(-1);
    const [{ mean }] = (await service.http.post(`/v1/fits/${id}/predictions`, { rows: [{ user: MARKUP }] }, AUTHORISED))
      .body.predictions;
    expect(Number((await page.getByText(/^Expected:/).textContent()).split(':')[1])).toBeCloseTo(mean, 1);

    expect(await download(page, page.getByRole('button', { name: 'Effects of item' }))).toMatch(/^level,coefficient/);
  });

  test("fits the example at a phone's width, in the dark, without scrolling sideways", async () => {
    const page = await open('/', { ...PHONE, colorScheme: 'dark' });
    await page.getByRole('button', { name: 'Try the example' }).click();
    await page.getByRole('button', { name: 'Fit', exact: true }).click();
    await expect.poll(() => page.locator('.chart svg').count()).toBe(6);
    expect(await widthOf(page)).toBe(360);
  });

  test('shows a failed check first, totals for a nested factor, and what a prediction filled in', async () => {
    const data = ROWS.map((row, index) => ({ ...row, shop: row.item.length, y: index === 4 ? 999 : row.y }));
    const request = { data, model: { formula: 'y ~ (1 | shop) + (1 | item)' } };
    const page = await open(`/#/fits/${(await service.http.post('/v1/fits', request, AUTHORISED)).body.id}`);
    expect(await page.locator('.notice.bad, .notice.good').first().textContent()).toMatch(
      /not suit.*row 5 \(y is 999\)/,
    );
    expect(await page.getByLabel('Checks').locator('.status').allTextContents()).toEqual(['failed', 'passed']);
    await page.getByLabel('Group').first().selectOption('item');
    await page.getByRole('combobox', { name: /^Effects/ }).waitFor();
    await page.getByLabel('item', { exact: true }).fill('0.1');
    await page.keyboard.press('Enter');
    await page.getByText('Known from the data: shop.').waitFor();
  });

  test('says which plots are on the scale of a transformed response', async () => {
    const request = { data: ROWS, model: { formula: 'log(y + 9) ~ (1 | item)' } };
    const page = await open(`/#/fits/${(await service.http.post('/v1/fits', request, AUTHORISED)).body.id}`);
    for (const numbers of ['effects', 'bins'])
      await page.getByText(`These ${numbers} are on the scale of log(y + 9)`).waitFor();
  });

  test('cancels a running fit', async () => {
    const { body } = await service.http.post('/v1/fits', ENDLESS, { authorization: AUTHORISED.authorization });
    const page = await open(`/#/fits/${body.id}`);
    await page.getByRole('button', { name: 'Cancel' }).click();
    await page.getByText('The fit was canceled.').waitFor();
    await page.getByRole('link', { name: 'Fits' }).click();
    expect(await page.locator('tbody tr').first().textContent()).toContain('canceled');
  });

  test('rolls a named model back', async () => {
    const dataset = (await service.http.post('/v1/datasets', ROWS, AUTHORISED)).body.id;
    const { body } = await service.http.put(
      '/v1/models/shop',
      { dataset, model: MODEL, schedule: { cron: '0 2 * * *' } },
      AUTHORISED,
    );
    const page = await open('/#/models');
    await page.getByRole('link', { name: 'shop' }).click();
    await page.getByRole('button', { name: 'Refit now' }).click();
    await page.getByRole('button', { name: 'Serve version 1' }).click();
    await page.getByText('current, pinned').waitFor();
    expect((await service.http.get('/v1/models/shop', AUTHORISED)).body).toMatchObject({
      currentFit: body.currentFit,
      pinned: true,
    });
  });

  test('marks a version that did not converge in both lists, and on its predictions', async () => {
    const dataset = (await service.http.post('/v1/datasets', ROWS, AUTHORISED)).body.id;
    await service.http.put('/v1/models/hasty', { dataset, model: MODEL, sampler: { draws: 10 } }, AUTHORISED);
    const page = await open('/#/models', PHONE);
    expect(await page.getByRole('row', { name: 'hasty' }).locator('.status').textContent()).toBe('not converged');
    await page.getByRole('link', { name: 'hasty' }).click();
    expect(await page.getByLabel('Versions').locator('.status').textContent()).toBe('not converged');
    const button = await page.getByRole('button', { name: 'Serve version 1' }).boundingBox();
    expect(button.x + button.width).toBeLessThan(360);

    await page.getByRole('link', { name: 'Version 1' }).click();
    await page.getByRole('button', { name: 'Predict' }).click();
    expect(await page.locator('.notice', { hasText: 'Expected:' }).textContent()).toContain('did not converge');
  });

  test("runs the reference's own example of a fit", async () => {
    const page = await open('/docs');
    await page.getByRole('button', { name: 'Authorize' }).click();
    await page.locator('.modal-ux input').fill(KEY);
    await page.locator('.modal-ux .authorize').click();
    await page.locator('.modal-ux .close-modal').click();
    await page.getByText('Start a fit', { exact: true }).click();
    await page.getByText('1 | user').first().waitFor();
    const [response] = await Promise.all([
      page.waitForResponse('**/v1/fits'),
      page.getByRole('button', { name: 'Execute' }).click(),
    ]);
    expect(response.status()).toBe(202);
  });
});
