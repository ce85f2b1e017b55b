import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readAnsibleFailure, readVagrantFailure } from './failures.ts';

const play = (result) => `
TASK [Find the system and its interfaces] **************************************
ok: [root-vm]

TASK [cell : Make the hosts] ***************************************************
changed: [gateway-vm]
${result}

TASK [gateway : Route between the networks by the cell's rules] ****************
changed: [gateway-vm]`;

describe('an Ansible failure', () => {
  test.each([
    [
      'a command',
      'fatal: [root-vm]: FAILED! => {"msg": "non-zero return code", "stderr": "RTNETLINK answers: File exists\\n"}',
      'RTNETLINK answers: File exists',
    ],
    [
      'a command with a terminal',
      'fatal: [root-vm]: FAILED! => {"msg": "non-zero return code", "stderr": "", "stdout": "not sealed\\r\\n"}',
      'not sealed',
    ],
    ['a lost machine', 'fatal: [root-vm]: UNREACHABLE! => {"msg": "No route to host"}', 'No route to host'],
    ['an item', `failed: [root-vm] (item=['a', 'b']) => {"msg": "No package a"}`, 'No package a'],
  ])('of %s names its task, host and cause, though other hosts go on', (_, result, cause) => {
    expect(readAnsibleFailure(play(result))).toEqual({ task: 'Make the hosts', host: 'root-vm', cause });
  });

  test('before any task has a cause', () => {
    expect(
      readAnsibleFailure('ERROR! the role was not found\n\nThe error appears\nto be\nin a file'),
    ).toEqual({
      cause: 'ERROR! the role was not found',
    });
  });
});

describe('a Vagrant failure', () => {
  test('among machines that boot together names the one that failed', () => {
    const output = `==> root-vm: Starting domain.
==> gateway-vm: Machine booted and ready!
An error occurred while executing multiple actions in parallel.

An error occurred while executing the action on the 'root-vm'
machine. Please handle this error then try again:

Cannot allocate
memory.`;
    expect(readVagrantFailure(output)).toEqual({ host: 'root-vm', cause: 'Cannot allocate memory.' });
  });

  test('of one machine is what follows its progress', () => {
    const output = '==> root-vm: Starting domain.\n    root-vm: SSH username: root\nTimed out.';
    expect(readVagrantFailure(output)).toEqual({ host: 'root-vm', cause: 'Timed out.' });
  });

  test('of a download does not take "box" for a machine', () => {
    expect(readVagrantFailure('==> box: Adding box\nNot found.')).toEqual({ cause: 'Not found.' });
  });
});

test('any output gives a cause of one short line', () => {
  const piece = fc.oneof(
    fc.string(),
    fc.constantFrom('\n', 'fatal: [a]: ', ' => {"', '==> a-vm: ', 'x'.repeat(600)),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      for (const read of [readAnsibleFailure, readVagrantFailure]) {
        expect(read(pieces.join('')).cause).toMatch(/^.{0,503}$/);
      }
    }),
    { seed: 5 },
  );
});
