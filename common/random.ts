/** Gives a number from 0 up to 1. */
export type Random = () => number;

/** This is the finaliser of MurmurHash3, after which neighbouring numbers have nothing in common. */
function scramble(number: number): number {
  const once = Math.imul(number ^ (number >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** The same seed and stream give the same numbers on every machine. A generator costs next to nothing to make. */
export function seededRandom(seed: number, stream = 0): Random {
  const [key, offset] = [scramble(seed + 1), scramble(scramble(seed) ^ stream)];
  let count = 0;
  return () => scramble(scramble(key + ++count) ^ offset) / 2 ** 32;
}

/** Gives a label of lower-case letters, with a length from `least` to `most`. */
export function randomLabel(random: Random, least: number, most: number): string {
  let label = '';
  for (let left = least + Math.floor(random() * (most - least + 1)); left > 0; left--)
    label += String.fromCharCode(97 + Math.floor(random() * 26));
  return label;
}
