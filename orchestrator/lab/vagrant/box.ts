import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestFolder } from '../../../common/digest.ts';
import { quote } from '../../../common/shell-quote.ts';
import { mmdebstrap } from '../../host/mmdebstrap.ts';
import { cachePath, packagePath } from '../../paths.ts';
import { fillOnce } from '../../software/cache-entry.ts';
import type { Machine } from './machines.ts';
import { type Log, runTool } from './run-tool.ts';
import { labName, type VmState } from './state.ts';
import { vagrantBox } from './vagrant.ts';

const recipe = (...parts: string[]) => packagePath('vagrant', 'box', ...parts);

function bootstrapOptions(): string[] {
  const packages = readFileSync(recipe('packages'), 'utf8').replace(/#.*/g, '').trim().split(/\s+/);
  return [
    ...['--mode=unshare', '--variant=minbase', '--architectures=amd64', `--include=${packages.join(',')}`],
    ...['doc', 'man', 'locale'].map((name) => `--dpkgopt=path-exclude=/usr/share/${name}/*`),
    '--dpkgopt=force-unsafe-io',
    `--customize-hook=upload ${quote(recipe('customize.sh'))} /tmp/customize.sh`,
    '--customize-hook=chroot "$1" sh /tmp/customize.sh',
  ];
}

/** Builds the local Debian box, unless the cache has one from the same recipe. Returns its path. */
async function buildBox(provider: VmState['provider'], log: Log): Promise<string> {
  const entry = cachePath('boxes', provider);
  const name = `${digestFolder(recipe())}.box`;
  const fill = async (dir: string) => {
    log('Building the Debian box, once; this takes a few minutes');
    const bootstrap = { suite: 'bookworm', target: join(dir, 'root.tar'), args: bootstrapOptions() };
    await mmdebstrap({ ...bootstrap, log: (line) => log(`  ${line}`) }).catch((error) => {
      throw new Error(`The box could not be built: ${error.message}`);
    });
    await runTool({ name: "make the box's disk", argv: ['sh', recipe('make-disk.sh'), dir] });
    await runTool({ name: 'pack the box', argv: ['sh', recipe('package.sh'), dir, provider, name] });
  };
  await fillOnce(entry, { ready: () => existsSync(join(entry, name)), fill, log });
  return join(entry, name);
}

async function installedBoxes(state: VmState): Promise<string[]> {
  const boxes = [...(await vagrantBox(['list'])).matchAll(/^(\S+) +\((\w+),/gm)];
  return boxes.filter(([, , provider]) => provider === state.provider).map(([, name = '']) => name);
}

/** Gives Vagrant the boxes of these machines. */
export async function addBoxes(state: VmState, machines: Machine[], log: Log): Promise<void> {
  const installed = await installedBoxes(state);
  if (!installed.includes(labName())) {
    await vagrantBox(['add', '--name', labName(), await buildBox(state.provider, log)]);
  }
  for (const { name, box } of machines) {
    if (!box || installed.includes(box)) continue;
    log(`Downloading the box ${box}`);
    await vagrantBox(['add', '--provider', state.provider, '--', box], name);
  }
}

/** Boxes that set-ups name are the user's, and stay. */
export async function removeLocalBox(state: VmState): Promise<void> {
  if (!(await installedBoxes(state)).includes(labName())) return;
  await vagrantBox(['remove', '--force', '--provider', state.provider, labName()]);
}
