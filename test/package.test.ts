import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { PROJECT, scratch } from './cli.ts';
import { expectItSweeps, install } from './install.ts';

const dir = scratch();

test('installed from npm pack, it sweeps, and its typed API works', async () => {
  // The tests' build is packed as it is: building again would take dist/ from under them.
  await execa('npm', ['pack', '--ignore-scripts', '--pack-destination', dir], { cwd: PROJECT });
  const project = await install(
    join(dir, 'packed'),
    join(
      dir,
      readdirSync(dir).find((name) => name.endsWith('.tgz')),
    ),
  );
  await expectItSweeps(project);

  writeFileSync(
    join(project.cwd, 'use.ts'),
    `import * as rootlab from 'rootlab';
    const zones: string[] = await rootlab.writeZones({ out: 'zones', schemes: ['5.3*'] });
    const [row] = await rootlab.sweep({ out: 'api', schemes: ['5.4'], servers: ['k-knot'], resolvers: ['unbound-1.17'], wait: 0.3 });
    const { messages } = await rootlab.readCapture('api/' + row.capture);
    const priming = messages.some(({ name, type }) => name === '.' && type === 'NS');
    const again: rootlab.Row[] = await rootlab.readResults('api');
    // @ts-expect-error: the types know the conditions
    () => rootlab.sweep({ out: 'api', tcp: ['shut'] });
    console.log(JSON.stringify([Object.keys(rootlab), zones, row.primed, priming, again.length]));`,
  );
  const types = ['--typeRoots', join(PROJECT, 'node_modules/@types'), '--types', 'node'];
  await project.run(
    join(PROJECT, 'node_modules/.bin/tsc'),
    'use.ts',
    '--strict',
    '--module',
    'nodenext',
    ...types,
  );
  expect(JSON.parse((await project.run('node', 'use.js')).stdout)).toEqual([
    ['readCapture', 'readResults', 'sweep', 'writeZones'],
    ['zones/5.3', 'zones/5.3.1'],
    true,
    true,
    1,
  ]);
});
