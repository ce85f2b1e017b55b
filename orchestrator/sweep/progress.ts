import { createLogUpdate } from 'log-update';
import { count } from '../../common/count.ts';
import type { Position } from '../runner/session.ts';

const BAR_WIDTH = 24;
const MOST_SHOWN = 8;

/** Where standard error is no terminal, a cell that runs for long gets a line this often. */
const LINE_EVERY_MS = 30_000;

interface RunningJob {
  state: 'starting' | 'running';
  position?: Position;
  /** The job started, or last had a line, at this time. */
  since: number;
}

function describe(label: string, { position }: RunningJob): string {
  if (!position) return label;
  const { step, steps, tick, ticks } = position;
  return `${label}: step ${step} of ${steps}${tick ? `, tick ${tick} of ${ticks}` : ''}`;
}

export const formatDuration = (seconds: number): string => {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
};

/** Shows progress on standard error. A terminal gets a live display, and anything else a line for each event. */
export class Progress {
  readonly #total: number;
  readonly #started = performance.now();
  readonly #running = new Map<{ label: string }, RunningJob>();
  readonly #live =
    process.stderr.isTTY && process.env.TERM !== 'dumb' ? createLogUpdate(process.stderr) : undefined;
  readonly #timer = setInterval(() => (this.#live ? this.#draw() : this.#sayPositions()), 500).unref();
  #done = 0;

  constructor(total: number) {
    this.#total = total;
  }

  update(job: { label: string }, state: 'starting' | 'running'): void {
    this.#running.set(job, { since: performance.now(), ...this.#running.get(job), state });
    this.#draw();
  }

  setPosition(job: { label: string }, position: Position): void {
    const running = this.#running.get(job);
    if (running) running.position = position;
  }

  /** The job has ended, but will run again. */
  postpone(job: { label: string }, why: string): void {
    this.#running.delete(job);
    this.#say(`${job.label}: ${why}`);
  }

  finish(job: { label: string }, error?: string): void {
    this.#running.delete(job);
    this.#done++;
    if (error || !this.#live) {
      this.#say(
        `[${this.#done}/${this.#total}] ${job.label}: ${error ? `error: ${error.split('\n')[0]}` : 'done'}`,
      );
    }
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#live?.clear();
    this.#live?.done();
    console.error(`Ran ${this.#done} of ${count(this.#total, 'cell')} in ${this.#elapsed()}.`);
  }

  #elapsed(): string {
    return formatDuration((performance.now() - this.#started) / 1000);
  }

  #say(line: string): void {
    this.#live?.clear();
    console.error(line);
  }

  #sayPositions(): void {
    for (const [{ label }, running] of this.#running) {
      if (!running.position || performance.now() - running.since < LINE_EVERY_MS) continue;
      running.since = performance.now();
      this.#say(describe(label, running));
    }
  }

  #draw(): void {
    if (!this.#live) return;
    const bar = '█'.repeat(Math.round((BAR_WIDTH * this.#done) / this.#total)).padEnd(BAR_WIDTH, '░');
    const lines = [...this.#running].map(
      ([{ label }, one]) => `  ${one.state.padEnd(8)} ${describe(label, one)}`,
    );
    const more = lines.length > MOST_SHOWN ? [`  and ${lines.length - MOST_SHOWN} more`] : [];
    const head = `${bar} ${this.#done}/${count(this.#total, 'cell')}, ${this.#elapsed()}`;
    this.#live([head, ...lines.slice(0, MOST_SHOWN), ...more].join('\n'));
  }
}
