import { expect, test } from 'vitest';
import { RULES } from './rules.ts';

const [ROOT, FIRST, SECOND] = ['the root servers', 'the first copy', 'the second copy'];
const leaked = (existing, missing) => ({
  existing: { hits: existing, runs: 10 },
  missing: { hits: missing, runs: 10 },
});
const KEEPS_FIRST = {
  ...{ first: FIRST, soon: FIRST, late: FIRST, leaked: leaked(0, 0), failed: 0 },
  ...{ sawSerial: true, fetched: true, followedGlue: false, after: { soon: '35 minutes', late: '30 hours' } },
};

test.each([
  ['sound: stops asking', {}, 'pass'],
  ['sound: stops asking', { leaked: leaked(0, 1) }, 'fail'],
  ['sound: stops asking', { leaked: leaked(1, 0) }, 'fail'],
  ['sound: stops asking', { failed: 20 }, 'fail'],
  ['sound: stops asking', { first: ROOT }, 'fail'],
  ['sound: takes a new serial', { soon: SECOND, late: SECOND }, 'pass'],
  ['sound: takes a new serial', { late: SECOND }, 'fail'],
  ['sound: takes a new serial', {}, 'fail'],
  ['sound: takes a new serial', { late: ROOT }, 'fail'],
  ['older: refuses it', { fetched: false }, 'pass'],
  ['older: refuses it', { soon: SECOND }, 'fail'],
  ['older: refuses it', { sawSerial: false, fetched: false }, 'undecided'],
  ['glue: refuses it', { late: ROOT }, 'pass'],
  ['glue: refuses it', { late: SECOND }, 'fail'],
  ['glue: refuses it', { followedGlue: true }, 'fail'],
  ['glue: refuses it', { late: 'nowhere' }, 'fail'],
  ['glue: refuses it', { fetched: false }, 'undecided'],
  ['unavailable: goes back to the root', { late: ROOT }, 'pass'],
  ['unavailable: goes back to the root', {}, 'fail'],
  ['unavailable: goes back to the root', { late: 'nowhere' }, 'fail'],
  ['unavailable: goes back to the root', { first: ROOT, late: ROOT }, 'undecided'],
  ['unknown-type: takes it', { late: SECOND }, 'pass'],
  ['unknown-type: takes it', { late: ROOT }, 'fail'],
])('%s, given %j: %s', (name, change, result) => {
  const { judge } = RULES.find((rule) => `${rule.case}: ${rule.name}` === name);
  expect(judge({ ...KEEPS_FIRST, ...change })[0]).toBe(result);
});
