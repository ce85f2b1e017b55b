import { lstatSync, lutimesSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LabClock, SLICE_MS } from '../lab/clock/clock.ts';
import { listIfThere } from './lab-files.ts';
import { daemonDir, folderOf } from './scenario.ts';
import type { Session } from './session.ts';
import type { SpooledCapture } from './spooled-capture.ts';
import { dropDaemons } from './stop-resolvers.ts';
import { Threads } from './threads.ts';

/** The clock waits this long for a lab to go quiet. */
const QUIET_SECONDS = 60;

/** A thread that has not slept for this long is in a loop. */
const SPIN_SECONDS = 1;

/** From this real time on, lab time is `offset` seconds ahead. */
type OnOffset = (time: number, offset: number) => void;

/** Moves the clock of a session. */
export class LabTime {
  readonly #session: Session;
  readonly #root: string;
  readonly #capture: SpooledCapture;
  readonly #onOffset: OnOffset;
  readonly #clock: LabClock;
  readonly #threads: Threads;

  constructor(session: Session, library: Buffer, start: number, capture: SpooledCapture, onOffset: OnOffset) {
    const { lab } = session;
    if (!lab.root) throw new Error('This back end cannot move the clock.');
    [this.#session, this.#root, this.#capture, this.#onOffset] = [session, lab.root, capture, onOffset];
    this.#clock = new LabClock(lab.root, library, start);
    this.#threads = new Threads(lab.root);
  }

  get now(): number {
    return this.#clock.now;
  }

  get offset(): number {
    return this.#clock.offset;
  }

  /**
   * Waits until no thread has work and no resolver waits for a server. A jump before that would pass for a
   * timeout. A resolver that never comes to rest is taken out of the run.
   */
  async settle(): Promise<void> {
    const session = this.#session;
    const deadline = performance.now() + QUIET_SECONDS * 1000;
    const isLate = () => performance.now() > deadline;
    for (let pause = 1; ; pause = Math.min(pause + 1, 20)) {
      const since = performance.now();
      const { allSlept, busyIn } = this.#threads.watch();
      while (!allSlept() && !isLate()) await session.until(sleep(1));
      // tcpdump has slept too, so all that they sent is in its pipe.
      await session.until(sleep(pause));
      const daemons = [...session.alive, ...session.scenario.supporting];
      const talking = daemons.filter(({ name }) => this.#capture.activity.isBusy(name, since));
      if (talking.length === 0 && allSlept()) return;
      if (!isLate()) continue;
      // While we waited for a thread that never slept, others may have talked and come to rest.
      const isSpinning = !allSlept() && performance.now() - since > SPIN_SECONDS * 1000;
      const busy = isSpinning
        ? daemons.filter((one) => busyIn().includes(daemonDir(folderOf(one))))
        : talking;
      const why = `was still busy after ${QUIET_SECONDS} s, so the clock could not be moved`;
      if (busy.length === 0) throw new Error(`A process in the lab ${why}.`);
      await dropDaemons(session, busy, why);
      return this.settle();
    }
  }

  /** Moves the clock once the lab is quiet, and lets the timers run that fell due. Gives the time that it moved to. */
  async jump(seconds: number): Promise<number> {
    await this.settle();
    this.#capture.flush();
    this.#stampFiles();
    const real = Date.now() / 1000;
    this.#onOffset(real, this.offset + seconds);
    this.#clock.jump(seconds);
    await this.#session.until(sleep(SLICE_MS + 2));
    await this.settle();
    return real + this.offset;
  }

  /** Sets the resolvers' wall clock apart from lab time. As with NTP, that need not wait for quiet. */
  skew(seconds: number): void {
    this.#stampFiles();
    this.#clock.setSkew(seconds);
  }

  /** Call this when daemons start, and when the cell ends. */
  forgetThreads(): void {
    this.#threads.forget();
  }

  /** Turns the real times that the kernel gave to files into lab time; see `stat_in_lab_time` in clock.c. */
  #stampFiles(): void {
    for (const daemon of this.#session.alive) {
      const dir = this.#root + daemonDir(folderOf(daemon));
      for (const path of listIfThere(dir).map((name) => `${dir}/${name}`)) {
        const modified = lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
        const seconds = Math.floor(modified / 1000) + this.offset + this.#clock.skew;
        if (modified % 1000 !== 0) lutimesSync(path, seconds, seconds);
      }
    }
  }
}
