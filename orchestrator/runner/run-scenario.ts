import type { Capture, Message } from '../../analysis/capture/message.ts';
import { parseCapture } from '../../analysis/capture/read.ts';
import { both } from '../../common/address-pair.ts';
import { count } from '../../common/count.ts';
import { compileClock } from '../lab/clock/clock.ts';
import { renderGatewayRules } from '../lab/gateway-rules.ts';
import type { Backend } from '../lab/lab.ts';
import { play } from './actions/play.ts';
import { type RunningCapture, startCapture } from './capture.ts';
import { PROOF_LEAD_SECONDS } from './clock-proof.ts';
import { startDaemons } from './daemons.ts';
import { distanceOf } from './distance.ts';
import { findDroppedAnswer, findSlowAnswer, watchForStalls } from './disturbance.ts';
import { LabTime } from './lab-time.ts';
import { readLog, shortenLog } from './logs.ts';
import { findLostPackets } from './lost-packets.ts';
import { awaitResolvers } from './readiness.ts';
import { watchRunQueues } from './run-queues.ts';
import { allDaemons, type Daemon, routedAddresses, type Scenario } from './scenario.ts';
import { type Position, type RunLog, Session } from './session.ts';
import { type LabLease, SharedLab } from './shared-lab.ts';
import type { Spool } from './spool.ts';
import { SpooledCapture } from './spooled-capture.ts';
import { describeStray, findStrays } from './strays.ts';
import { readWrittenFiles } from './written-files.ts';

export interface RunOutput {
  /** These are the capture, and the configs and logs that may be kept, by their paths in the cell's folder. */
  files: Record<string, string | Buffer>;
  /** A cell with a clock or a workload has its capture here, and not in `files`. */
  spool?: Spool;
  /** This is the parsed capture, if the run got that far. */
  capture?: Capture;
  log: RunLog;
  failedResolvers: Map<string, string>;
  /** These daemons hit the capture's size limit, and lost packets in these stretches. */
  gaps: RunningCapture['gaps'];
  /** The lab failed. */
  error?: string;
  /** This says how load may have bent the run. */
  disturbance?: string;
}

export interface RunOptions {
  backend: Backend;
  signal: AbortSignal;
  /** This lab has a slot for the scenario. Without it, the scenario gets a lab of its own. */
  shared?: SharedLab;
  /** It is called when every daemon is ready, and the cell needs little CPU from then on. */
  onReady?: () => void;
  /** It is called when a step or a tick begins. */
  onPosition?: (position: Position) => void;
  /** It is called after the scenario's actions, and the lab stays up until it has ended. */
  interact?: (session: Session) => Promise<void>;
}

/** A capture that goes to disk is inspected as it comes. */
type Watch = RunningCapture & { spooled?: SpooledCapture };

/** After a failure, this long is spent on saving the capture and the logs. */
const SALVAGE_SECONDS = 10;

const openDaemons = (scenario: Scenario): Daemon[] => allDaemons(scenario).filter(({ alias }) => !alias);

function keptConfigs(scenario: Scenario): RunOutput['files'] {
  const open = openDaemons(scenario);
  const configs = open.flatMap(({ name, files }) =>
    Object.entries(files).map(([file, text]) => [`configs/${name}/${file}`, text]),
  );
  if (open.length === allDaemons(scenario).length)
    configs.push(['configs/gateway.nft', renderGatewayRules(scenario.gateway)]);
  return Object.fromEntries(configs);
}

async function playScenario(
  session: Session,
  run: RunOutput,
  { onReady, interact }: RunOptions,
): Promise<void> {
  const { scenario } = session;
  const findStall = watchForStalls(session.slowness);
  try {
    startDaemons(session, scenario.supporting);
    await awaitResolvers(session, scenario.supporting);
    await play(session, scenario.beforeResolvers);
    startDaemons(session, session.alive);
    await awaitResolvers(
      session,
      session.alive.filter(({ listens = true }) => listens),
    );
    // A workload keeps a core busy to its end, so it makes no room for another cell.
    if (!scenario.hasWorkload) onReady?.();
    // In a tick all resolvers work at once, and queue for a CPU on any machine.
    const findQueueing = session.time ? () => undefined : watchRunQueues(session);
    await play(session, scenario.actions);
    const queueing = await findQueueing();
    run.disturbance ??= queueing;
    if (scenario.hasWorkload) run.disturbance ??= await findLostPackets(session);
    await play(session, scenario.untimedActions);
    if (interact) await session.until(interact(session));
  } finally {
    const stall = findStall();
    run.disturbance ??= stall;
  }
}

/** Throws if the capture cannot be read truly, and names any sign of load in it. */
function inspectCapture(session: Session, run: RunOutput, capture: Watch): string | undefined {
  const dropped = capture.countDropped();
  if (dropped > 0) return `the capture dropped ${count(dropped, 'packet')}`;
  if (capture.spooled) return void capture.spooled.flush();
  run.capture = parseCapture(run.files['capture.pcap'] as Buffer);
  return inspectMessages(session, run, run.capture.messages);
}

