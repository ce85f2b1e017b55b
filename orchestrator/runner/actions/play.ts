import { proveClocks } from '../clock-proof.ts';
import { distanceOf } from '../distance.ts';
import { controlProxy } from '../proxy.ts';
import type { Session } from '../session.ts';
import type { Action } from './action.ts';
import { advance } from './advance.ts';
import { ask } from './ask.ts';
import type { Executor, ExecutorOf } from './executor.ts';
import { restart } from './restart.ts';
import { awaitCondition, script } from './script.ts';
import { workload } from './workload.ts';
import { publish, reload } from './zones.ts';

/** An action may take this long beyond its own waits. Its commands give up on a daemon after 30 s. */
const GRACE_SECONDS = 60;

/** A timer of Node.js fires at once if it is set for longer. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const EXECUTORS: { [Kind in Action['kind']]: ExecutorOf<Kind> } = {
  ...{ ask, advance, publish, reload, restart, script, workload },
  await: awaitCondition,
  'prove-clocks': proveClocks,
  wait: { run: ({ seconds }, session) => session.wait(seconds), seconds: ({ seconds }) => seconds },
  delay: { run: ({ delays }, session) => distanceOf(session).set(delays) },
  rules: { run: ({ rules }, session) => controlProxy(session, rules) },
  skew: { run: async ({ seconds }, session) => session.time?.skew(seconds) },
  together: { run: ({ sequences }, _, play) => Promise.all(sequences.map(play)), seconds: () => Infinity },
  mark: {
    async run({ readsProxy, isUnlimited = false }, session) {
      const ruleCounts = readsProxy && (await controlProxy(session));
      session.log.marks.push({ time: await session.now(), jumps: [], ruleCounts });
      session.renewCapture({ isUnlimited });
      session.reportProgress();
    },
  },
};

/** Carries out actions in turn. One that hangs ends the cell. */
export async function play(session: Session, actions: Action[]): Promise<void> {
  for (const action of actions) {
    const executor = EXECUTORS[action.kind] as Executor<Action>;
    const limit = (executor.seconds?.(action) ?? 0) + GRACE_SECONDS * session.slowness;
    const fail = () =>
      session.fail(new Error(`The action "${action.kind}" had not ended after ${Math.round(limit)} s.`));
    const timer = setTimeout(fail, Math.min(limit * 1000, LONGEST_TIMER_MS));
    const running = executor.run(action, session, (inner) => play(session, inner));
    await session.until(running).finally(() => clearTimeout(timer));
  }
}
