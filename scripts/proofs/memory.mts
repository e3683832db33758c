// Renames the parent of many documents in a process with a small heap, whose use must not grow with their number.
// Usage: npm run proof:memory -- [products]
import assert from 'node:assert/strict';
import { defineCatalogue, fill, hits } from './catalogue.mjs';
import { assertNoDrift, numberArgument, prove, runWorker } from './harness.mjs';

const count = numberArgument(0, 100_000);
const HEAP_LIMIT_MB = 128;
const MOST_GROWTH_MB = 16;

await prove({}, async (connection, uri) => {
  const { Brand, Product } = await defineCatalogue(connection);
  await fill({ Brand, Product }, count);

  const heaps: number[] = [];
  const options = ['--expose-gc', `--max-old-space-size=${HEAP_LIMIT_MB}`];
  assert.equal(await runWorker(uri, 'rename', ({ heap }) => heaps.push(Math.round(heap / 2 ** 20)), options), 0);
  assert.deepEqual([await hits(Product, 'eastgate'), await hits(Product, 'northwind')], [count, 0]);
  await assertNoDrift([Brand, Product]);

  const [first = 0, most] = [heaps[0], Math.max(...heaps)];
  assert(most - first <= MOST_GROWTH_MB, `The heap grew from ${first} MB to ${most} MB.`);
  return `a cascade to ${count} documents took ${heaps.length} batches, with ${first} MB of heap at first and ${most} MB at most`;
});
