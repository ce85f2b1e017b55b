import { expect, test } from 'vitest';
import { buildPcap } from '../../analysis/capture/build.fixture.ts';
import { readRun } from './measure.ts';

const files = { 'capture.pcap': buildPcap([]) };
const secondaries = [{ build: { id: 'nsd-4.6.1' } }];

test.each([
  ['a daemon died', { files: {}, error: 'a daemon died' }, secondaries],
  ['dropped 3 packets', { files, disturbance: 'the capture dropped 3 packets' }, secondaries],
  ['nsd-4.6.1 did not serve serial 7', { files }, secondaries],
  ['Secret (conf) did not serve', { files }, [{ ...secondaries[0], alias: 'Secret (conf)' }]],
  ['does not hold a whole AXFR', { files }, []],
])('a lab failure gives no figure: %s', (cause, run, secondaries) => {
  expect(() => readRun(run, { serial: 7, secondaries })).toThrow(cause);
});
