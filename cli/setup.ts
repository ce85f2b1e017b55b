import type { Command } from 'commander';
import { count } from '../common/count.ts';
import { installPackages } from '../orchestrator/host/install.ts';
import { inspectNeeds, packagesFor, splitByRemedy } from '../orchestrator/host/need.ts';
import { cachePath } from '../orchestrator/paths.ts';
import { canResolve, canServe } from '../orchestrator/software/drivers/index.ts';
import { packagedBuilds, SUITES } from '../orchestrator/software/packaged.ts';
import { unpackSuite } from '../orchestrator/software/unpack.ts';
import { type NeedOptions, needsFor, withNeedOptions } from './need-options.ts';

async function prepareHost(options: NeedOptions & { yes?: boolean }): Promise<void> {
  const needs = await needsFor(options);
  let found = await inspectNeeds(needs);
  if (found.missing.length > 0) {
    const packages = packagesFor(found.missing);
    console.error(`Missing packages: ${packages.join(', ')}`);
    await installPackages(packages, { yes: options.yes ?? false });
    found = await inspectNeeds(needs);
  }
  const { installable, byHand } = await splitByRemedy(found.missing);
  const problems = [
    ...installable.map(({ name, packages }) => `${name} is still missing after installing ${packages}`),
    ...[...byHand, ...found.unmet].map(({ name, remedy }) => `this machine lacks ${name}: ${remedy}`),
  ];
  if (problems.length > 0) throw new Error(problems.join('\n'));
}

async function prepareSuite(suite: string): Promise<void> {
  try {
    await unpackSuite(suite, console.error);
  } catch (error) {
    console.error(`Warning: going on without Debian ${suite}. ${(error as Error).message}`);
  }
}

async function setup(options: NeedOptions & { yes?: boolean }): Promise<void> {
  await prepareHost(options);
  await Promise.all(SUITES.map(prepareSuite));
  const builds = await packagedBuilds();
  if (builds.length === 0) {
    throw new Error('No Debian suite could be had. To use another mirror, set ROOTLAB_MIRROR to its URL.');
  }
  const [resolvers = 0, servers = 0] = [canResolve, canServe].map((can) => builds.filter(can).length);
  console.log(
    `Ready: ${count(resolvers, 'resolver')} and ${count(servers, 'server build')} in ${cachePath()}`,
  );
}

export function register(program: Command): void {
  withNeedOptions(program.command('setup'))
    .description('install missing host packages, and unpack the DNS software into your cache')
    .option('-y, --yes', 'install packages without asking')
    .addHelpText('after', '\nExample:\n  rootlab setup --yes')
    .action(setup);
}
