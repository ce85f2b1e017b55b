import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadCapture } from '../analysis/capture/read.ts';
import { scratch } from './cli.ts';
import { daemonOf, descendants, eventually } from './processes.ts';
import { SMALL, sweepsIn } from './small-sweep.ts';

const dir = scratch();
const { sweep, rowsOf, cellsOf } = sweepsIn(dir);

describe('repeats that share a lab', () => {
  test('repeat 1 of everything comes first, and each later one has a cold resolver and a capture of its own', async () => {
    const running = sweep('shared', ...SMALL, '--scheme', '5.1,5.3', '--repeat', '5', '--wait', '1');
    const servers = new Set();
    const look = setInterval(() => {
      for (const { name, pid } of descendants(running.pid)) if (name === 'knotd') servers.add(pid);
    }, 200);
    expect((await running.finally(() => clearInterval(look))).exitCode).toBe(0);
    // A root server and the helper host for each scheme.
    expect(servers.size).toBe(4);
    const starts = [];
    for (const row of rowsOf('shared')) {
      expect(row).toMatchObject({ moment: '=', primingQueries: 1, resolved: [true, true], learnedShare: 1 });
      const { messages } = await loadCapture(join(dir, 'shared', row.capture));
      const others = messages.filter(
        (m) => ![m.source, m.destination].some((at) => row.resolverAddresses.includes(at)),
      );
      expect(others).toEqual([]);
      starts.push([messages[0].time, row.repeat]);
    }
    expect(starts).toHaveLength(10);
    const first = starts.sort(([a], [b]) => a - b).slice(0, 3);
    expect(first.filter(([, repeat]) => repeat === 1)).toHaveLength(2);
  });

  test('a server that dies fails the repeats in its lab, and the later ones get a new lab', async () => {
    const running = sweep('bereft', ...SMALL, '--scheme', '5.1', '--repeat', '6', '--jobs', '2');
    await eventually(() => cellsOf('bereft').length > 0);
    await daemonOf(running, 'unbound', 'slot-2');
    process.kill((await daemonOf(running, 'knotd', 'k-knot')).pid, 'SIGKILL');
    expect((await running).exitCode).toBe(1);
    const rows = rowsOf('bereft');
    expect(rows.find(({ error }) => error).error).toMatch(/k-knot.* died/);
    expect(rows.at(-1)).toMatchObject({ repeat: 6, status: 'ok', primed: true });
  });
});
