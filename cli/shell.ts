import type { Command } from 'commander';
import { execa } from 'execa';
import { both, familyOf } from '../common/address-pair.ts';
import { quote, quoteAll } from '../common/shell-quote.ts';
import { experiment as priming } from '../experiments/priming/experiment.ts';
import { CAPTURE_INTERFACE, GATEWAY } from '../orchestrator/lab/lab.ts';
import { NETWORKS } from '../orchestrator/lab/network.ts';
import { LAB_DIR } from '../orchestrator/paths.ts';
import { type RunOptions, runScenario } from '../orchestrator/runner/run-scenario.ts';
import type { Scenario } from '../orchestrator/runner/scenario.ts';
import { addFile } from '../orchestrator/scenario/parts/compose.ts';
import { toolFromSuite } from '../orchestrator/software/packaged.ts';
import { sandboxed } from '../orchestrator/software/sandbox.ts';
import { oneCell } from '../orchestrator/study/combinations.ts';
import { type Cell, planCells } from '../orchestrator/study/plan.ts';
import { publicId } from '../orchestrator/study/select.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { makeContext } from '../orchestrator/sweep/context.ts';
import { interruptibly } from '../orchestrator/sweep/interrupt.ts';
import { prepareJobs } from '../orchestrator/sweep/run-jobs.ts';
import { HELPER_ADDRESSES, ROOT_ADDRESSES } from '../zones/addresses.ts';
import { addStudyFlags, CELL_FLAGS, studyFlags } from './study-flags.ts';

function describeLab(cell: Cell, scenario: Scenario): string {
  const line = (name: string, addresses: readonly string[], note = '') =>
    `  ${name.padEnd(24)} ${(addresses[0] ?? '').padEnd(15)} ${(addresses[1] ?? '').padEnd(20)} ${note}`.trimEnd();
  const letters = Object.entries(ROOT_ADDRESSES).flatMap(([letter, { real, alternative }]) => {
    const setups = (cell.server.letters[letter] ?? []).map(
      (setup) => `${publicId(setup)}${setup.rules && !setup.alias ? ' (simulated)' : ''}`,
    );
    const firstOf = (ip: 4 | 6) => real.find((address) => familyOf(address) === ip) ?? '';
    return [
      line(letter, [firstOf(4), firstOf(6)], setups.join(', ')),
      line(`New-${letter.toUpperCase()}`, alternative),
    ];
  });
  return [
    `The lab is up: ${cell.label}. It has no way out, and leaving takes it down.`,
    line('gateway (you are here)', both(NETWORKS.resolvers.gateway)),
    ...scenario.resolvers.map(({ name, address }) => line(name, both(address))),
    ...letters,
    line('helper host', HELPER_ADDRESSES),
    `Zones, configs and logs are in ${LAB_DIR}. Try:`,
    `  tcpdump -n -i ${CAPTURE_INTERFACE} &`,
    `  dig @${scenario.resolvers[0]?.address[4]} example. A`,
    `  dig @${ROOT_ADDRESSES.a?.real[0]} . NS +norec`,
  ].join('\n');
}

/** Where the gateway has no dig of its own, one from an unpacked suite comes last on the PATH. */
async function addDig(scenario: Scenario): Promise<string> {
  const dig = await toolFromSuite('dig');
  const command = quoteAll(sandboxed(dig, { dir: LAB_DIR, share: [LAB_DIR] }, [dig.program]));
  return addFile(scenario, 'bin/dig', `#!/bin/sh\nexec ${command} "$@"\n`);
}

function renderShellScript(scenario: Scenario, dig: string, argv: string[]): string {
  // The gateway's own queries need a route before they can be translated like the resolvers'.
  const routes = scenario.gateway.routes.flatMap(({ addresses }) =>
    addresses.map((a) => `route replace ${a} dev gs`),
  );
  const inherited = ['TERM', 'HOME', 'LANG'].flatMap((name) =>
    process.env[name] ? `${name}=${process.env[name]}` : [],
  );
  return [
    `printf '%s\\n' ${quoteAll(routes)} | ip -batch -`,
    `chmod +x ${dig}; export PATH="$PATH:${LAB_DIR}/bin" ${quoteAll([...inherited, 'PS1=rootlab gateway$ '])}`,
    `cd ${quote(process.cwd())} 2>/dev/null || cd ${LAB_DIR}`,
    `exec ${quoteAll(argv.length > 0 ? argv : ['bash', '--norc'])}`,
  ].join('\n');
}

async function shell(argv: string[], options: Record<string, unknown>): Promise<void> {
  const study = await loadStudy({ flags: studyFlags(options), defaults: { scheme: '5.1' } });
  const [cell] = planCells([oneCell(study, 'shell')], study, await makeContext(priming, study));
  if (!cell) return;
  const scenario = await priming.buildScenario(cell);
  await prepareJobs([{ needs: [cell.id], buildScenario: async () => scenario }], cell.backend);
  const script = renderShellScript(scenario, await addDig(scenario), argv);

  const interact: RunOptions['interact'] = async (session) => {
    for (const error of session.failedResolvers.values()) console.error(`Error: ${error}`);
    console.error(describeLab(cell, scenario));
    const [program = '', ...args] = session.lab.command(GATEWAY, script, { terminal: process.stdin.isTTY });
    const { exitCode = 1 } = await session.until(execa(program, args, { stdio: 'inherit', reject: false }));
    process.exitCode = exitCode || (session.failedResolvers.size > 0 ? 1 : 0);
  };
  const run = await interruptibly(({ signal }) =>
    runScenario(
      { ...scenario, actions: [], untimedActions: [] },
      { backend: cell.backend, signal, interact },
    ),
  );
  if (run.error) throw new Error(run.error);
}

export function register(program: Command): void {
  const command = program
    .command('shell')
    .description('start the lab of one cell, and open a shell on its gateway, with dig and tcpdump')
    .usage('[options] [-- command...]')
    .argument('[command...]', 'run this instead of a shell, and exit with its code');
  addStudyFlags(command, CELL_FLAGS)
    .addHelpText(
      'after',
      `
The default is scheme 5.1 on the system "current". No test query is sent, so the resolvers are cold.

Examples:
  rootlab shell --scheme 5.4 --server k-knot
  rootlab shell --resolver unbound -- dig @172.20.0.3 example. A`,
    )
    .action(shell);
}
