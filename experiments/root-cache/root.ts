import type { AddressPair } from '../../common/address-pair.ts';
import { quoteAll } from '../../common/shell-quote.ts';
import { GATEWAY } from '../../orchestrator/lab/lab.ts';
import { LAB_DIR } from '../../orchestrator/paths.ts';
import { byHost } from '../../orchestrator/runner/daemons.ts';
import { poll } from '../../orchestrator/runner/readiness.ts';
import { daemonDir, type Scenario, type Step } from '../../orchestrator/runner/scenario.ts';
import { addFile } from '../../orchestrator/scenario/parts/compose.ts';
import { PID_FILE } from '../../orchestrator/software/drivers/driver.ts';

/** A host among the resolvers. Its SOA queries put the moment of each change into the capture. */
export const WITNESS = 'witness';

/** Gives the step in which every root server loads this version of the root zone. */
export function publishRoot(scenario: Scenario, text: string, serial: number, root: AddressPair): Step {
  const file = addFile(scenario, `root-${serial}.zone`, text);
  const zone = `${LAB_DIR}/zones/root.zone`;
  const servers = scenario.servers.filter(({ build, serves }) => build && serves[0]?.zones.includes('.'));
  const shows = (address: string | undefined) =>
    `kdig +norec +retry=0 +timeout=1 +short . SOA @${address} 2>/dev/null | grep -q '[.] ${serial} '`;
  const everywhere = servers.map(({ serves }) => shows(serves[0]?.address[4])).join(' && ');

  return {
    spec: { publish: serial },
    async run(session) {
      for (const [host, own] of byHost(servers)) {
        const pids = quoteAll(own.map(({ name }) => `${daemonDir(name)}/${PID_FILE}`));
        const reload = `for file in ${pids}; do kill -HUP $(cat "$file"); done`;
        await session.run(host, `set -e; cp ${file} ${zone}.new; mv ${zone}.new ${zone}; ${reload}`);
      }
      const said = await Promise.all([
        session.run(WITNESS, poll(session, shows(root[4]), 0.02)),
        session.run(GATEWAY, poll(session, everywhere, 0.1)),
      ]);
      if (said.join().includes('late')) throw new Error(`A root server never loaded serial ${serial}.`);
    },
  };
}
