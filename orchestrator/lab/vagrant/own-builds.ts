import { digest } from '../../../common/digest.ts';
import type { Build } from '../../software/build.ts';
import { FAMILIES } from '../../software/drivers/index.ts';
import type { GuestStatus } from './guest.ts';
import { runTool, ToolError } from './run-tool.ts';
import { ssh } from './ssh.ts';
import type { VmState } from './state.ts';

/** The builds that a guest has from its own packages, with versions read from the programs. */
export async function readOwnBuilds(state: VmState, machine: string, guest: GuestStatus): Promise<Build[]> {
  const builds: Build[] = [];
  for (const family of FAMILIES) {
    const program = guest.programs[family.name];
    if (!program) continue;
    const argv = ssh(state, machine, [program, family.version.flag]);
    const said = await runTool({ name: `read the version of ${family.name}`, argv, host: machine });
    const version = family.version.pattern.exec(said)?.[1];
    if (!version)
      throw new ToolError(`${program} on ${machine} gave no version. It said: ${said.split('\n')[0]}`);
    const [id, fingerprint] = [`${family.name}-${version}`, digest([guest.system, said])];
    builds.push({ id, driver: family.name, version, origin: guest.system, fingerprint, tree: '/', program });
  }
  return builds;
}
