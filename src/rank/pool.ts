import { type Request, throughRanges, withoutRanges } from '../execute/choose-path.js';
import { type Fetch, fetchHits, type Hit } from '../execute/fetch.js';
import type { Statistics } from '../execute/statistics.js';
import type { Field } from '../fields/field.js';
import { aggregate } from '../mongo/commands.js';
import { isInKeyOrder, type KeyIndex, keyIndexOf, onKeyIndex, unlessNoKeyIndex } from '../mongo/key-index.js';
import { allOf } from '../mongo/options.js';
import { byIds, distinctIds, type Row, withClauses } from '../mongo/rows.js';
import type { IndexRanges } from '../plan/access-paths.js';
import { filterOf } from '../plan/filter.js';
import { all, any, type Condition, EVERYTHING, type FieldTest } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { decimalOf } from '../schema/store.js';
import { recordPath } from '../values/format.js';
import { prefixRanges } from '../values/keys.js';
import type { Scoring } from './bm25.js';
import { fieldsOf, keyStartsOf, matchStarts, type RankedTerm, wholeWordStarts, wholeWordTests } from './terms.js';

/*
 * Tiered champion lists. `ta` matches a fifth of a collection, and scoring all of that would take a second. So a search
 * box scores a pool drawn from where the best hits are: whole values, then whole words and word starts in the heaviest
 * field. A second pool from the lighter fields follows it, and then the other matches. Each is read only once a page
 * reaches it, and none depends on the page asked for, so pages neither overlap nor skip.
 */

/** Up to this many matches are all scored. */
export const MOST_UNPOOLED = 200;
/** A tier reads this many documents in the order of their keys, and gives those with the shortest values. */
const READ_PER_TIER = 200;
const KEPT_PER_TIER = 50;
/** A smaller first pool is ranked together with the second, since its few hits may be weak ones. */
const LEAST_POOL = 25;
/** A word that few documents have whole, among so many matches, is the start or a part of other words. */
const RARELY_WHOLE = 80;

interface Tier {
  readonly ranges: IndexRanges;
  readonly condition?: Condition;
}

/** The ids of each pool that a page reaches, where a term is too short to narrow the search; else `undefined`. */
export async function poolsOf(
  request: Request,
  { options }: Fetch,
  scoring: Scoring,
  statistics: Statistics,
): Promise<unknown[][] | undefined> {
  const { store, filter } = request;
  const { skip = 0, limit, hint } = options;
  const index = isInKeyOrder(store) && keyIndexOf(store.model, filter, options);
  if (!index || !limit || hint || !(await hasLooseTerm(scoring, statistics))) return undefined;
  return unlessNoKeyIndex(readPools(request, index, scoring.terms, skip + limit));
}

/** The page that `fetch` asks for, of the pools and then the other matches, each ranked by itself. */
export async function pooledHits(model: AnyModel, fetch: Fetch, pools: readonly unknown[][]): Promise<Hit[]> {
  const { skip = 0, limit = 0 } = fetch.options;
  const others = { ...fetch, filter: withClauses(fetch.filter, [{ _id: { $nin: pools.flat() } }]) };
  const parts = [
    ...pools.map((ids) => ({ part: among(fetch, ids), size: ids.length })),
    { part: others, size: Infinity },
  ];
  let before = 0;
  const reads = parts.flatMap(({ part, size }) => {
    const [from, to] = [Math.max(0, skip - before), Math.min(size, skip + limit - before)];
    before += size;
    const options = { ...part.options, skip: from, limit: to - from };
    return to > from ? () => fetchHits(model, { ...part, options }) : [];
  });
  return (await allOf(fetch.options, reads)).flat();
}

/** The same fetch, of documents that are known to match. */
export function among(fetch: Fetch, ids: readonly unknown[]): Fetch {
  const filter = withClauses(withoutRanges(fetch.filter), [byIds(ids)]);
  return { ...fetch, filter, options: { ...fetch.options, hint: { _id: 1 } } };
}

async function hasLooseTerm({ terms, favoursMostWords }: Scoring, statistics: Statistics): Promise<boolean> {
  if (favoursMostWords) return false;
  // Impacts find the best hits of a lone word, however common it is.
  const letters = terms.length > 1 ? 3 : 2;
  if (terms.some((term) => term.name.length <= letters || isCorrected(term))) return true;
  return (await statistics.counts(terms.map(wholeWordStarts))).some((count) => count <= RARELY_WHOLE);
}

