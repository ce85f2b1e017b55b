// Making a sandbox costs a tenth as much as starting a resolver. In a lab that many cells share, the same
// builds start again and again, so there each suite's sandbox is made once.

import { groupsOf, unique } from '../../../common/collections.ts';
import { quoteAll } from '../../../common/shell-quote.ts';
import { LAB_DIR } from '../../paths.ts';
import type { Build } from '../../software/build.ts';
import { inKeptSandbox, keptSandbox, sandboxed } from '../../software/sandbox.ts';
import { inRootFolder } from '../../software/whole-config/sandbox.ts';
import type { Host, Lab } from '../lab.ts';

/** A package with nothing but its driver's config is known to write only in its own folder. */
const canShare = ({ suite, config = [], env = {}, custom }: Build) =>
  suite !== undefined && !custom && config.length === 0 && Object.keys(env).length === 0;

/** Gives the lines with which the lab's process 1 makes the kept sandboxes, and the way to launch a build. */
export function planSandboxes(hosts: Host[]): { script: string[]; launch: Lab['launch'] } {
  const starts = hosts.flatMap(({ network, builds }) =>
    network === 'resolvers' ? builds.filter(canShare) : [],
  );
  const repeated = groupsOf(starts, ({ id }) => id).flatMap(([build, again]) => (again ? [build] : []));
  const kept = groupsOf(repeated, ({ tree }) => tree).map((builds, index) => ({
    builds,
    root: `/run/sandbox-${index}`,
  }));
  const isResolvers = (name: string) =>
    hosts.some((host) => host.name === name && host.network === 'resolvers');
  return {
    script: kept.map(({ builds, root }) => {
      const make = keptSandbox(builds[0].tree, unique(builds.map(({ program }) => program)), [LAB_DIR]);
      return `pid=$(${quoteAll(make)} </dev/null); ln -s /proc/$pid/root ${root}`;
    }),
    launch(host, build, dir, argv) {
      if (build.rootFolder) return inRootFolder(build, dir, argv);
      const own = kept.find(({ builds }) => builds.some(({ id }) => id === build.id));
      return own && canShare(build) && isResolvers(host)
        ? inKeptSandbox(own.root, build, dir, argv)
        : sandboxed(build, { dir, share: [LAB_DIR], cleanAlready: true }, argv);
    },
  };
}
