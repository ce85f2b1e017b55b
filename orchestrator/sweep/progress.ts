import { createLogUpdate } from 'log-update';
import { count } from '../../common/count.ts';

const BAR_WIDTH = 24;
const MOST_SHOWN = 8;

export const formatDuration = (seconds: number): string => {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
};

/** Progress on standard error: live on a terminal, a plain line for each event anywhere else. */
export class Progress {
  readonly #total: number;
  readonly #started = performance.now();
  readonly #running = new Map<object, string>();
  readonly #live =
    process.stderr.isTTY && process.env.TERM !== 'dumb' ? createLogUpdate(process.stderr) : undefined;
  readonly #timer = this.#live && setInterval(() => this.#draw(), 500).unref();
  #done = 0;

  constructor(total: number) {
    this.#total = total;
  }

  update(job: { label: string }, state: 'starting' | 'running'): void {
    this.#running.set(job, `  ${state.padEnd(8)} ${job.label}`);
    this.#draw();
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

  #draw(): void {
    if (!this.#live) return;
    const bar = '█'.repeat(Math.round((BAR_WIDTH * this.#done) / this.#total)).padEnd(BAR_WIDTH, '░');
    const lines = [...this.#running.values()];
    const more = lines.length > MOST_SHOWN ? [`  and ${lines.length - MOST_SHOWN} more`] : [];
    const head = `${bar} ${this.#done}/${count(this.#total, 'cell')}, ${this.#elapsed()}`;
    this.#live([head, ...lines.slice(0, MOST_SHOWN), ...more].join('\n'));
  }
}
