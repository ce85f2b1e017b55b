// A lab with no resolver, for the tests and the benchmark of delays. Their queries come from the resolvers' host.

import { quoteAll } from '../common/shell-quote.ts';
import { netnsBackend } from '../orchestrator/lab/netns/backend.ts';
import { runScript } from '../orchestrator/runner/actions/action.ts';
import { runScenario } from '../orchestrator/runner/run-scenario.ts';
import { compileDefinition } from '../orchestrator/scenario/compile.ts';
import { RESOLVERS_HOST } from '../orchestrator/scenario/parts/compose.ts';
import { combine } from '../orchestrator/study/combinations.ts';
import { planCells } from '../orchestrator/study/plan.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { makeContext } from '../orchestrator/sweep/context.ts';

export async function runInDelayLab(
  actions,
  { delay = 0, server = 'k-nsd', scheme = '5.1', tcp = 'open' } = {},
) {
  const study = await loadStudy({ flags: { scheme, server, tcp, delay: String(delay) } });
  study.resolvers = [];
  const [cell] = planCells(combine(study), study, await makeContext({ id: 'delay' }, study));
  const scenario = {
    rootDelay: 0,
    ...(await compileDefinition({ title: 'Delay', steps: [] }, cell)),
    actions,
  };
  return runScenario(scenario, { backend: netnsBackend, signal: new AbortController().signal });
}

const SENDER = `
  const { addresses, rate, count, linger } = JSON.parse(process.argv[1]);
  const sleep = require('node:timers/promises').setTimeout;
  const [v4, v6] = ['udp4', 'udp6'].map((type) => require('node:dgram').createSocket(type));
  (async () => {
    const start = performance.now();
    for (let id = 0; id < count; id++) {
      while (performance.now() < start + (1000 * id) / rate) await sleep(1);
      const query = Buffer.from(id.toString(16).padStart(4, '0') + '000000010000000000000000060001', 'hex');
      const address = addresses[id % addresses.length];
      (address.includes(':') ? v6 : v4).send(query, 53, address);
    }
    await sleep(linger);
    process.exit();
  })();`;

/** Asks these addresses in turn for `. SOA`, `rate` times a second, and then waits `linger` milliseconds. */
export const askRoot = (job) => ({
  ...runScript(RESOLVERS_HOST, quoteAll([process.execPath, '-e', SENDER, JSON.stringify(job)])),
  seconds: job.count / job.rate,
});
