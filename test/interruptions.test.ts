import { closeSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BIN, scratch } from './cli.ts';
import {
  allProcesses,
  daemonOf,
  descendants,
  eventually,
  namespacesOf,
  openNamespaces,
} from './processes.ts';
import { SMALL, sweepsIn } from './small-sweep.ts';

const dir = scratch();
const { sweep, rowsOf, cellsOf } = sweepsIn(dir);

const capturesOf = (out) =>
  cellsOf(out).map((cell) => readFileSync(join(dir, out, 'cells', cell, 'capture.pcap'), 'hex'));

describe('nothing is lost, nothing is left', () => {
  test.each(['SIGINT', 'SIGTERM', 'SIGKILL'])(
    'after %s the same command runs only what is missing',
    async (signal) => {
      const flags = [...SMALL, '--server', 'x7', '--scheme', '5.1', '--jobs', '1'];
      const mounts = readFileSync('/proc/self/mounts', 'utf8');
      const running = sweep(signal, ...flags);
      await eventually(() => cellsOf(signal).length === 1);
      await daemonOf(running, 'unbound');
      const lab = descendants(running.pid);
      const ours = namespacesOf(process.pid);
      const namespaces = new Set(
        lab.flatMap(({ pid }) => namespacesOf(pid)).filter((id) => id && !ours.includes(id)),
      );
      // An open namespace keeps its id, which the kernel would otherwise give to the lab of another test.
      for (const { pid } of lab)
        for (const file of openNamespaces(pid)) onTestFinished(() => closeSync(file));
      expect(lab.map(({ name }) => name)).toEqual(expect.arrayContaining(['tcpdump', 'knotd', 'node']));

      process.kill(running.pid, signal);
      expect((await running).failed).toBe(true);
      const isLeft = (entry) =>
        lab.some(({ pid }) => pid === entry.pid) || namespacesOf(entry.pid).some((id) => namespaces.has(id));
      await eventually(() => !allProcesses().some(isLeft), 10);
      expect(readFileSync('/proc/self/mounts', 'utf8')).toBe(mounts);

      const [kept, ...others] = capturesOf(signal);
      expect(others).toEqual([]);
      expect((await sweep(signal, ...flags)).stderr).toMatch(/Ran 1 of 1 cell in/);
      expect(capturesOf(signal)).toContain(kept);
      expect(rowsOf(signal).map(({ status }) => status)).toEqual(['ok', 'ok']);
    },
  );

  test('after a full disk the same command continues', async () => {
    const script = `mkdir disk && mount -t tmpfs -o size=9280k tmpfs disk && head -c 9000k /dev/zero >disk/ballast || exit 9
      "$@"; echo "exit $? with $(ls disk/out/cells | wc -l) cells and $(ls -A disk/out | grep -c draft) drafts" >&2
      rm disk/ballast && "$@" && cp -r disk/out full`;
    const command = [
      process.execPath,
      BIN,
      'sweep',
      ...SMALL,
      '--scheme',
      '5.1,5.2,5.4',
      '--out',
      'disk/out',
    ];
    const { stderr } = await execa('unshare', ['-Urm', 'sh', '-c', script, 'sh', ...command], { cwd: dir });
    const [, kept] = /No space is left for disk.*\nexit 1 with ([12]) cells and 0 drafts/.exec(stderr) ?? [
      stderr,
    ];
    expect(stderr).toContain(`already holds ${kept} of 3 cells`);
    expect(rowsOf('full').map(({ status }) => status)).toEqual(['ok', 'ok', 'ok']);
  });

  test('two sweeps run at once, but not into one folder', async () => {
    const flags = [...SMALL, '--scheme', '5.1', '--wait', '2'];
    const first = sweep('first', ...flags);
    await daemonOf(first, 'unbound');
    const [intruder, second] = await Promise.all([sweep('first', ...flags), sweep('second', ...flags)]);
    expect(intruder).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/another rootlab is writing/),
    });
    expect([(await first).exitCode, second.exitCode]).toEqual([0, 0]);
    expect([...rowsOf('first'), ...rowsOf('second')].map(({ primed }) => primed)).toEqual([true, true]);
  });
});
