import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { readRows } from './cli.ts';

const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];

/** An empty project outside the checkout, with rootlab installed from `source`. */
export async function install(cwd, source) {
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{"private": true, "type": "module"}');
  await execa('npm', [...INSTALL, source], { cwd });
  return { cwd, run: (program, ...args) => execa(program, args, { cwd, preferLocal: true }) };
}

export async function expectItSweeps({ cwd, run }) {
  await run('rootlab', 'setup');
  await run(
    'rootlab',
    'sweep',
    '--scheme',
    '5.1',
    '--server',
    'x7',
    '--resolver',
    'unbound-1.17',
    '--wait',
    '0.3',
  );
  expect(readRows(join(cwd, 'results/default')).map(({ primed }) => primed)).toEqual([true]);
  for (const path of [
    'vagrant/Vagrantfile',
    'ansible/roles',
    'studies/schema.json',
    'experiments/cases/keeps-hints.yaml',
  ]) {
    expect(existsSync(join(cwd, 'node_modules/rootlab', path)), path).toBe(true);
  }
}
