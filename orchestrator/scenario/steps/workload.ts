import { resolve } from 'node:path';
import { sum } from '../../../common/collections.ts';
import { InputError } from '../../../common/input-error.ts';
import type { Location } from '../../definition/location.ts';
import { readQueryFile } from '../../definition/query-file.ts';
import { expandHome } from '../../home.ts';
import { GATEWAY } from '../../lab/lab.ts';
import { runScript, type Workload, wait } from '../../runner/actions/action.ts';
import { planTicks } from './advance.ts';
import { DEFAULT_FLAGS, DEFAULT_TIMEOUT_SECONDS, LINGER_SECONDS } from './ask.ts';
import type { CompileContext, Planner } from './context.ts';

/** Over a day this gives ticks of 15 minutes, which is short beside the TTLs of the root. */
const DEFAULT_TICKS = 96;

/** dnsperf has as many queries open. */
const FULL_SPEED = 100;

/** A resolver answers roughly this many queries a second. Only estimates use it. */
const USUAL_RATE = 20_000;

/** The gateway remembers each flow for 30 s by default, and a fast resolver would fill its table in that time. */
const FORGET_FLOWS_SOON = runScript(
  GATEWAY,
  'echo 5 >/proc/sys/net/netfilter/nf_conntrack_udp_timeout; true',
);

async function loadFile(file: string, location: Location) {
  try {
    const read = await readQueryFile(resolve(location.source.baseDir, expandHome(file)));
    for (const warning of read.warnings) location.addWarning(`${file}: ${warning}`);
    return read;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return location.addError(error.message);
  }
}

export const workload: Planner<'workload'> = async (step, { state, location, isEarly }) => {
  const at = location.at('workload');
  const { mix, seed = 1, names = 2000, zipf = 1, over, ...given } = step.workload;
  const {
    concurrency = over ? 1 : FULL_SPEED,
    timeout = DEFAULT_TIMEOUT_SECONDS,
    flags = DEFAULT_FLAGS,
  } = given;
  if (isEarly) at.addError('No resolver runs yet in "before", so "workload" belongs in "steps".');
  if (mix?.popular && !state.hasTlds)
    at.at('mix').addError('Popular names lie under TLDs, so they need "tlds: all".');
  const file = given.file === undefined ? undefined : await loadFile(given.file, at.at('file'));
  const count = given.count ?? file?.count ?? 0;
  // A mix goes on where the last one ended, so that a later step has fresh random labels.
  const position = file ? 0 : state.workloadQueries;
  state.workloadQueries += count;
  state.notes.add(
    mix
      ? "A workload's names are made up."
      : 'A replayed workload keeps the names, types and order of its file, but not the times or flags.',
  );
  if (file && !state.hasTlds)
    state.notes.add(
      'Without "tlds: all" the real TLDs have no servers, so a replayed name under one does not resolve.',
    );

  const usual = given.every ?? Math.ceil((over ?? 0) / DEFAULT_TICKS);
  // A check of ticks also spreads the queries more finely.
  const every = Math.ceil(usual / (state.jumpsPerTick ?? 1));
  const spread = over === undefined ? undefined : planTicks(state, { seconds: over, every }, at.at('over'));
  const total = sum(Object.values(mix ?? {})) / 100;
  const patience = given['give-up'] ?? 60;
  const compile = (context: CompileContext) => {
    const [popular, junk] = [(mix?.popular ?? 0) / total, (mix?.junk ?? 0) / total];
    const source = file
      ? { file: file.id }
      : { mix: { popular, junk, seed, names, zipf, tlds: context.tlds } };
    const action: Workload = {
      kind: 'workload',
      source,
      position,
      count,
      flags,
      concurrency,
      timeout,
      patience,
    };
    if (!context.scenario.hasWorkload) context.scenario.beforeResolvers.push(FORGET_FLOWS_SOON);
    context.scenario.hasWorkload = true;
    return (
      spread?.compile(context).map((one) => ({ ...one, workload: action })) ?? [action, wait(LINGER_SECONDS)]
    );
  };
  return {
    compile,
    workload: { count },
    ticks: spread?.ticks,
    seconds: count / USUAL_RATE + (spread?.seconds ?? 0),
    timeoutSeconds: Math.min(patience, (state.unansweredShare * timeout * count) / concurrency),
  };
};
