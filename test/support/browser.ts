import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../../tools/harness/browser.js';

/** Returns what opens a page. Any error in the page, and any request to another origin, fails the test. */
export function useBrowser(service, key) {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  return async function open(path, { hasKey = true, ...options } = {}) {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(30_000);
    const faults = [];
    page.on(
      'console',
      (message) =>
        message.type() === 'error' && (hasKey || !message.text().includes('401')) && faults.push(message.text()),
    );
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) =>
        !/^(data|blob):/.test(request.url()) &&
        !request.url().startsWith(service.http.url) &&
        faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    if (key && hasKey) await page.addInitScript((own) => sessionStorage.setItem('crosshatch-api-key', own), key);
    await page.goto(service.http.url + path);
    return page;
  };
}

export const PHONE = { viewport: { width: 360, height: 700 } };

/** The text of the file that a button saves. */
export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await file.path(), 'utf8');
}

/** More than the viewport's if the page scrolls sideways. */
export const widthOf = (page) => page.evaluate(() => document.documentElement.scrollWidth);
