import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseCapture } from '../analysis/capture/read.ts';
import { pairExchanges } from '../analysis/metrics/exchanges.ts';
import * as delayPath from '../orchestrator/lab/delay/delay-path.ts';
import { runScript } from '../orchestrator/runner/actions/action.ts';
import { ROOT_ADDRESSES } from '../zones/addresses.ts';
import { readRows, rootlab, scratch } from './cli.ts';
import { askRoot, runInDelayLab } from './delay-lab.ts';

const dir = scratch();
const [A4, A6] = ROOT_ADDRESSES.a.alternative;
const ask = askRoot({ addresses: [A4, A6], rate: 200, count: 40, linger: 150 });

/** In tens of milliseconds, rounded down. Load only ever lengthens a round trip, so the fastest is taken. */
function fastest(messages, matches = () => true) {
  const answered = pairExchanges(messages).filter(({ query, response }) => response && matches(query));
  return Math.floor(100 * Math.min(...answered.map(({ query, response }) => response.time - query.time)));
}

test('TCP handshakes and the fragments of a query are held back, and arrive whole', async () => {
  const run = await runInDelayLab(
    [A4, A6].flatMap((address) => [
      runScript('resolvers', `kdig +tcp +retry=0 . SOA @${address}`),
      runScript('resolvers', `kdig +notcp +retry=0 +padding=2000 . SOA @${address}`),
    ]),
    { delay: 50 },
  );
  expect(run.error).toBeUndefined();
  const { messages, events } = run.capture;
  const large = pairExchanges(messages).filter(({ query }) => query.size > 2000);
  expect(large.map(({ query, response }) => response.time - query.time > 0.05)).toEqual([true, true]);
  const handshakes = messages
    .filter(({ transport, response }) => transport === 'tcp' && !response)
    .map(({ time, destination }) => time - events.find((event) => event.destination === destination).time);
  expect(handshakes.map((seconds) => seconds > 0.05)).toEqual([true, true]);
});

test('a delayed packet still meets the faults of its cell', async () => {
  const run = await runInDelayLab(
    [runScript('resolvers', `! kdig +tcp +retry=0 +timeout=1 . SOA @${A4}`), ask],
    {
      delay: 20,
      tcp: 'blocked',
    },
  );
  expect([run.error, fastest(run.capture.messages)]).toEqual([undefined, 2]);
});

test.each([
  [40, /median round trip took 4\d\.\d ms where the delay was 30 ms/],
  [0, /a round trip took 0\.\d ms where the delay was 30 ms/],
])('a run whose packets are held for %d ms in place of 30 is disturbed', async (ms, why) => {
  const { renderDelays } = delayPath;
  const wrong = vi
    .spyOn(delayPath, 'renderDelays')
    .mockImplementation((delays) => renderDelays({ ...delays, [A4]: ms, [A6]: ms }));
  onTestFinished(() => wrong.mockRestore());
  expect((await runInDelayLab([ask], { delay: 30 })).disturbance).toMatch(why);
});

test('a relay that loses packets disturbs the run, and one that dies ends it', async () => {
  const unanswered = runScript('resolvers', `! kdig +notcp +retry=0 +timeout=1 +padding=500 . SOA @${A4}`);
  const narrow = runScript('gateway', 'ip link set relay0 mtu 100; sleep 1.2');
  const [losing, dying] = await Promise.all([
    runInDelayLab([{ kind: 'delay', delays: { [A4]: 2000 } }, unanswered, narrow]),
    runInDelayLab([runScript('gateway', 'ip link delete relay0; sleep 1')]),
  ]);
  expect(losing.disturbance).toBe('the relay that delays packets lost 1 packet');
  expect(dying.error).toMatch(/^The relay that delays packets ended with exit code 1/);
});

test('delays of the condition and of steps add up, by letter and family, and `clear` leaves the condition', async () => {
  const [file, out] = [join(dir, 'far.yaml'), join(dir, 'far')];
  writeFileSync(
    file,
    `servers: k-nsd
delay: 20ms
before:
  - network: { family: 6, delay: 30ms }
  - network: { letters: a b c d e f, delay: 10ms }
steps:
  - { name: far, ask: probe, count: 60, rate: 50 }
  - network: clear
  - { name: cleared, ask: probe, count: 20, rate: 50 }`,
  );
  const { exitCode, stderr } = await rootlab([
    'experiment',
    file,
    '--resolver',
    'unbound-1.17',
    '--out',
    out,
  ]);
  expect(exitCode, stderr).toBe(0);
  const [far, cleared] = readRows(out);
  expect([far.delay, far.answered, cleared.answered]).toEqual([20, 60, 20]);
  const { messages } = parseCapture(readFileSync(join(out, far.capture)));
  const { times } = JSON.parse(readFileSync(join(out, far.capture, '../cell.json'), 'utf8')).details;
  const tens = (letters, ip, isCleared = false) => {
    const addresses = [...letters].map((letter) => ROOT_ADDRESSES[letter].alternative[ip === 4 ? 0 : 1]);
    return fastest(
      messages,
      (query) => addresses.includes(query.destination) && query.time > times.at(-2) === isCleared,
    );
  };
  expect([tens('ghijklm', 4), tens('abcdef', 4), tens('ghijklm', 6), tens('abcdef', 6)]).toEqual([
    2, 3, 5, 6,
  ]);
  expect(tens('abcdefghijklm', 6, true)).toBe(2);
});

test('--delay is a condition of a sweep, whose repeats share a lab', async () => {
  const out = join(dir, 'sweep');
  const cell = ['--scheme', '5.1', '--server', 'k-nsd', '--resolver', 'unbound-1.17', '--wait', '0.2'];
  const { exitCode, stderr } = await rootlab([
    'sweep',
    ...cell,
    '--delay',
    '0,20',
    '--repeat',
    '2',
    '--out',
    out,
  ]);
  expect(exitCode, stderr).toBe(0);
  const toRoot = ({ destination }) =>
    Object.values(ROOT_ADDRESSES).some(({ alternative }) => alternative.includes(destination));
  const seen = readRows(out).map(({ delay, primed, capture }) => {
    const { messages } = parseCapture(readFileSync(join(out, capture)));
    return [delay, primed, 10 * fastest(messages, toRoot)];
  });
  expect(seen).toEqual([0, 0, 20, 20].map((ms) => [ms, true, ms]));
  expect((await rootlab(['report', out, '--delay', '20'])).stdout).toContain('delay: 20 ms');
});

test.each(['2001', '1s'])('--delay %s is refused', async (value) => {
  const { exitCode, stderr } = await rootlab(['sweep', `--delay=${value}`, '--dry-run']);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('expected a whole number from 0 to 2000')]);
});
