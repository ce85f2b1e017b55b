import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { scratch } from './cli.ts';
import { daemonOf, eventually } from './processes.ts';
import { SMALL, sweepsIn } from './small-sweep.ts';

const dir = scratch();
const { sweep, rowsOf, ownRow, neighbourRow, scripted } = sweepsIn(dir);

describe('load', () => {
  /** Holds a process still while the first test query is on its way, in the next try of the cell. */
  async function freeze(running, pick) {
    const resolver = await daemonOf(running, 'unbound');
    const pid = await pick();
    process.kill(pid, 'SIGSTOP');
    await sleep(2000);
    process.kill(pid, 'SIGCONT');
    await eventually(() => !existsSync(`/proc/${resolver.pid}`));
  }
  const freezeServer = (running) =>
    freeze(running, async () => (await daemonOf(running, 'knotd', 'k-knot')).pid);
  const flags = [...SMALL, '--scheme', '5.1', '--wait', '1'];

  test.each([
    ['a slow server', freezeServer, /a server took \d+ ms/],
    ['a stall', (running) => freeze(running, () => running.pid), /stood still/],
  ])('a cell disturbed by %s runs again, and only the calm run counts', async (name, disturb, cause) => {
    const running = sweep(name, ...flags);
    await disturb(running);
    expect((await running).stderr).toMatch(cause);
    expect(rowsOf(name)).toMatchObject([{ status: 'ok', primingQueries: 1 }]);
  });

  test('a cell that stays disturbed is an error', async () => {
    const running = sweep('always', ...flags);
    for (let attempt = 0; attempt < 3; attempt++) await freezeServer(running);
    expect((await running).exitCode).toBe(1);
    expect(rowsOf('always')).toMatchObject([{ status: 'error', error: expect.stringMatching(/too busy/) }]);
  });

  test('a capture that drops packets is not used', async () => {
    const running = sweep('drops', ...scripted('loop'), '--wait', '1');
    const tcpdump = await daemonOf(running, 'tcpdump');
    await eventually(() => readFileSync(`/proc/${tcpdump.pid}/net/packet`, 'utf8').includes(' 0003 '));
    await daemonOf(running, 'unbound');
    process.kill(tcpdump.pid, 'SIGSTOP');
    await eventually(
      () => Number(/ gr: *\d+ +(\d+)/.exec(readFileSync(`/proc/${tcpdump.pid}/net/dev`, 'utf8'))[1]) >= 6000,
    );
    process.kill(tcpdump.pid, 'SIGCONT');
    expect((await running).stderr).toMatch(/disturbed \(the capture dropped [\d,]+ packets\)/);
  });

  test('a resolver in a loop is a finding with a bounded capture, and its row says so', async () => {
    expect((await sweep('loop', ...scripted('loop'), '--wait', '1')).exitCode).toBe(0);
    const row = ownRow('loop');
    expect(row).toMatchObject({ status: 'ok', captureLimited: true, resolved: [false, false] });
    expect(row.primingQueries).toBeGreaterThan(1000);
    expect(statSync(join(dir, 'loop', row.capture)).size).toBeLessThan(1_100_000);
    expect(neighbourRow('loop')).toMatchObject({
      captureLimited: false,
      primed: true,
      resolved: [true, true],
    });
  });
});
