import { expect, it } from 'vitest';
import { Turns, turnsForPool } from '../../src/mongo/turns.js';

/** The order in which claimants get the only turn. */
async function orderOf(claimants: Record<string, { hasStarted?: boolean; isLate?: boolean }>) {
  const turns = new Turns(1);
  const order: string[] = [];
  turns.take({ hasStarted: true, isLate: false });
  const served = Object.entries(claimants).map(async ([name, claimant]) => {
    await turns.take({ hasStarted: false, isLate: false, ...claimant });
    order.push(name);
    turns.release();
  });
  turns.release();
  await Promise.all(served);
  return order.join(' ');
}

it('serves the searches that have started, and then the new ones in order', async () => {
  expect(await orderOf({ a: {}, b: { hasStarted: true }, c: {}, d: { hasStarted: true } })).toBe('b d a c');
});

it('takes at most half a pool, and no more than keeps a process busy', () => {
  expect([1, 5, 10, 32, 100, 400].map(turnsForPool)).toEqual([1, 2, 5, 16, 16, 50]);
});

it('serves the newest first while the oldest is late', async () => {
  expect(await orderOf({ a: { isLate: true }, b: {}, c: {} })).toBe('c b a');
});
