import { canHold } from '../fields/field.js';
import { readRows } from '../mongo/commands.js';
import { scopeOf } from '../mongo/key-index.js';
import { boundsOf } from '../mongo/options.js';
import type { Row } from '../mongo/rows.js';
import type { AnyModel } from '../schema/models.js';
import type { Store } from '../schema/store.js';
import { ICU_VERSION, PENDING, recordPath, SIGNATURE, VERSION } from '../values/format.js';
import { LACKS_FORMS, lacksForms } from '../values/older-formats.js';
import { warn } from '../warn.js';
import type { Request } from './choose-path.js';
import { warnOfHindrances } from './hindrances.js';

/** The gravest first. */
const FAULTS = {
  unindexed: 'are not indexed yet, so searches can miss them',
  declaration: 'were indexed under another declaration, so searches can miss them',
  format: LACKS_FORMS,
  icu: "were indexed with another version of Node's Unicode data, which may read some of their words differently",
};

const looked = new WeakSet<AnyModel>();

/** On a model's first search, looks at its oldest and newest document: a rebuild reaches one first and one last. */
export async function warnIfOutdated({ store, filter, options }: Request): Promise<void> {
  const { model, graph } = store;
  if (looked.has(model)) return;
  looked.add(model);
  const icuPaths = graph.fields.filter((field) => canHold(field, 'string')).map((field) => `${recordPath(field)}.u`);
  const paths = [VERSION, SIGNATURE, PENDING, graph.root.discriminatorKey, ...icuPaths];
  const projection = Object.fromEntries(paths.map((path) => [path, 1]));
  const scope = scopeOf(store, filter) ?? {};
  // A tenant's search stays within the tenant, whose documents no index holds by `_id`.
  const sorts = Object.keys(scope).length > 0 ? [undefined] : ([{ _id: 1 }, { _id: -1 }] as const);
  const ends = sorts.map((sort) => readRows(model, scope, { ...boundsOf(options), sort, projection, limit: -1 }));
  // The search itself will report whatever keeps these from being read.
  const [rows] = await Promise.all([Promise.all(ends).catch(() => []), warnOfHindrances(model, boundsOf(options))]);
  const faults = rows.flat().map((row) => faultOf(store, row));
  const fault = Object.values(FAULTS).find((each) => faults.includes(each));
  const name = model.modelName;
  if (fault) warn(`Some documents of ${name} ${fault}. Run "search-magic rebuild ${name}" or ${name}.rebuildSearch().`);
}

function faultOf(store: Store, row: Row): string | undefined {
  const { _search } = row;
  const { fields, signature, formerSignature } = store.layoutFor(row);
  // A marked document is being refreshed, and one with no fields has nothing to miss.
  if (fields.length === 0 || _search?.p?.length) return undefined;
  if (!_search?.g) return FAULTS.unindexed;
  if (lacksForms(_search)) return FAULTS.format;
  if (_search.g !== signature && _search.g !== formerSignature) return FAULTS.declaration;
  return Object.values(_search.f ?? {}).some(({ u = ICU_VERSION }) => u !== ICU_VERSION) ? FAULTS.icu : undefined;
}
