import { expect, test } from 'vitest';
import { Serial } from '../../../../src/project/build/serial';

test('aborted work never starts, and does not let later work pass the one that is running', async () => {
  const serial = new Serial();
  const order = [];
  let fail;
  const first = serial.run(() => new Promise((_, reject) => (fail = reject)));
  const controller = new AbortController();
  const aborted = serial.run(() => order.push('aborted'), controller.signal);
  const last = serial.run(() => order.push('last'));
  controller.abort();
  await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
  await new Promise(setImmediate);
  order.push('first ends');
  fail(new Error('failed'));
  await expect(first).rejects.toThrow('failed');
  await last;
  expect(order).toEqual(['first ends', 'last']);
});
