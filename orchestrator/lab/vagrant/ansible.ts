import { sum } from '../../../common/collections.ts';
import { quoteAll } from '../../../common/shell-quote.ts';
import { packagePath } from '../../paths.ts';
import { readAnsibleFailure } from './failures.ts';
import { inGuestNetwork } from './provider.ts';
import { type Log, runTool } from './run-tool.ts';
import { logsInAsRoot, sshConfig } from './ssh.ts';
import { statePath, type VmState, writeStateFile } from './state.ts';

/** Runs a playbook on some machines, each with its own variables, and returns how many tasks changed something. */
export async function runPlaybook(
  state: VmState,
  playbook: 'provision' | 'cell',
  variables: Record<string, object>,
  log?: Log,
): Promise<number> {
  const hosts = Object.entries(variables).map(([machine, own]) => [
    machine,
    {
      ...own,
      ansible_ssh_args: quoteAll(['-F', sshConfig(machine)]),
      ansible_become: !logsInAsRoot(machine),
    },
  ]);
  const inventory = writeStateFile(
    `${playbook}.json`,
    JSON.stringify({ all: { hosts: Object.fromEntries(hosts) } }),
  );
  const file = packagePath('ansible', `${playbook}.yml`);
  const output = await runTool({
    name: `ansible ${playbook}`,
    argv: inGuestNetwork(state, ['ansible-playbook', '--inventory', inventory, file]),
    env: { ANSIBLE_CONFIG: packagePath('ansible', 'ansible.cfg'), ANSIBLE_HOME: statePath('ansible') },
    readFailure: readAnsibleFailure,
    onLine: (line) => {
      const task = /^TASK \[(?:\S+ : )?(.*)\]/.exec(line)?.[1];
      if (task) log?.(`  ${task}`);
    },
  });
  return sum([...output.matchAll(/ : ok=\d+ +changed=(\d+)/g)].map(([, changed]) => Number(changed)));
}