function inspectMessages(session: Session, run: RunOutput, messages: Message[]): string | undefined {
  const { scenario, slowness } = session;
  const { lossy } = scenario;
  const distance = distanceOf(session);
  distance.observe(messages);
  for (const stray of findStrays(scenario, messages)) {
    const [only, ...others] = stray.suspects;
    if (only && others.length === 0 && scenario.resolvers.some(({ name }) => name === only)) {
      run.failedResolvers.set(only, describeStray(stray));
      continue;
    }
    run.error = describeStray(stray);
  }
  const limited = [...scenario.resolvers, ...scenario.supporting].filter(({ name }) => run.gaps.has(name));
  const resolvers = session.alive.map(({ name, address }) => ({ name, addresses: both(address) }));
  const onlySlow = slowness > 1 && !lossy && scenario.gateway.faults.length === 0;
  const unanswered = onlySlow ? findDroppedAnswer(messages, scenario.record.tests, resolvers) : undefined;
  return (
    unanswered ??
    findSlowAnswer(messages, {
      servers: routedAddresses(scenario),
      incomplete: new Set(limited.flatMap(({ address }) => both(address))),
      lossy,
      slowness,
      delays: distance.periods,
    })
  );
}

async function keepEvidence(session: Session, run: RunOutput, capture?: RunningCapture): Promise<void> {
  if (capture) {
    await session.until(capture.stop());
    const bytes = capture.bytes();
    if (bytes.length > 0) run.files['capture.pcap'] = bytes;
  }
  for (const daemon of openDaemons(session.scenario)) {
    const log = await readLog(session, daemon);
    run.files[`logs/${daemon.name}.log`] = session.scenario.debug ? log : shortenLog(log);
  }
  Object.assign(run.files, await readWrittenFiles(session));
}

/** Starts the capture, and with it the clock of a scenario that has one. */
async function startWatching(session: Session, run: RunOutput): Promise<Watch> {
  const { clock, hasWorkload } = session.scenario;
  const inspect = (messages: Message[]) => {
    const disturbance = inspectMessages(session, run, messages);
    run.disturbance ??= disturbance;
  };
  const spooled = clock || hasWorkload ? new SpooledCapture(session, inspect) : undefined;
  if (clock && spooled) {
    const [library, start] = [await compileClock(), clock.start - PROOF_LEAD_SECONDS];
    session.time = new LabTime(session, library, start, spooled, (from, offset) =>
      capture.renew(from, { offset }),
    );
  }
  const capture: RunningCapture = startCapture(session, spooled);
  capture.renew(0, { offset: session.time?.offset });
  session.renewCapture = (change) => capture.renew(Date.now() / 1000, change);
  [run.gaps, run.spool] = [capture.gaps, spooled?.spool];
  return { ...capture, spooled };
}

async function runInLab(
  lease: LabLease,
  scenario: Scenario,
  run: RunOutput,
  options: RunOptions,
): Promise<void> {
  const { slowness } = options.backend;
  const session = new Session(lease.lab, scenario, slowness, lease.signal, run.failedResolvers);
  const steps =
    [...scenario.beforeResolvers, ...scenario.actions].filter(({ kind }) => kind === 'mark').length - 1;
  session.log = run.log;
  session.reportProgress = (position) =>
    options.onPosition?.({ step: Math.min(run.log.marks.length, steps), steps, ...position });
  const distance = distanceOf(session);
  let capture: Watch | undefined;
  try {
    capture = await startWatching(session, run);
    await session.until(Promise.all([capture.listening, lease.serversReady, distance.start()]));
    await playScenario(session, run, options);
    await keepEvidence(session, run, capture);
    run.disturbance = inspectCapture(session, run, capture) ?? run.disturbance;
    await session.until(distance.stop());
    run.disturbance ??= distance.findFault();
    await Promise.all([session.settled(), lease.checkServers()]);
  } catch (error) {
    session.fail(error);
    const deadline = AbortSignal.timeout(SALVAGE_SECONDS * slowness * 1000);
    const salvage = new Session(lease.lab, scenario, slowness, AbortSignal.any([options.signal, deadline]));
    // Errors while saving the evidence are ignored, so that the first error is reported.
    await keepEvidence(salvage, run, capture).catch(() => {});
    throw error;
  } finally {
    void capture?.stop();
    session.time?.forgetThreads();
    await Promise.all([session.stopDaemons(), distance.stop(), lease.leave()]);
  }
}

/** Brings a lab up or joins one, and plays the scenario in it. Only an abort is thrown. */
export async function runScenario(scenario: Scenario, options: RunOptions): Promise<RunOutput> {
  const { backend, signal, shared = new SharedLab([scenario], backend, signal) } = options;
  const run: RunOutput = {
    files: keptConfigs(scenario),
    log: { marks: [], outputs: {} },
    failedResolvers: new Map(),
    gaps: new Map(),
  };
  try {
    await runInLab(await shared.enter(), scenario, run, options);
  } catch (error) {
    run.error = error instanceof Error ? error.message : String(error);
  }
  signal.throwIfAborted();
  return run;
}
