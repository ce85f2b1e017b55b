import { setMaxListeners } from 'node:events';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { GATEWAY, type Lab } from '../lab/lab.ts';
import { type Client, clientOf } from './client.ts';
import type { DaemonGroup } from './daemons.ts';
import type { LabTime } from './lab-time.ts';
import { type Command, launch } from './launcher.ts';
import type { Daemon, ResolverDaemon, Scenario, Step } from './scenario.ts';

/** How long a step may take beyond its own waits. Commands in a step give up on a daemon after 30 s. */
const STEP_GRACE_SECONDS = 60;

/** A lab that is up, with the scenario that runs in it. */
export class Session {
  readonly lab: Lab;
  readonly scenario: Scenario;
  readonly slowness: number;
  readonly signal: AbortSignal;
  /** Why resolvers are out of the run, by name. */
  readonly failedResolvers: Map<string, string>;
  /** The daemons that have been started. */
  readonly groups: DaemonGroup[] = [];
  /** Only if the scenario has a clock. */
  time?: LabTime;
  /** Gives each resolver its whole share of the capture again. */
  renewCapture: () => void = () => {};
  readonly #broken = new AbortController();

  constructor(
    lab: Lab,
    scenario: Scenario,
    slowness: number,
    signal: AbortSignal,
    failed = new Map<string, string>(),
  ) {
    this.failedResolvers = failed;
    this.lab = lab;
    this.scenario = scenario;
    this.slowness = slowness;
    this.signal = AbortSignal.any([signal, this.#broken.signal]);
    setMaxListeners(0, this.signal);
  }

  /** The resolvers under test that are still in the run. */
  get alive(): ResolverDaemon[] {
    return this.scenario.resolvers.filter(({ name }) => !this.failedResolvers.has(name));
  }

  get client(): Client {
    return clientOf(this.lab);
  }

  /** By the capture's clock, in seconds. The gateway takes the capture, so other hosts' clocks do not count. */
  async now(): Promise<number> {
    return this.time?.now ?? Number(await this.run(GATEWAY, 'date +%s.%6N'));
  }

  /** Runs steps in turn. One that hangs ends the cell. */
  async play(steps: Step[]): Promise<void> {
    for (const [index, { run, seconds = 0 }] of steps.entries()) {
      const limit = seconds + STEP_GRACE_SECONDS * this.slowness;
      const hung = () =>
        this.fail(
          new Error(`Step ${index + 1} of ${steps.length} had not ended after ${Math.round(limit)} s.`),
        );
      const timer = Number.isFinite(limit) ? setTimeout(hung, limit * 1000) : undefined;
      await this.until(run(this)).finally(() => clearTimeout(timer));
    }
  }

  /** Ends the cell with this error, whatever step it is in. */
  fail(error: unknown): void {
    this.#broken.abort(error);
  }

  /** A resolver under test fails alone. Any other daemon takes the cell with it. */
  daemonFailed(daemon: Daemon, explanation: string): void {
    if (this.scenario.resolvers.some((resolver) => resolver === daemon)) {
      if (!this.failedResolvers.has(daemon.name)) this.failedResolvers.set(daemon.name, explanation);
    } else this.fail(new Error(explanation));
  }

  /** Waits until every death so far has been reported, and throws if one has ended the cell. */
  async settled(): Promise<void> {
    await this.until(Promise.all(this.groups.map((group) => group.settled())));
  }

  async stopDaemons(): Promise<void> {
    await Promise.all(this.groups.map((group) => group.stop()));
  }

  /** Starts a shell script on a host. Its output must be read. */
  spawn(host: string, script: string): Command {
    return launch(this.lab.command(host, script));
  }

  /** Runs a shell script on a host and gives its output. Throws if it fails. */
  async run(host: string, script: string, input: string | Readable = ''): Promise<string> {
    this.signal.throwIfAborted();
    const subprocess = this.spawn(host, script);
    if (typeof input === 'string') subprocess.stdin.end(input);
    else input.pipe(subprocess.stdin);
    const chunks: Buffer[] = [];
    subprocess.stdout.on('data', (chunk) => chunks.push(chunk));
    const { code, stderr } = await this.until(subprocess.ended);
    if (code !== 0) throw new Error(`A command on ${host} failed: ${stderr || `exit ${code}`}`);
    return Buffer.concat(chunks).toString();
  }

  async wait(seconds: number): Promise<void> {
    await this.until(sleep(seconds * 1000, undefined, { ref: false }));
  }

  /** Waits for a promise, but no longer than the cell lasts. */
  until<T>(promise: PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const abort = () => reject(this.signal.reason);
      if (this.signal.aborted) abort();
      this.signal.addEventListener('abort', abort);
      Promise.resolve(promise)
        .then(resolve, reject)
        .finally(() => this.signal.removeEventListener('abort', abort));
    });
  }
}
