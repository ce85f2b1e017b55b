import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { writeReports } from '../../analysis/report/write.ts';
import { resultsOver } from '../../analysis/timeline/timeline.fixture.ts';
import { executablePath, openReport } from '../browser.ts';

const MARKUP = '</script><img src=x onerror=document.title=1>';
const { dir, results } = await resultsOver(
  3650,
  { 'bind-9.18.1': (tick) => tick === 5000, 'unbound-1.17.1': (tick) => tick > 2000 },
  { 1000: MARKUP },
);

describe.skipIf(!executablePath)('a timeline of ten years in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    await writeReports(results, dir);
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  const expectTrace = (page, text) =>
    expect.poll(() => page.locator('dialog .trace').textContent(), { timeout: 30_000 }).toContain(text);

  it('shows one failed tick among 7,300, and a click on it opens its messages', async () => {
    const { page, trouble } = await openReport(browser, dir);
    const failure = page.getByRole('button', { name: 'bind-9.18.1: validates, fails' }).locator('.down');
    await failure.scrollIntoViewIfNeeded();
    const { x, y, width } = await failure.boundingBox();
    expect(width).toBeGreaterThanOrEqual(1);
    await page.mouse.click(x + 2, y + 2);
    await expectTrace(page, 'probe-5000. A');
    expect(await page.locator('#run-title').textContent()).toMatch(/^bind-9.18.1 on day 2500, /);
    await page.getByRole('button', { name: 'Next tick' }).click();
    await expectTrace(page, 'probe-5001. A');
    await page.keyboard.press('Enter');
    await expectTrace(page, 'probe-5002. A');
    await page.getByRole('button', { name: 'Previous change' }).click();
    await page.reload();
    await expectTrace(page, 'probe-5000. A');
    expect(await page.getByRole('dialog').textContent()).toContain(MARKUP);
    expect([await page.locator('img').count(), trouble]).toEqual([0, []]);
  });

  it('narrows to a span of days, keeps that in the URL, and opens the first failure by keyboard', async () => {
    const { page, trouble } = await openReport(browser, dir);
    await page.getByLabel('From day').fill('990');
    await page.getByLabel('To day').fill('1010');
    await page.keyboard.press('Tab');
    await page.reload();
    const row = page.getByRole('button', { name: 'unbound-1.17.1: validates, fails' });
    expect(await row.locator('.down').getAttribute('x')).toBe('360');
    expect(await page.getByRole('button', { name: 'bind-9.18.1: validates', exact: true }).count()).toBe(1);
    await row.press('Enter');
    await expectTrace(page, 'probe-2001. A');
    expect(trouble).toEqual([]);
  });
});
