import type { mongo } from 'mongoose';
import { aggregate, readRows } from '../mongo/commands.js';
import { type ReadOptions, sharedOptions } from '../mongo/options.js';
import { byIds, chunksOf, type Filter, type Row, withClauses } from '../mongo/rows.js';
import { keepingPosition } from '../plan/positional.js';
import type { AnyModel } from '../schema/models.js';
import { idKey } from '../values/links.js';

/** A document as the query's projection shapes it, with what the search itself wants of it. */
export interface Fetched<Extras> {
  readonly row: Row;
  readonly extras: Partial<Extras>;
}

/** Where a row has them while it is read. */
export const EXTRAS = '_searchExtras';
/** Their ids fit in one command. */
const MOST_IDS = 50_000;

/**
 * The documents with these ids, each in its id's place. One that has left the filter since is `undefined`.
 * `extras` has aggregation expressions, which see the whole document whatever the projection hides.
 */
export async function fetchByIds<Extras>(
  model: AnyModel,
  filter: Filter,
  ids: readonly unknown[],
  { hint: _, ...options }: ReadOptions,
  extras: { readonly [Name in keyof Extras]?: unknown } = {},
): Promise<(Fetched<Extras> | undefined)[]> {
  const { projection = {} } = options;
  const found = new Map<string, Fetched<Extras>>();
  for (const chunk of chunksOf(ids, MOST_IDS)) {
    const among = withClauses(filter, [byIds(chunk)]);
    const pipeline = [{ $match: among }, { $set: { [EXTRAS]: { ...extras, id: '$_id' } } }, ...projecting(projection)];
    const rows = await (await aggregate(model, pipeline, { ...options, limit: chunk.length })).toArray();
    const projected = isPlain(projection) ? undefined : await projectedByFind(model, among, options);
    for (const { [EXTRAS]: own, ...given } of rows) {
      const row = projected ? projected.get(idKey(own.id)) : (given as Row);
      if (row) found.set(idKey(own.id), { row, extras: own });
    }
  }
  return ids.map((id) => found.get(idKey(id)));
}

/** `$project` knows neither `$elemMatch`, `$slice` as `find` spells it, nor the positional operator. */
export function isPlain(projection: mongo.Document): boolean {
  return Object.entries(projection).every(
    ([path, value]) => ['number', 'boolean'].includes(typeof value) && !path.includes('$'),
  );
}

/** The stages that shape a document as the projection does, and keep its extras. */
export function projecting(projection: mongo.Document): mongo.Document[] {
  const shown = isPlain(projection) ? projection : { _id: 1 };
  const paths = Object.keys(shown).filter((path) => path !== '_id');
  const isInclusive = paths.length > 0 ? paths.some((path) => shown[path]) : Boolean(shown._id);
  if (isInclusive) return [{ $project: { ...shown, [EXTRAS]: 1 } }];
  return Object.keys(shown).length > 0 ? [{ $project: shown }] : [];
}

/** Reads the documents once more, for a projection that only `find` knows. */
async function projectedByFind(model: AnyModel, filter: Filter, options: ReadOptions): Promise<Map<string, Row>> {
  const { _id: showsId = 1, ...others } = options.projection ?? {};
  // The id is needed to put the rows in order, also where the caller leaves it out.
  const projection = showsId ? options.projection : others;
  const rows = await readRows(model, keepingPosition(filter, projection), { ...sharedOptions(options), projection });
  return new Map(rows.map(({ _id, ...row }) => [idKey(_id), (showsId ? { _id, ...row } : row) as Row]));
}
