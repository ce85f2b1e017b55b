import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { LAB_DIR } from '../../paths.ts';
import { CLOCK_WAS_READ, compileClock, LabClock } from './clock.ts';

const HOUR = 3600;
const START = Date.UTC(2025, 0, 1) / 1000;
const top = mkdtempSync(join(tmpdir(), 'rootlab-clock-'));
const program = join(top, 'calls');
let library: Buffer;

beforeAll(async () => {
  library = await compileClock('clock.offsets');
  const source = join(import.meta.dirname, 'calls.fixture.c');
  await execa('cc', ['-Wall', '-Werror', source, '-o', program, '-pthread', '-ldl']);
});
afterAll(() => rmSync(top, { recursive: true }));

function start(argv, time = START) {
  const root = mkdtempSync(join(top, 'root-'));
  const cwd = root + LAB_DIR;
  mkdirSync(join(cwd, 'empty'), { recursive: true });
  const clock = new LabClock(root, library, time);
  const options = { cwd, env: { LD_PRELOAD: join(cwd, 'clock.so') }, timeout: 20_000 };
  return { clock, child: execa(argv[0], argv.slice(1), options) };
}

const expectNear = (text, time) => expect(Math.abs(Number(text) - time)).toBeLessThan(30);

test.each(['time', 'gettimeofday', 'clock_gettime', 'timespec_get'])(
  '%s gives lab time, and the process shows that it has read it',
  async (call) => {
    const { stdout } = await start([program, 'read', call]).child;
    expectNear(stdout.split('\n')[0], START);
    expect(stdout).toMatch(new RegExp(CLOCK_WAS_READ, 'm'));
  },
);

test('a process that only loads the library does not show that', async () => {
  const { stdout } = await start([program, 'read', 'nothing']).child;
  expect(stdout).toContain('clock.offsets');
  expect(stdout).not.toMatch(new RegExp(CLOCK_WAS_READ, 'm'));
});

test('a program gets lab time after chroot', async () => {
  const { stdout } = await start(['unshare', '--map-root-user', program, 'read', 'chroot']).child;
  expectNear(stdout.split('\n')[0], START);
});

const WAITS = `sleep usleep nanosleep clock_nanosleep poll ppoll __poll_chk __ppoll_chk select pselect
  epoll_wait epoll_pwait epoll_pwait2 sigtimedwait sem_timedwait sem_clockwait
  pthread_mutex_timedlock pthread_mutex_clocklock pthread_cond_timedwait pthread_cond_clockwait
  pthread_rwlock_timedrdlock pthread_rwlock_clockrdlock pthread_rwlock_timedwrlock pthread_rwlock_clockwrlock
  timerfd timerfd-wall timerfd-steady timerfd-after-fork`.split(/\s+/);

test.concurrent.each(WAITS)('an hour in %s ends with the jump that completes it', async (call) => {
  const { clock, child } = start([program, 'wait', call]);
  await once(child.stdout, 'data');
  // A wait that begins late, on a busy machine, needs more jumps. None may end it early.
  const ended = child.then(() => true);
  while (!(await Promise.race([ended, sleep(100)]))) clock.jump(0.4 * HOUR);
  expect(Number((await child).stdout.split('\n')[1])).toBeGreaterThanOrEqual(HOUR);
});

test.each(['creat', 'utimes', 'futimes', 'utimensat', 'futimens', 'UTIME_NOW'])(
  'a file that is dated by %s has lab time, be that past or future',
  async (call) => {
    for (const time of [START, Date.UTC(2090, 0, 1) / 1000]) {
      const times = (await start([program, 'date', call], time).child).stdout.split('\n');
      expect(times).toHaveLength(3);
      for (const read of times) expectNear(read, time);
    }
  },
);
