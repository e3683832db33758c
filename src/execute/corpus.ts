import type { mongo } from 'mongoose';
import { aggregate, countInOneCommand, countMatches, estimateSize } from '../mongo/commands.js';
import { hasNear } from '../mongo/near.js';
import { allOf, type ReadOptions } from '../mongo/options.js';
import { type Filter, hasWhere } from '../mongo/rows.js';
import { valueLength } from '../plan/lengths.js';
import type { AnyModel } from '../schema/models.js';
import type { Store } from '../schema/store.js';
import { recordPath } from '../values/format.js';
import { storedOtherwise } from '../values/older-formats.js';

/** The first documents, not random ones: every process must score alike, or pages would overlap. */
const SAMPLE_SIZE = 500;
const SAMPLE: readonly mongo.Document[] = [{ $sort: { _id: 1 } }, { $limit: SAMPLE_SIZE }];
/** Each tenant pays for its own sample, so that is smaller, and in the order of the index that finds the tenant. */
const TENANT_SAMPLE_SIZE = 100;
/** Counting a tenant's documents reads all their keys, so it stops where IDF hardly depends on it any more. */
const TENANT_COUNT_CAP = 4000;

/** What is known of a collection or of a tenant as a whole. */
export interface Corpus {
  /** Absent for a tenant with more documents than were sampled. */
  readonly size: number | undefined;
  /** By slot, in words. Of an array, that of one element. */
  readonly averageLengths: ReadonlyMap<string, number>;
  /** No document is stored in an older format, or under another declaration. */
  readonly isCurrent: boolean;
}

async function rowsOf<Result extends mongo.Document>(store: Store, pipeline: mongo.Document[], bounds: ReadOptions) {
  return (await aggregate<Result>(store.model, pipeline, { ...bounds, limit: SAMPLE_SIZE })).toArray();
}

/** `scope` names a tenant, or is empty. A tenant's figures come from its own documents, and so from its own shard. */
export async function readCorpus(store: Store, scope: Filter, bounds: ReadOptions): Promise<Corpus> {
  const isTenant = Object.keys(scope).length > 0;
  const sample = isTenant ? [{ $match: scope }, { $limit: TENANT_SAMPLE_SIZE }] : SAMPLE;
  const { fields } = store.graph;
  const averages = fields.map((field, at) => [
    `a${at}`,
    { $avg: { $cond: [`$${recordPath(field)}`, valueLength(field), null] } },
  ]);
  const $group = { _id: null, count: { $sum: 1 }, ...Object.fromEntries(averages) };
  const [estimate, [row = {}], isCurrent] = await Promise.all([
    isTenant ? 0 : estimateSize(store.model, bounds),
    rowsOf(store, [...sample, { $group }], bounds),
    hasOnlyCurrent(store, scope, bounds),
  ]);
  const count = Number(row.count ?? 0);
  return {
    size: isTenant && count === TENANT_SAMPLE_SIZE ? undefined : Math.max(estimate, count),
    averageLengths: new Map(fields.flatMap(({ slot }, at) => (row[`a${at}`] ? [[slot, Number(row[`a${at}`])]] : []))),
    isCurrent,
  };
}

async function hasOnlyCurrent({ model, signatures }: Store, scope: Filter, bounds: ReadOptions): Promise<boolean> {
  const binary =
    model.schema.get('collation') && Object.keys(scope).length === 0 ? { collation: { locale: 'simple' } } : {};
  return (
    (await countMatches(model, { ...scope, ...storedOtherwise(signatures) }, { ...bounds, ...binary, limit: 1 })) === 0
  );
}

export function tenantSize({ model }: Store, scope: Filter, bounds: ReadOptions): Promise<number> {
  return countMatches(model, scope, { ...bounds, limit: TENANT_COUNT_CAP });
}

/** For each aggregation expression, the share of the sample that it is true of. The collection is larger than the sample. */
export async function sharesOfSample(store: Store, tests: readonly unknown[], bounds: ReadOptions): Promise<number[]> {
  const sums = tests.map((test, index) => [`n${index}`, { $sum: { $cond: [test, 1, 0] } }]);
  const [row] = await rowsOf(store, [...SAMPLE, { $group: { _id: null, ...Object.fromEntries(sums) } }], bounds);
  return tests.map((_, index) => Number(row?.[`n${index}`] ?? 0) / SAMPLE_SIZE);
}

/** Up to this many counts run side by side, which is quickest. More of them share one command. */
const MOST_SEPARATE_COUNTS = 3;

/** The number of documents that match each filter, up to `limit`. */
export async function countEach(
  model: AnyModel,
  filters: readonly Filter[],
  limit: number,
  bounds: ReadOptions,
): Promise<number[]> {
  // A transaction refuses `$unionWith`, and that refuses `$near` and `$where`.
  const mayShare = !bounds.session?.inTransaction() && !filters.some((each) => hasNear(each) || hasWhere(each));
  if (filters.length > MOST_SEPARATE_COUNTS && mayShare) return countInOneCommand(model, filters, limit, bounds);
  const counts = filters.map((filter) => () => countMatches(model, filter, { ...bounds, limit }));
  return allOf(bounds, counts);
}
