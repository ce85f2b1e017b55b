import { EventEmitter, setMaxListeners } from 'node:events';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { StepRecord } from '../../analysis/expectations/details.ts';
import { GATEWAY, type Lab } from '../lab/lab.ts';
import { type Client, clientOf } from './client.ts';
import { type Command, launch } from './launcher.ts';
import type { Daemon, ResolverDaemon, Scenario } from './scenario.ts';

export interface DaemonGroup {
  daemons: Daemon[];
  /** Resolves once every death so far has been reported. */
  settled(): Promise<void>;
  stop(): Promise<void>;
  /** Starts these of its daemons again, after `stop`. */
  start(daemons: Daemon[]): void;
}

/** `LabTime` has the details. */
export interface SessionClock {
  readonly now: number;
  readonly offset: number;
  jump(seconds: number): Promise<number>;
  skew(seconds: number): void;
  settle(): Promise<void>;
  forgetThreads(): void;
}

/** The log tells what happened when. Its times are by the capture's clock. */
export interface RunLog {
  /** There is an entry for each `mark` action, with the jumps of the lab clock and the workload that followed it. */
  marks: ({ time: number; jumps: number[] } & Pick<StepRecord, 'ruleCounts' | 'starts' | 'counted'>)[];
  /** This holds what scripts printed, by the names that their actions give. */
  outputs: Record<string, string>;
  /** Servers loaded these zones during the run. They go by their paths in the cell's folder. */
  zones?: Record<string, string>;
}

/** A position says how far a cell has come. Steps and ticks count from 1. */
export interface Position {
  step: number;
  steps: number;
  tick?: number;
  ticks?: number;
}

/** A session is a lab that is up, with the scenario that runs in it. */
export class Session {
  readonly lab: Lab;
  readonly scenario: Scenario;
  readonly slowness: number;
  readonly signal: AbortSignal;
  /** These resolvers are out of the run, each for the reason given. */
  readonly failedResolvers: Map<string, string>;
  /** These daemons have been started. */
  readonly groups: DaemonGroup[] = [];
  /** This is set only if the scenario has a clock. */
  time?: SessionClock;
  log: RunLog = { marks: [], outputs: {} };
  /** This holds the text of each zone file that an action has replaced, by the file's name. */
  readonly loadedZones = new Map<string, string>();
  /** It is called when a step or a tick begins. */
  reportProgress: (tick?: Pick<Position, 'tick' | 'ticks'>) => void = () => {};
  /** Gives each resolver its whole share of the capture again, and lifts or restores the limit on it. */
  renewCapture: (change: { isUnlimited: boolean }) => void = () => {};
  /** It emits a resolver's name when that has died. */
  readonly deaths = new EventEmitter();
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

  /** Gives the resolvers under test that are still in the run. */
  get alive(): ResolverDaemon[] {
    return this.scenario.resolvers.filter(({ name }) => !this.failedResolvers.has(name));
  }

  get client(): Client {
    return clientOf(this.lab);
  }

  /** Gives the time by the capture's clock, in seconds. The gateway takes the capture, so other hosts' clocks do not count. */
  async now(): Promise<number> {
    return this.time?.now ?? Number(await this.run(GATEWAY, 'date +%s.%6N'));
  }

  /** Ends the cell with this error, whatever step it is in. */
  fail(error: unknown): void {
    this.#broken.abort(error);
  }

  /** A resolver under test fails alone. Any other daemon takes the cell with it. */
  daemonFailed(daemon: Daemon, explanation: string): void {
    if (this.scenario.resolvers.some((resolver) => resolver === daemon)) {
      if (!this.failedResolvers.has(daemon.name)) this.failedResolvers.set(daemon.name, explanation);
      this.deaths.emit(daemon.name);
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
