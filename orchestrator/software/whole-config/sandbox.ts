// A whole config runs in a root folder of its own. That holds copies of the config's files, and links to the
// build's tree for all else. The tree is mounted read-only, so no original can be written.

import { basename, join } from 'node:path';
import { quote, quoteAll } from '../../../common/shell-quote.ts';
import { LAB_DIR } from '../../paths.ts';
import type { Build } from '../build.ts';
import { environmentArguments } from '../sandbox.ts';

const TREE = '/.tree';

/** The script copies the template at a cold start alone, so what the resolver saves outlives a warm one. */
const renderScript = (tree: string, template: string, folders: string[]) => `if [ ! -d root ]; then
  cp -R ${quote(template)}/root root && mkdir -p ${quoteAll(folders.map((folder) => `root${folder}`))} || exit
  (cd root && find . -type d) | grep -vE '^\\./(etc/|(var|run|dev|proc)(/|$))' | while read -r folder; do
    ls -A ${quote(tree)}/"$folder" | while read -r name; do printf '%s\\0' "${TREE}/$folder/$name"; done |
      xargs -0r ln -s -t "root/$folder"
  done 2>/dev/null
  chmod -f +x ${quote(template)}/program
fi
exec "$@"`;

/** Gives the command line that runs `argv` from a build with a `rootFolder`. It must start in `dir`. */
export function inRootFolder(build: Build, dir: string, argv: string[]): string[] {
  const { template, folders, workingDir, hasProgram } = build.rootFolder as NonNullable<Build['rootFolder']>;
  // AppArmor knows a program by its path, so it runs under another.
  const program = `/dev/rootlab/${basename(build.program)}`;
  return [
    ...[
      'sh',
      '-c',
      renderScript(build.tree, template, [...folders, TREE, '/dev', '/proc', '/tmp', LAB_DIR]),
      'sh',
    ],
    ...['bwrap', '--die-with-parent', '--bind', `${dir}/root`, '/', '--ro-bind', build.tree, TREE],
    ...['--dev', '/dev', '--proc', '/proc', '--bind', LAB_DIR, LAB_DIR],
    ...['--ro-bind', hasProgram ? `${template}/program` : join(build.tree, build.program), program],
    ...environmentArguments(workingDir, build.env),
    ...['--chdir', workingDir, '--', ...argv.map((word) => (word === build.program ? program : word))],
  ];
}
