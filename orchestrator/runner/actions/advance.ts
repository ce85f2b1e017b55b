import { cutIntoJumps } from '../../lab/clock/jumps.ts';
import { countNumbers } from '../../programs/client/pattern.ts';
import type { ExecutorOf } from './executor.ts';
import { startWorkload } from './workload.ts';

/**
 * TTLs are whole hours too, so exact ticks would always meet records in their very last second, which real clients
 * seldom do. Knot Resolver then spins until that second has passed.
 */
const extraSecond = (seconds: number) => (seconds >= 3600 ? 1 : 0);

export const advance: ExecutorOf<'advance'> = {
  seconds: () => Infinity,
  async run({ seconds, every, jumpsPerTick, before, pattern, workload }, session, play) {
    const { time, log } = session;
    if (!time) throw new Error('This scenario has no lab clock to advance.');
    const ticks = Math.ceil(seconds / every);
    const sendWorkload = workload && startWorkload(session, workload);
    let jump = 0;
    for (let tick = 0; tick < ticks; tick++) {
      session.reportProgress({ tick: tick + 1, ticks });
      for (const [index, length] of cutIntoJumps(
        Math.min(every, seconds - tick * every),
        jumpsPerTick,
      ).entries()) {
        const loads = before[jump++] ?? [];
        // The signatures for after a long jump are not valid yet, so no resolver may be in the middle of a query.
        if (loads.length > 0) await time.settle();
        await play(loads);
        const reached = await time.jump(length + extraSecond(length));
        if (index === 0) log.marks.at(-1)?.jumps.push(Number(reached.toFixed(3)));
      }
      await sendWorkload?.(Math.min(1, ((tick + 1) * every) / seconds));
      if (!pattern) continue;
      const first = (pattern.first ?? 1) + tick * countNumbers(pattern);
      await play([{ kind: 'ask', pattern: { ...pattern, first } }]);
    }
    // The traffic that the last queries set off belongs to this step.
    if (pattern || workload) await time.settle();
  },
};
