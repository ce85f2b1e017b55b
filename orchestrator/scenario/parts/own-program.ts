import { readFileSync } from 'node:fs';
import { packagePath } from '../../paths.ts';
import { type Daemon, daemonDir, type Scenario } from '../../runner/scenario.ts';
import { addFile } from './compose.ts';

export const CONFIG_FILE = 'config.json';

const bundles = new Map<string, Buffer>();

export const renderConfig = (config: object) => `${JSON.stringify(config, null, 2)}\n`;

/** Gives the command and files that start one of the bundles of `tsdown.config.ts` as the daemon `name`. */
export function ownProgram(
  scenario: Scenario,
  bundle: string,
  name: string,
  config: object,
  nodeFlags: string[] = [],
): Pick<Daemon, 'argv' | 'files'> {
  const code = bundles.get(bundle) ?? readFileSync(packagePath(`dist/${bundle}.js`));
  bundles.set(bundle, code);
  const program = addFile(scenario, `${bundle}.mjs`, code);
  return {
    argv: ['node', ...nodeFlags, program, `${daemonDir(name)}/${CONFIG_FILE}`],
    files: { [CONFIG_FILE]: renderConfig(config) },
  };
}
