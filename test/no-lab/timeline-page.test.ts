import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { drawFigure } from '../../analysis/figures/figure.ts';
import { writeReports } from '../../analysis/report/write.ts';
import { resultsOver } from '../../analysis/timeline/timeline.fixture.ts';
import { executablePath, openReport } from '../browser.ts';

const MARKUP = '</script><img src=x onerror=document.title=1>';
const FAILURE = '[data-outcome=fails]';
const { dir, results } = await resultsOver(
  3650,
  { 'bind-9.18.1': (tick) => tick === 5000, 'unbound-1.17.1': (tick) => tick > 2000 },
  { 1000: MARKUP, ...Object.fromEntries([3000, 3010, 3020, 3640, 3650].map((day) => [day, 'freeze: c'])) },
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
    const failure = page.getByRole('button', { name: 'bind-9.18.1: validates, fails' }).locator(FAILURE);
    await failure.scrollIntoViewIfNeeded();
    const { x, y, width } = await failure.boundingBox();
    expect(width).toBeGreaterThanOrEqual(8);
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
    const [line, failure] = [await row.boundingBox(), await row.locator(FAILURE).first().boundingBox()];
    expect((failure.x + failure.width / 2 - line.x) / line.width).toBeCloseTo(0.525, 2);
    expect(await page.locator('.timeline text').allTextContents()).toContain('2027-09-28');
    expect(await page.getByRole('button', { name: 'bind-9.18.1: validates', exact: true }).count()).toBe(1);
    await row.press('Enter');
    await expectTrace(page, 'probe-2001. A');
    expect(trouble).toEqual([]);
  });

  it('shows one day for equal ends, explains a span that it cannot show, and takes the first click', async () => {
    const { page } = await openReport(browser, dir);
    const notice = page.getByRole('status');
    await page.getByLabel('From day').fill('4000');
    expect(await notice.textContent()).toBe('The days run from 0 to 3650, so this is the whole timeline.');
    await page.getByLabel('From day').fill('100');
    await page.getByLabel('To day').pressSequentially('10');
    expect(await notice.textContent()).toContain('"From day" is after "To day"');
    await page.keyboard.type('0');
    expect(await notice.textContent()).toBe('This is the day around day 100.');
    await page.getByRole('button', { name: 'bind-9.18.1: validates', exact: true }).click();
    await expectTrace(page, 'probe-200. A');
  });

  it("draws figures that are valid XML, hold all their text, and keep users' text as text", async () => {
    const name = `${MARKUP}&\u0007\ud800 ${'W'.repeat(200)}`;
    const runs = results.runs.map((run) => ({ ...run, place: { ...run.place, server: name } }));
    const page = await browser.newPage({ offline: true });
    for (const metric of ['timeline', 'outcome', 'rootQueries']) {
      writeFileSync(join(dir, 'figure.svg'), drawFigure({ ...results, runs }, { metric }));
      await page.goto(pathToFileURL(join(dir, 'figure.svg')).href);
      const { tags, text, overflow } = await page.evaluate(() => {
        const root = document.documentElement;
        const { right, bottom } = root.querySelector('g').getBoundingClientRect();
        return {
          tags: [...new Set([...document.querySelectorAll('*')].map(({ tagName }) => tagName))],
          text: [...root.querySelectorAll('text')].map(({ textContent }) => textContent).join(' '),
          overflow: Math.max(right - root.width.baseVal.value, bottom - root.height.baseVal.value),
        };
      });
      expect(['svg', 'title', 'g', 'rect', 'path', 'circle', 'text']).toEqual(expect.arrayContaining(tags));
      expect(text).toContain(MARKUP);
      expect(overflow).toBeLessThanOrEqual(0);
    }
  });

  it.each([390, 700])('keeps its labels apart and inside the drawing at %i px', async (width) => {
    const { page } = await openReport(browser, dir, '', { viewport: { width, height: 800 } });
    const boxesOf = (selector) =>
      page.locator(selector).evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
    const [[svg], [row], labels] = await Promise.all(
      ['.timeline svg', '[data-lane]', '.timeline text'].map(boxesOf),
    );
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 12;
    expect(row.width).toBeGreaterThan(330);
    expect(labels.filter((a) => labels.some((b) => overlap(a, b)))).toEqual([]);
    expect(labels.filter(({ left, right }) => left < svg.left - 1 || right > svg.right + 1)).toEqual([]);
  });
});