function isCorrected({ tests }: RankedTerm): boolean {
  return tests.some(({ worth }) => worth !== undefined);
}

async function readPools(request: Request, index: KeyIndex, terms: readonly RankedTerm[], wanted: number) {
  const [rarest] = terms;
  const [heaviest] = rarest ? [...fieldsOf(rarest).keys()].sort((a, b) => b.weight - a.weight) : [];
  if (!rarest || !heaviest) return undefined;
  let pools: unknown[][] = [];
  for (const tiers of tiersOfPools(rarest, terms, heaviest)) {
    const earlier = pools.flat();
    if (earlier.length >= Math.max(wanted, LEAST_POOL)) break;
    const reads = tiers
      .filter(({ ranges }) => ranges.starts.length + (ranges.keys?.length ?? 0) > 0)
      .map((tier) => () => idsIn(request, index, tier, heaviest));
    const ids = distinctIds([...earlier, ...(await allOf(index.options, reads)).flat()]);
    pools = earlier.length < LEAST_POOL ? [ids] : [...pools, ids.slice(earlier.length)];
  }
  return pools;
}

function tiersOfPools(rarest: RankedTerm, terms: readonly RankedTerm[], heaviest: Field): Tier[][] {
  const inHeaviest = ({ field }: FieldTest) => field === heaviest;
  const whole = wholeWordTests(rarest);
  const likeliest = isCorrected(rarest) ? whole.filter(({ worth }) => worth === 1) : [];
  const wholeWords = (tests: readonly FieldTest[]): IndexRanges => ({ starts: tests.flatMap(keyStartsOf) });
  const wordStarts = (tests: readonly FieldTest[]): IndexRanges => ({
    starts: tests.flatMap(({ field, test }) =>
      test.kind === 'word' && test.match !== 'word' ? prefixRanges(field, test.word).starts : [],
    ),
  });
  const everyTerm = (isWanted: (test: FieldTest) => boolean) =>
    all(terms.map(({ tests }) => (tests.some(isWanted) ? any(tests.filter(isWanted).map(atWordStart)) : EVERYTHING)));
  const [first, anywhere] = [everyTerm(inHeaviest), everyTerm(() => true)];
  const starts = wordStarts(rarest.tests.filter(inHeaviest));
  // Among several words, both tiers would read through the same documents for the few that match.
  const isWithinStarts = terms.length > 1 && !heaviest.language && starts.starts.length > 0 && !isCorrected(rarest);
  return [
    [
      { ranges: { keys: whole.flatMap(keyStartsOf).map((start) => `${start}!`), starts: [] } },
      { ranges: wholeWords(likeliest) },
      { ranges: wholeWords(isWithinStarts ? [] : whole.filter(inHeaviest)), condition: first },
      { ranges: starts, condition: first },
    ],
    [
      { ranges: wholeWords(whole), condition: anywhere },
      { ranges: wordStarts(rarest.tests.filter((test) => !inHeaviest(test))), condition: anywhere },
      { ranges: { starts: matchStarts(rarest) } },
    ],
  ];
}

function atWordStart(each: FieldTest): FieldTest {
  const { test } = each;
  return test.kind === 'word' && test.match === 'fragment' ? { ...each, test: { ...test, match: 'prefix' } } : each;
}

async function idsIn(request: Request, { model, options }: KeyIndex, tier: Tier, heaviest: Field): Promise<unknown[]> {
  const { ranges, condition = EVERYTHING } = tier;
  // Under a collation, only a pattern can use the index.
  const patterns = options.collation ? { starts: [...(ranges.keys ?? []), ...ranges.starts] } : ranges;
  const pipeline = [
    { $match: throughRanges(request, patterns, true) },
    { $limit: READ_PER_TIER },
    ...(condition === EVERYTHING ? [] : [{ $match: filterOf(condition, decimalOf(model)) }]),
    { $sort: { [`${recordPath(heaviest)}.l`]: 1, _id: 1 } },
    { $limit: KEPT_PER_TIER },
    { $project: { _id: 1 } },
  ];
  const rows = await onKeyIndex(aggregate<Row>(model, pipeline, options).then((cursor) => cursor.toArray()));
  return rows.map(({ _id }) => _id);
}
