import { quoteAll } from '../../../common/shell-quote.ts';
import { GATEWAY } from '../../lab/lab.ts';
import { withOwnHosts } from '../own-hosts.ts';
import { poll } from '../readiness.ts';
import { daemonDir } from '../scenario.ts';
import type { ExecutorOf } from './executor.ts';

export const script: ExecutorOf<'script'> = {
  seconds: ({ seconds = 0 }) => seconds,
  async run({ host, script, input, output, program }, session) {
    const lines = [script];
    if (program) {
      const resolver = session.alive.find(({ name }) => name === program.resolver);
      if (!resolver) return;
      const argv = session.lab.launch(host, resolver.build, daemonDir(resolver.name), program.argv);
      lines.unshift(`program() { ${quoteAll(argv)} "$@"; }`);
    }
    const hosts = host === GATEWAY ? [host] : withOwnHosts(session.scenario, host).map(({ name }) => name);
    for (const name of hosts) {
      const printed = await session.run(name, lines.join('\n'), input);
      if (output) session.log.outputs[output] = printed;
    }
  },
};

export const awaitCondition: ExecutorOf<'await'> = {
  async run({ host, condition, pause, failure }, session) {
    if ((await session.run(host, poll(session, condition, pause))).includes('late')) throw new Error(failure);
  },
};
