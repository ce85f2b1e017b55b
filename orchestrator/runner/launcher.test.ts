import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { launch } from './launcher.ts';

async function run(argv, input = '') {
  const command = launch(argv);
  command.stdin.end(input);
  const [stdout, ended] = await Promise.all([text(command.stdout), command.ended]);
  return { stdout, ...ended };
}

test('words, input, output and the exit code pass unchanged', async () => {
  const words = ['', 'a b\n', 'é$(x)'];
  const input = 'line\n'.repeat(100_000);
  const script = 'printf "%s|" "$@"; cat; echo oh >&2; exit 7';
  expect(await run(['sh', '-c', script, 'sh', ...words], input)).toEqual({
    stdout: `${words.join('|')}|${input}`,
    stderr: 'oh',
    code: 7,
  });
});

test('many commands at once keep their own output', async () => {
  const numbers = Array.from({ length: 50 }, (_, index) => String(index));
  const results = await Promise.all(numbers.map((number) => run(['cat'], number)));
  expect(results.map(({ stdout }) => stdout)).toEqual(numbers);
});

test('a missing program, a signal and unread input are no hang', async () => {
  // A bare name would give "Permission denied" where PATH holds a folder that the user cannot read.
  expect(await run(['/no-such-folder/program'])).toMatchObject({
    code: 127,
    stderr: expect.stringMatching(/ENOENT/),
  });
  expect((await run(['sh', '-c', 'kill -9 $$'])).code).toBe(137);
  expect((await run(['true'], 'x'.repeat(1e6))).code).toBe(0);
});
