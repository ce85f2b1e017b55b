import { quoteAll } from '../../../common/shell-quote.ts';
import { packagePath } from '../../paths.ts';
import { readAnsibleFailure } from './failures.ts';
import { nearGuests } from './provider.ts';
import { logsInAsRoot, sshConfig } from './ssh.ts';
import { type State, statePath, writeStateFile } from './state.ts';
import { type Log, runStep } from './step.ts';

/** Runs a playbook on some machines, each with its own variables, and returns how many tasks changed something. */
export async function runPlaybook(
  state: State,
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
  const output = await runStep({
    name: `ansible ${playbook}`,
    argv: nearGuests(state, [
      'ansible-playbook',
      '--inventory',
      inventory,
      packagePath('ansible', `${playbook}.yml`),
    ]),
    env: { ANSIBLE_CONFIG: packagePath('ansible', 'ansible.cfg'), ANSIBLE_HOME: statePath('ansible') },
    readFailure: readAnsibleFailure,
    onLine: (line) => {
      const task = /^TASK \[(?:\S+ : )?(.*)\]/.exec(line)?.[1];
      if (task) log?.(`  ${task}`);
    },
  });
  return [...output.matchAll(/ : ok=\d+ +changed=(\d+)/g)].reduce(
    (sum, [, changed]) => sum + Number(changed),
    0,
  );
}
