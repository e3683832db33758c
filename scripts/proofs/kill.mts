// SIGKILL in the middle of a cascade and of a rebuild. A sync or a second rebuild must then leave no drift.
// Usage: npm run proof:kill -- [products]
import assert from 'node:assert/strict';
import { defineCatalogue, fill, hits } from './catalogue.mjs';
import { assertNoDrift, numberArgument, prove, runWorker } from './harness.mjs';
import type { Task } from './worker.mjs';

const count = numberArgument(0, 5000);

await prove({}, async (connection, uri) => {
  const { Brand, Product } = await defineCatalogue(connection);
  await fill({ Brand, Product }, count);

  async function killAndMend(task: Task, query: string, mend: () => Promise<{ scanned: number }>): Promise<number> {
    let batches = 0;
    const ending = await runWorker(uri, task, (_, worker) => ++batches === 2 && worker.kill('SIGKILL'));
    assert.equal(ending, 'SIGKILL');
    const done = await hits(Product, query);
    assert(done > 0 && done < count, `The kill came after ${done} of ${count} products, not in the middle.`);
    const { scanned } = await mend();
    assert.equal(await hits(Product, query), count);
    await assertNoDrift([Brand, Product]);
    console.log(`${task}: killed after ${done} of ${count} products, then mended`);
    return scanned;
  }

  await killAndMend('rename', 'eastgate', () => Product.syncSearch());
  await killAndMend('delete', '-eastgate', () => Product.syncSearch());
  await Product.collection.updateMany({}, { $set: { title: 'Legacy' } });
  const scanned = await killAndMend('rebuild', 'legacy', () => Product.rebuildSearch());
  assert(scanned < count, 'The second rebuild started over.');
  return 'no drift after three kills';
});
