import { isDeepStrictEqual } from 'node:util';
import { asError } from '../errors.js';
import type { Store } from '../graph/store.js';
import type { StoredValues } from '../values/format.js';
import { DOCUMENT_BYTES, tooLargeError, totalBulk } from '../values/size.js';
import { storedValuesOf } from '../values/stored.js';
import type { Collected } from './collect.js';
import type { Row } from './job.js';
import { asStored } from './rows.js';

/** Below this many characters the search values come nowhere near the limit, and are not measured. */
const WORTH_MEASURING = 20_000;
/** Room for marks, a revision and the rest of the update statement. */
const HEADROOM = 4096;

/** What a document should store, or why it cannot. */
export function compute(store: Store, { row, values, links, error }: Collected): StoredValues | Error {
  if (error) return error;
  const layout = store.layoutFor(row);
  try {
    const bulk = totalBulk(values);
    // Text is stored at least three times over, so this much is refused before any work is done.
    if (bulk > DOCUMENT_BYTES / 2) return tooLargeError(layout.fields, values);
    const stored = storedValuesOf(layout, values, links);
    const bytes = bulk > WORTH_MEASURING ? store.model.base.mongo.BSON.calculateObjectSize({ ...row, ...stored }) : 0;
    return bytes > DOCUMENT_BYTES - HEADROOM ? tooLargeError(layout.fields, values) : stored;
  } catch (thrown) {
    return asError(thrown);
  }
}

/** The stored paths that are not what they should be, each with its right value; `undefined` is no value. */
export function differences(
  store: Store,
  row: Row,
  { _search: state, ...visible }: StoredValues,
): Map<string, unknown> {
  const differing = new Map<string, unknown>();
  const compare = (path: string, stored: unknown, computed: unknown) => {
    if (!isDeepStrictEqual(stored, computed)) differing.set(path, computed);
  };
  compare('searchable_values', row.searchable_values, visible.searchable_values);
  // A virtual may return a type that reads back as another, as a BigInt does.
  const { arrangeable_values: values } = visible;
  if (!isDeepStrictEqual(row.arrangeable_values, values)) {
    compare('arrangeable_values', row.arrangeable_values, asStored(store.model, values));
  }
  for (const part of ['v', 'g', 'k', 'f', 'd'] as const) compare(`_search.${part}`, row._search?.[part], state[part]);
  return differing;
}
