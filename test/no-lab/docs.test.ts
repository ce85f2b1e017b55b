// Pages go stale when files move. These checks need no lab.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../cli.ts';

const PAGES = [
  'README.md',
  ...readdirSync(join(PROJECT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];
const prose = (path) => readFileSync(path, 'utf8').replace(/^```[\s\S]*?^```$/gm, '');
const found = (text, pattern) => [...text.matchAll(pattern)].map(([, part]) => part);

const anchors = (path) =>
  found(prose(path), /^#+ (.*)/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links and source paths in %s lead somewhere', (page) => {
  const path = join(PROJECT, page);
  const isBroken = (link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(target) || (anchor !== undefined && !anchors(target).includes(anchor));
  };
  const links = found(prose(path), /\]\((?!https?:)([^)]+)\)/g);
  const sources = found(
    prose(path),
    /`((?:analysis|orchestrator|experiments|zones|studies|test|bench)\/[a-z\d/.-]+)`/g,
  );
  expect([...links.filter(isBroken), ...sources.filter((one) => !existsSync(join(PROJECT, one)))]).toEqual(
    [],
  );
});
