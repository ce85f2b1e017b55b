import { expect, test } from 'vitest';
import { Activity } from './activity.ts';

const [OWN, SERVER] = ['172.20.0.3', '198.41.0.4'];

function watch() {
  const activity = new Activity([{ name: 'r', address: { 4: OWN, 6: 'fd00::3' } }], [SERVER]);
  const pass = (time, message) => {
    activity.notice('r', time);
    activity.message({ name: '.', type: 'NS', transport: 'udp', ...message });
  };
  return {
    activity,
    send: (time, more = {}) => pass(time, { response: false, source: OWN, destination: SERVER, ...more }),
    get: (time, more = {}) => pass(time, { response: true, source: SERVER, destination: OWN, ...more }),
    isBusy: (time) => activity.isBusy('r', time, time),
  };
}

test('a resolver is busy until some server has answered each of its questions', () => {
  const { send, get, isBusy } = watch();
  send(0);
  send(800, { source: 'fd00::3' });
  send(800, { type: 'DNSKEY' });
  get(801);
  expect(isBusy(900)).toBe(true);
  get(901, { type: 'DNSKEY' });
  expect([isBusy(901), isBusy(902)]).toEqual([true, false]);
});

test('one that got no response, or no connection, has given up after three seconds of silence', () => {
  const { activity, send, isBusy } = watch();
  send(0);
  expect([isBusy(2900), isBusy(3100)]).toEqual([true, false]);
  activity.notice('r', 5000);
  activity.event({ kind: 'tcp-syn', source: OWN, destination: SERVER });
  expect([isBusy(7900), isBusy(8100)]).toEqual([true, false]);
});

test('a server that the lab lacks is not waited for, unless the question is about the root', () => {
  const { activity, send, isBusy } = watch();
  send(0, { name: 'powerdns.com.', destination: '192.5.6.30' });
  activity.event({ kind: 'tcp-syn', source: OWN, destination: '192.5.6.30' });
  expect(isBusy(1)).toBe(false);
  send(2, { destination: '128.8.10.90' });
  expect(isBusy(3)).toBe(true);
});
