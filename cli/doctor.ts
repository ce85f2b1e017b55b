import type { Command } from 'commander';
import { isWritable } from '../common/files.ts';
import { installCommand } from '../orchestrator/host/install.ts';
import { inspectNeeds, packagesFor, splitByRemedy } from '../orchestrator/host/need.ts';
import { cachePath } from '../orchestrator/paths.ts';
import { readSuite, SUITES } from '../orchestrator/software/packaged.ts';
import { type NeedOptions, needsFor, withNeedOptions } from './need-options.ts';

const printStatus = (state: 'ok' | 'missing' | 'warning' | 'skipped', text: string) =>
  console.log(`${state.padEnd(8)}${text}`);

/** Returns whether a lab can run. */
async function checkHost(options: NeedOptions): Promise<boolean> {
  const { met, missing, unmet, unchecked } = await inspectNeeds(await needsFor(options));
  const { installable, byHand } = await splitByRemedy(missing);
  for (const { name } of met) printStatus('ok', name);
  for (const { name, packages } of installable)
    printStatus('missing', `${name}: install ${packages.join(', ')}`);
  for (const { name, remedy } of [...byHand, ...unmet]) printStatus('missing', `${name}: ${remedy}`);
  for (const { name } of unchecked) printStatus('skipped', `${name}: checked once the above is there`);
  if (installable.length > 0) {
    console.log(
      `\nFor the packages, run "rootlab setup" or:\n  ${installCommand(packagesFor(installable))}\n`,
    );
  }
  return missing.length + unmet.length === 0;
}

/** Returns whether there is any DNS software. */
async function checkCache(): Promise<boolean> {
  const suites = await Promise.all(SUITES.map(async (suite) => ({ suite, builds: await readSuite(suite) })));
  const any = suites.some(({ builds }) => builds.length > 0);
  for (const { suite, builds } of suites) {
    if (builds.length > 0) printStatus('ok', `Debian ${suite}: ${builds.map(({ id }) => id).join(', ')}`);
    else printStatus(any ? 'warning' : 'missing', `Debian ${suite}: run "rootlab setup"`);
  }
  if (isWritable(cachePath())) printStatus('ok', `cache ${cachePath()}`);
  else
    printStatus(
      'warning',
      `cache ${cachePath()} is read-only: to add to it, set ROOTLAB_CACHE to another folder`,
    );
  return any;
}

export function register(program: Command): void {
  withNeedOptions(program.command('doctor'))
    .description('say what is missing and how to get it; change nothing')
    .addHelpText(
      'after',
      '\nExits with 1 if a lab cannot run.\n\nExample:\n  rootlab doctor --backend vagrant',
    )
    .action(async (options: NeedOptions) => {
      const ready = [await checkHost(options), await checkCache()];
      if (ready.includes(false)) process.exitCode = 1;
    });
}
