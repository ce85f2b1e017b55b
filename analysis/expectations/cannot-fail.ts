// An expectation that would hold whatever the resolver did earns no pass. These rules say why it could not fail.

import type { CellRecord } from '../results/cell.ts';
import { COUNTS, type CountKey, type Expectation, NO_RESPONSE, type Range, RCODES } from './details.ts';
import { fileDetails } from './observe.ts';

const isCount = (key: keyof Expectation): key is CountKey => key in COUNTS;

/** Tells whether the resolver has been given any address, by its hints or by a root zone, that is old in this step. */
function mayKnowOldAddress(cell: CellRecord, index: number): boolean {
  const { hints, published = [], steps } = fileDetails(cell);
  // A resolver's built-in hints are not recorded, and nor are the addresses of every step in older results.
  if (!hints || published.length === 0) return true;
  const given = [...hints, ...published, ...steps.slice(0, index).flatMap((step) => step.published ?? [])];
  return given.some((address) => !steps[index]?.published?.includes(address));
}

function explainCount(key: CountKey, { min = 0, max = Infinity }: Range, cell: CellRecord, index: number) {
  const {
    workload,
    asks = workload,
    before,
    instant,
    tcpBlocked,
    variant = '',
  } = fileDetails(cell).steps[index] ?? {};
  if (min > 0) return undefined;
  if (max === Infinity) return 'every count is at least 0';
  if (key === 'answered')
    return max >= (asks?.count ?? 0) ? 'the step sends no more queries than that' : undefined;
  if (key === 'letters' && max >= Object.keys(cell.addresses.letters).length)
    return 'there are no more letters';
  // In older results, only the default name of a step tells that it stood in `before`.
  if (before || /^before-\d/.test(variant)) return 'no resolver runs yet in "before"';
  if (instant) return 'the step sends no query and lets no time pass';
  if (key === 'root-tcp' && (tcpBlocked || cell.conditions.tcp === 'blocked'))
    return 'TCP cannot reach the root';
  if (key === 'old-address-queries' && !mayKnowOldAddress(cell, index))
    return 'the resolver was given no address that is old';
  return undefined;
}

/** Says why this key of a step's expectation could not fail, or nothing if it could. */
export function whyCannotFail(
  key: keyof Expectation,
  expect: Expectation,
  cell: CellRecord,
  index: number,
): string | undefined {
  if (isCount(key)) return explainCount(key, expect[key] ?? {}, cell, index);
  const { workload, asks = workload } = fileDetails(cell).steps[index] ?? {};
  if (!asks?.count) return 'the step sends no query';
  if (key === 'answer' && expect.answer?.length === 0) return 'it lists no record';
  if (key === 'rcode' && [...RCODES, NO_RESPONSE].every((code) => expect.rcode?.includes(code)))
    return 'it lists every code';
  return undefined;
}
