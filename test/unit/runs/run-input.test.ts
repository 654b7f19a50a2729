import { expect, test } from 'vitest';
import { RunInput } from '../../../src/runs/record/run-input';

test('input is empty with no client, and a client that goes away is no end of input', async () => {
  const input = new RunInput();
  expect(await input.read()).toBe('');

  const gone = new AbortController();
  const answers = [() => input.write('YQ=='), () => gone.abort()];
  input.expect();
  const first = input.read();
  input.offer({ ask: () => answers.shift()(), gone: gone.signal });
  expect(await first).toBe('YQ==');
  await expect(input.read()).rejects.toThrow('The command that supplied the standard input has ended.');
});
