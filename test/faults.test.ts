import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadCapture } from '../analysis/capture/read.ts';
import { experiment as priming } from '../experiments/priming/experiment.ts';
import { runScript } from '../orchestrator/runner/actions/action.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { runStudy } from '../orchestrator/sweep/run-study.ts';
import { scratch } from './cli.ts';
import { daemonOf } from './processes.ts';
import { SMALL, sweepsIn } from './small-sweep.ts';

const dir = scratch();
const { sweep, rowsOf, ownRow, neighbourRow, withResolver, scripted } = sweepsIn(dir);

describe.concurrent('a lab failure is an error, never a finding', () => {
  test('a resolver that dies gives the end of its log, and spares its neighbour', async () => {
    const flags = withResolver('broken', {
      driver: 'unbound',
      suite: 'bookworm',
      config: 'no-such-option: yes',
    });
    expect((await sweep('dies', ...flags)).exitCode).toBe(1);
    expect(ownRow('dies')).toMatchObject({
      status: 'error',
      primed: null,
      error: expect.stringMatching(/died.*no-such-option/s),
    });
    expect(neighbourRow('dies')).toMatchObject({ status: 'ok', primed: true });
    expect((await sweep('dies', ...flags)).stderr).toMatch(/Ran 1 of 1 cell in/);
  });

  test('a resolver that never listens gives the end of its log', async () => {
    expect((await sweep('deaf', ...scripted('deaf'))).exitCode).toBe(1);
    expect(ownRow('deaf').error).toMatch(/never listened.*I will not listen/s);
  });

  test('a defined resolver that sets no source address is still told from its neighbour', async () => {
    expect((await sweep('source', ...scripted('unbound-source'))).exitCode).toBe(0);
    expect(ownRow('source')).toMatchObject({ status: 'ok', primingQueries: 1 });
    expect(neighbourRow('source')).toMatchObject({ status: 'ok', primed: true, resolved: [true, true] });
  });

  test('a stray query from a shared host is an error that names the suspects', async () => {
    const straying = {
      ...priming,
      async buildScenario(cell) {
        const scenario = await priming.buildScenario(cell);
        const [{ files }] = scenario.resolvers;
        files['unbound.conf'] = files['unbound.conf'].replace(/.*outgoing-interface.*/g, '');
        return scenario;
      },
    };
    const flags = { scheme: '5.1', server: 'k-knot', resolver: 'unbound-1.17', wait: '0' };
    await runStudy(straying, await loadStudy({ flags }), { out: join(dir, 'stray') });
    expect(rowsOf('stray')).toMatchObject([
      { status: 'error', error: expect.stringMatching(/^unbound-1\.17.*not from its own address/) },
    ]);
  });

  test('a step that throws leaves the capture and the logs', async () => {
    const failing = {
      ...priming,
      async buildScenario(cell) {
        const scenario = await priming.buildScenario(cell);
        scenario.untimedActions.push(runScript('gateway', 'echo it broke >&2; exit 3'));
        return scenario;
      },
    };
    const flags = { scheme: '5.1', server: 'k-knot', resolver: 'unbound-1.17', wait: '0' };
    await runStudy(failing, await loadStudy({ flags }), { out: join(dir, 'throws') });
    const [{ status, error, capture, resolver }] = rowsOf('throws');
    expect([status, error]).toEqual(['error', 'A command on gateway failed: it broke']);
    const { messages } = await loadCapture(join(dir, 'throws', capture));
    expect(messages.at(-1)).toMatchObject({ name: 'example-probe-40.', response: true });
    expect(readFileSync(join(dir, 'throws', capture, `../logs/${resolver}.log`), 'utf8')).toMatch(
      /start of service/,
    );
  });

  test.each([
    ['a server', 'knotd', 'k-knot', /k-knot.* died/],
    ['the capture', 'tcpdump', '', /capture ended early/],
  ])(
    '%s that is killed fails the cell, and the same command mends it',
    async (_, program, argument, error) => {
      const flags = [...SMALL, '--scheme', '5.1', '--wait', '1'];
      const running = sweep(program, ...flags);
      await daemonOf(running, 'unbound');
      process.kill((await daemonOf(running, program, argument)).pid, 'SIGKILL');
      expect((await running).exitCode).toBe(1);
      expect(rowsOf(program)).toMatchObject([{ status: 'error', error: expect.stringMatching(error) }]);
      expect((await sweep(program, ...flags)).exitCode).toBe(0);
      expect(rowsOf(program)).toMatchObject([{ status: 'ok', primed: true }]);
    },
  );
});

test('a cell whose capture cannot be read gives exit code 1, and then runs again', async () => {
  const flags = [...SMALL, '--scheme', '5.1'];
  await sweep('damaged', ...flags);
  const path = join(dir, 'damaged', rowsOf('damaged')[0].capture);
  writeFileSync(path, Buffer.alloc(statSync(path).size));
  expect((await sweep('damaged', ...flags)).exitCode).toBe(1);
  expect((await sweep('damaged', ...flags)).exitCode).toBe(0);
  expect(rowsOf('damaged')).toMatchObject([{ status: 'ok', primed: true }]);
});
