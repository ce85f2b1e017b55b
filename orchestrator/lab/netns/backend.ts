import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { LAB_DIR } from '../../paths.ts';
import { type Backend, GATEWAY, type Lab, type LabPlan } from '../lab.ts';
import { renderNetworkScript } from './network-script.ts';
import { planSandboxes } from './sandboxes.ts';

const CLEAN_ENVIRONMENT = ['env', '-i', `PATH=${process.env.PATH}:/usr/sbin:/sbin`];

/**
 * A lab has two nested user namespaces. The inner one owns the lab and maps us to root. The gateway's commands run
 * in the outer one, as an ordinary user: its owner has every right over the lab too, and tcpdump, which fails as
 * mapped root when it tries to change user, works there.
 */
const HOLDER = [
  ...['unshare', '--map-user=1000', '--map-group=1000', '--fork', '--kill-child'],
  ...['sh', '-c', 'echo $$; exec "$@"', 'sh'],
  ...['unshare', '--map-root-user', '--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'],
];

async function open(plan: LabPlan): Promise<Lab> {
  const sandboxes = planSandboxes(plan.hosts);
  // The script is the lab's process 1, and the kernel ends all others with it. It waits on a pipe
  // from us, so the lab goes when we do, even by SIGKILL.
  const script = [
    renderNetworkScript(plan.hosts, plan.gatewayRules),
    ...sandboxes.script,
    'echo ready',
    'read _ || true',
  ].join('\n');
  const [program = '', ...args] = [...CLEAN_ENVIRONMENT, ...HOLDER, 'sh', '-c', script];
  const holder = execa(program, args, { detached: true, reject: false });
  const close = async () => {
    holder.stdin.end();
    await holder;
  };

  const lines: string[] = [];
  for await (const line of holder.stdout.setEncoding('utf8').iterator({ destroyOnReturn: false })) {
    lines.push(...line.trim().split('\n'));
    if (lines.includes('ready')) break;
  }
  if (!lines.includes('ready')) {
    const { stderr, shortMessage } = await holder;
    throw new Error(`The lab's network could not be made: ${stderr || shortMessage}. Try "rootlab doctor".`);
  }

  const [outer, inner] = [`/proc/${holder.pid}`, `/proc/${lines[0]}`];
  try {
    for (const [name, content] of Object.entries(plan.files)) {
      const path = join(inner, 'root', LAB_DIR, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
  } catch (error) {
    await close();
    throw error;
  }

  return {
    // The network namespace is named through the lab's own /run, so once the lab is gone nothing can start.
    command: (host, commands) => [
      ...CLEAN_ENVIRONMENT,
      'nsenter',
      '--preserve-credentials',
      `--user=${host === GATEWAY ? outer : inner}/ns/user`,
      `--mount=${inner}/ns/mnt`,
      `--pid=${inner}/ns/pid_for_children`,
      `--net=${inner}/root/run/netns/${host}`,
      ...['sh', '-c', commands],
    ],
    launch: sandboxes.launch,
    root: join(inner, 'root'),
    node: process.execPath,
    tcpdump: ['tcpdump'],
    close,
  };
}

export const netnsBackend: Backend = {
  name: 'netns',
  setsClock: false,
  capacity: Number.POSITIVE_INFINITY,
  slowness: 1,
  prepare: async () => {},
  open,
};
