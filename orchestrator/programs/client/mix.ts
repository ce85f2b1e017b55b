// A mix makes up a client's questions. The question at a position depends on nothing but the mix.

import { sum } from '../../../common/collections.ts';
import { encodeName } from '../../../common/dns-names.ts';
import { type Random, randomLabel, seededRandom } from '../../../common/random.ts';
import { encodeQuestion, TYPE } from '../dns/message.ts';

export interface Mix {
  /** These shares add up to 100. Chromium's probes have what the other two leave. */
  popular: number;
  junk: number;
  seed: number;
  /** There are this many popular names. */
  names: number;
  /** This is the exponent of Zipf's law: the item of rank n has a weight of n to the power of minus this. */
  zipf: number;
  /** These are the TLDs of the root. */
  tlds: string[];
}

/** These lead the ranks. The seed puts the other TLDs in order. */
const LEADERS = ['com.', 'net.', 'org.'];
const JUNK = { tlds: 1000, hosts: 1000 };
const AAAA_SHARE = 1 / 3;

/** Gives a function that picks one of the items, which are in order of rank. */
function zipfPicker<T>(items: T[], exponent: number): (random: Random) => T {
  const weights = items.map((_, index) => (index + 1) ** -exponent);
  const total = sum(weights);
  let below = 0;
  const bounds = weights.map((weight) => {
    below += weight;
    return below / total;
  });
  return (random) => {
    const wanted = random();
    let [low, high] = [0, items.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((bounds[middle] as number) <= wanted) low = middle + 1;
      else high = middle;
    }
    return items[low] as T;
  };
}

/** Gives a function from a position to its question, in the format of `encodeQuestion`. */
export function questionsOfMix({
  popular,
  junk,
  seed,
  names,
  zipf,
  tlds,
}: Mix): (position: number) => string {
  const setUp = seededRandom(seed, -1);
  const ranks = tlds.map((tld) => ({
    tld,
    rank: LEADERS.includes(tld) ? LEADERS.indexOf(tld) - 9 : setUp(),
  }));
  const pickTld = zipfPicker(
    ranks.sort((a, b) => a.rank - b.rank).map(({ tld }) => tld),
    zipf,
  );
  const toWire = (name: string) => encodeName(name) ?? '';
  const pickName = zipfPicker(
    Array.from({ length: popular > 0 ? names : 0 }, (_, rank) => toWire(`site-${rank}.${pickTld(setUp)}`)),
    zipf,
  );
  const known = new Set(tlds);
  const labels = Array.from({ length: JUNK.tlds }, () => `${randomLabel(setUp, 4, 10)}.`);
  const pickJunk = zipfPicker(labels.filter((label) => !known.has(label)).map(toWire), zipf);
  const withLength = (label: string) => String.fromCharCode(label.length) + label;
  return (position) => {
    const random = seededRandom(seed, position);
    const kind = 100 * random();
    if (kind >= popular + junk) return encodeQuestion(`${withLength(randomLabel(random, 7, 15))}\0`, TYPE.A);
    const name =
      kind < popular
        ? pickName(random)
        : withLength(`host-${Math.floor(random() * JUNK.hosts)}`) + pickJunk(random);
    return encodeQuestion(name, random() < AAAA_SHARE ? TYPE.AAAA : TYPE.A);
  };
}
