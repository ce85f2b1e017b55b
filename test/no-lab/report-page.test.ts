import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ask, makeFolder, newDir, OLD, prime, test } from '../../analysis/results/folder.fixture.ts';
import { executablePath, openReport } from '../browser.ts';
import { rootlab } from '../cli.ts';

const MARKUP = '</script><img src=x onerror=document.title=1>';
const loop = [
  ...prime(),
  ...test(
    0,
    Array(100)
      .fill(ask(OLD, 'root-servers.', 'NS'))
      .flat(),
    'servfail',
  ),
  ...test(1, [], 'servfail'),
];
const runs = (second) => ({ 'bind-9.18.1': 'green', 'unbound-1.17.1': second });
const dir = makeFolder(
  { scheme: '5.1', runs: runs('green') },
  ...[loop, loop, 'green'].map((run, index) => ({ scheme: '5.4', repeat: index + 1, runs: runs(run) })),
  { scheme: '5.4', conditions: { tcp: 'blocked' }, server: MARKUP, runs: runs('red'), notes: [MARKUP] },
);

describe.skipIf(!executablePath)('report.html in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    await rootlab(['report', dir]);
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  const open = (hash = '', options = {}, folder = dir) => openReport(browser, folder, hash, options);

  it('keeps the choice of table in the URL', async () => {
    const { page, trouble } = await open();
    expect(await page.locator('#cube caption').allTextContents()).toEqual(['Server k-bind']);
    await page.getByLabel('Table', { exact: true }).selectOption('scheme');
    await page.getByLabel('Metric').selectOption('outcome');
    await page.getByLabel('Merge').selectOption('equal');
    await page.getByRole('link', { name: 'What ran' }).click();
    await page.reload();
    expect(await page.locator('#cube caption').allTextContents()).toEqual(['Scheme 5.1', 'Scheme 5.4']);
    expect(await page.locator('#cube button').allTextContents()).toEqual([
      'ok',
      'ok 0 of 3 failed',
      '✗ failed 2 of 3 failed 9% to 100%',
    ]);
    await page.locator('#cube button').first().click();
    await page.locator('#member').selectOption({ index: 1 });
    await expect
      .poll(() => page.locator('#run-title').textContent(), { timeout: 30_000 })
      .toContain('unbound-1.17.1');
    expect(trouble).toEqual([]);
  });

  it('opens a run by keyboard, with its repeats side by side', async () => {
    const { page, trouble } = await open();
    await page.locator('#cube button').first().focus();
    for (const key of ['ArrowRight', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    const dialog = page.getByRole('dialog');
    await dialog.waitFor();
    const boxes = await Promise.all((await dialog.locator('svg').all()).map((svg) => svg.boundingBox()));
    expect(boxes.map(({ y }) => y)).toEqual(Array(3).fill(boxes[0].y));
    expect(await dialog.locator('.tally li').allTextContents()).toEqual([
      '✗ stayed down, and never used the new addresses repeats 1, 2',
      'primed and resolved repeat 3',
    ]);
    expect(await dialog.locator('.cause').first().textContent()).toBe(
      'Cause: asked root-servers. NS 100 times.',
    );
    expect(await dialog.locator('.trace').first().textContent()).toContain('194 more messages');
    const commands = await dialog.locator('article .command').allTextContents();
    expect(commands.map((command) => /--repeat (\d) .* --out again$/.exec(command)?.[1])).toEqual([
      '1',
      '3',
      '2',
    ]);
    const key = await dialog.locator('.key code').allTextContents();
    expect(key).toEqual(expect.arrayContaining(['ns=', 'udp=', 'DO', 'AD', '@helper']));
    expect(await dialog.locator('.trace').nth(1).textContent()).toMatch(/@client example\. A \(sz=\d+,AD,/);
    const link = await dialog
      .getByRole('link')
      .first()
      .evaluate(({ href }) => href);
    expect(fileURLToPath(link)).toBe(join(dir, 'cells/c1/capture.pcap'));

    const shared = await open(new URL(page.url()).hash);
    expect(await shared.page.locator('#run-title').textContent()).toBe(
      'unbound-1.17.1, scheme 5.4, server k-bind',
    );
    await page.keyboard.press('Escape');
    await page.waitForURL((url) => !url.hash);
    expect(await page.locator(':focus').textContent()).toContain('2 of 3 failed');
    expect(trouble).toEqual([]);
  });

  it('gives an experiment file its title, pickers, and for a failed step the reason and the messages', async () => {
    const id = 'unbound-1.17.1';
    const steps = [
      {
        variant: 'first',
        asks: { count: 2, timeout: 12 },
        expect: { [id]: { rcode: ['NOERROR'], within: 1 } },
      },
    ];
    const details = { title: MARKUP, steps, times: [0, 2 ** 32] };
    const folder = makeFolder({ experiment: 'my file', details, runs: { [id]: 'yellow' } });
    await rootlab(['report', folder]);
    const { page, trouble } = await open('', {}, folder);
    expect(await page.locator('#summary h2').textContent()).toBe(MARKUP);
    await page.getByLabel('Metric').selectOption('byLetter');
    await page.reload();
    const cell = page.locator('[id$=".cube"] button');
    expect(await cell.textContent()).toBe('✗ a:3');
    await cell.click();
    expect(await page.locator('.cause').textContent()).toContain('expected NOERROR, got SERVFAIL for 2 of 2');
    expect(await page.locator('.expectations li').allTextContents()).toEqual([
      '✗ did not hold rcode: expected NOERROR, got SERVFAIL for 2 of 2 queries',
      expect.stringMatching(/^✓ held within: expected at most 1 s, got up to \d+ ms$/),
    ]);
    expect(await page.locator('.trace').textContent()).toContain('example2. AAAA');
    expect(trouble).toEqual([]);
  });

  it('opens each cell at its top', async () => {
    const { page } = await open('', { viewport: { width: 900, height: 400 } });
    const dialog = page.getByRole('dialog');
    await page.locator('#cube button').last().click();
    await dialog.evaluate((box) => box.scrollBy(0, 300));
    expect(await dialog.evaluate(({ scrollTop }) => scrollTop)).toBe(300);
    await page.keyboard.press('Escape');
    await page.locator('#cube button').first().click();
    expect(await dialog.evaluate(({ scrollTop }) => scrollTop)).toBe(0);
  });

  it('keeps the members of a merged cell in its link, and says so when a link finds no cell', async () => {
    const { page } = await open('#by=scheme&merge=equal');
    await page.locator('#cube button').first().click();
    await page.reload();
    await page.locator('#member').selectOption({ index: 1 });
    await page.getByRole('heading', { name: 'unbound-1.17.1, scheme 5.1' }).waitFor();
    expect(await page.locator('#member option').count()).toBe(2);
    const lost = await open(`#run=${encodeURIComponent(MARKUP)}`);
    expect(await lost.page.getByRole('dialog').textContent()).toMatch(/no such cell.*<img src/);
    expect(lost.trouble).toEqual([]);
  });

  it('fits the summary on the first screen, promises no messages without captures, and prints every column on A4', async () => {
    const out = newDir();
    await rootlab([
      'report',
      fileURLToPath(new URL('../../results/reference-rates', import.meta.url)),
      '--out',
      out,
    ]);
    const { page } = await open('', { viewport: { width: 1280, height: 720 } }, out);
    const { y, height } = await page.locator('#summary').boundingBox();
    expect(y + height).toBeLessThanOrEqual(720);
    await page.setViewportSize({ width: 700, height: 900 });
    await page.locator('#cube button').first().click();
    await page.getByRole('dialog').waitFor();
    expect(await page.locator('main, dialog').allInnerTexts()).not.toContainEqual(
      expect.stringMatching(/its messages|dashed arrow/),
    );
    await page.keyboard.press('Escape');
    const cells = await page.locator('td').count();
    await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
    await page.emulateMedia({ media: 'print' });
    const edges = await page
      .locator('td')
      .evaluateAll((all) => all.map((cell) => cell.getBoundingClientRect().right));
    expect(edges).toHaveLength(cells);
    expect(Math.max(...edges)).toBeLessThanOrEqual(700);
    await page.evaluate(() => dispatchEvent(new Event('afterprint')));
    expect(await page.locator('#cube table').count()).toBe(1);
  });

  it('shows markup in a name as text', async () => {
    const { page, trouble } = await open('#conditions=tcp:+blocked&metric=nonsense');
    await page.locator('#cube button.red').click();
    expect(await page.locator('#run-title').textContent()).toContain(MARKUP);
    expect(await page.locator('.command').textContent()).toContain(`--server '${MARKUP}' `);
    expect(await page.locator('img').count()).toBe(0);
    expect(trouble).toEqual([]);
  });

  it('is dark on a dark screen, light on paper, and fits a phone', async () => {
    const { page } = await open('', { colorScheme: 'dark', viewport: { width: 375, height: 700 } });
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await paper()).toBe('rgb(20, 23, 27)');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
    await page.emulateMedia({ media: 'print' });
    expect(await paper()).toBe('rgb(255, 255, 255)');
    expect(await page.locator('#pickers').isVisible()).toBe(false);
  });
});
