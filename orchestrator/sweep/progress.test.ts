import { expect, onTestFinished, test, vi } from 'vitest';
import { Progress } from './progress.ts';

test('without a terminal, a long cell says its step and tick every 30 s, and a short one does not', () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
  const said = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
  const progress = new Progress(2);
  const [short, long] = [{ label: 'short' }, { label: 'long' }];
  for (const job of [short, long]) {
    progress.update(job, 'running');
    progress.setPosition(job, { step: 1, steps: 3 });
  }
  vi.advanceTimersByTime(29_000);
  progress.finish(short);
  vi.advanceTimersByTime(2000);
  progress.setPosition(long, { step: 3, steps: 3, tick: 2, ticks: 30 });
  vi.advanceTimersByTime(30_000);
  expect(said.mock.calls.flat()).toEqual([
    '[1/2] short: done',
    'long: step 1 of 3',
    'long: step 3 of 3, tick 2 of 30',
  ]);
});
