import { expect, test } from 'vitest';
import { questionsOfMix } from './mix.ts';

const tlds = ['aa.', 'net.', 'bb.', 'com.'];
const MIX = { popular: 85, junk: 10, seed: 7, names: 1000, zipf: 1, tlds };

const namesOf = (mix, count = 50_000) => {
  const questionAt = questionsOfMix(mix);
  return Array.from({ length: count }, (_, at) =>
    questionAt(at)
      .slice(1, -5)
      .replace(/[^ -~]/g, '.'),
  );
};

test('a mix has the shares that it is given, and its popular names follow Zipf', () => {
  const names = namesOf(MIX);
  const share = (pattern) => names.filter((name) => pattern.test(name)).length / names.length;
  expect(share(/^site-\d+\.(aa|bb|com|net)$/)).toBeCloseTo(0.85, 2);
  expect(share(/^host-\d+\.[a-z]{4,10}$/)).toBeCloseTo(0.1, 2);
  expect(share(/^[a-z]{7,15}$/)).toBeCloseTo(0.05, 2);
  // The harmonic number of 1,000 is 7.485.
  expect(share(/^site-0\./)).toBeCloseTo(0.85 / 7.485, 2);
  expect(share(/^site-9\./)).toBeCloseTo(0.085 / 7.485, 2);
});

test("Chromium's labels do not repeat, and only the seed changes them", () => {
  const mix = { ...MIX, popular: 0, junk: 0 };
  expect(new Set(namesOf(mix)).size).toBe(50_000);
  expect(namesOf(mix, 10)).toEqual(namesOf(mix, 10));
  expect(new Set([...namesOf(mix, 10), ...namesOf({ ...mix, seed: 8 }, 10)]).size).toBe(20);
});
