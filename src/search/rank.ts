import type { mongo } from 'mongoose';
import { type Concept, conceptsOf, keyStartOf, wholeWordTests } from '../compile/concepts.js';
import { any } from '../compile/condition.js';
import { canBound, contenderStarts, repeaterStarts, thresholdFor } from '../compile/contenders.js';
import { calculate } from '../compile/expression.js';
import { filterOf } from '../compile/filter.js';
import { rarityOf, SCORE_STEP, type Scoring, scoreExpression } from '../compile/score.js';
import type { Row } from '../sync/job.js';
import type { Corpus } from './corpus.js';
import { type Fetch, fetchHits, type Hit } from './fetch.js';
import { bestOf, FEW, readFew } from './few.js';
import { ledBy, narrowed, type Request } from './narrow.js';
import { Statistics, scopeOf } from './statistics.js';

/** With up to this many matches for each hit wanted, scoring them all costs less than choosing among them. */
const FEW_PER_HIT = 3;
const WIDENING = 6;
/** Behind a lead of more documents than this, a try for few matches would cost more than it can save. */
const MOST_TO_TRY = 10 * FEW;

interface Ranking {
  readonly scoring: Scoring;
  readonly corpus: Corpus | undefined;
}

function statisticsFor({ store, filter }: Request): Statistics {
  return new Statistics(store, scopeOf(store, filter) ?? {});
}

/** The fetch that scores every match. */
export async function rankedFetch(request: Request, options: mongo.FindOptions): Promise<Fetch> {
  const [filter, { scoring }] = await Promise.all([narrowed(request), rankingOf(request, statisticsFor(request))]);
  return { filter, options, score: scoreExpression(scoring) };
}

/**
 * The matches that `options` ask for, best first. Unless they are few, the server scores them and sends only those.
 * Without `needsScores`, a lone match is not scored.
 */
export async function rank(
  request: Request,
  options: mongo.FindOptions,
  { withValues = false, needsScores = true },
): Promise<Hit[]> {
  const { store, plans } = request;
  const statistics = statisticsFor(request);
  const filter = await narrowed(request);
  const leads = plans.flatMap((plan) => plan.leads);
  const mayBeFew = leads.some(({ starts }) => statistics.leastCount(starts) <= MOST_TO_TRY);
  const rows = mayBeFew ? await readFew(store.model, filter, options, withValues) : undefined;
  if (rows && rows.length <= (needsScores ? 0 : 1)) return bestOf(rows, () => null, options);

  const ranking = await rankingOf(request, statistics);
  const score = scoreExpression(ranking.scoring);
  if (rows) return bestOf(rows, (row: Row) => calculate(score, row) as number, options);
  const fetch = { filter, options, withValues, score };
  const canStopEarly = options.limit && !options.hint && canBound(ranking.scoring) && scopeOf(store, filter);
  return (canStopEarly && (await bestOfOneWord(request, fetch, ranking, statistics))) || fetchHits(store.model, fetch);
}

async function rankingOf({ plans }: Request, statistics: Statistics): Promise<Ranking> {
  const concepts = conceptsOf(plans.map((plan) => plan.condition));
  const frequencyOf = (concept: Concept) => {
    const tests = wholeWordTests(concept);
    const inSample = () => filterOf(any(tests.map((test) => ({ ...test, key: undefined, byType: false }))), String);
    return tests.length > 0 ? statistics.frequency(tests.map(keyStartOf), inSample) : 0;
  };
  // Rarity only weighs words against each other, so a lone word is spared the count.
  const [corpus, size, ...frequencies] = await Promise.all([
    concepts.length > 0 ? statistics.corpus() : undefined,
    concepts.length > 1 ? statistics.size() : 0,
    ...(concepts.length > 1 ? concepts.map(frequencyOf) : []),
  ]);
  const scoring: Scoring = {
    concepts,
    rarities: concepts.length > 1 ? frequencies.map((frequency) => rarityOf(size, frequency)) : [1],
    typed: plans.flatMap((plan) => plan.typed),
    averageLength: (field) => corpus?.averageLengths.get(field.slot) ?? 1,
  };
  return { scoring, corpus };
}

/** Scores only the documents that can be among the best. Returns `undefined` where that would save nothing. */
async function bestOfOneWord(
  request: Request,
  fetch: Fetch,
  { scoring, corpus }: Ranking,
  statistics: Statistics,
): Promise<Hit[] | undefined> {
  const { skip = 0, limit = 0 } = fetch.options;
  const wanted = skip + Math.abs(limit);
  const [lead] = request.plans.flatMap((plan) => plan.leads);
  const starts = scoring.concepts.flatMap(wholeWordTests).map(keyStartOf);
  const count = await statistics.count(starts);
  // Every mention is behind the lead too, which spares the next search its try for few matches.
  if (lead) statistics.noteLeastCount(lead.starts, count);
  if (count <= wanted * FEW_PER_HIT) return undefined;

  const guess = (share: number) =>
    thresholdFor(scoring, (field) => corpus?.lengths.get(field.slot) ?? new Map(), share);
  const bestBehind = async (ranges: string[], cap?: number) => {
    const filter = ledBy(request, { starts: ranges }, request.plans.length === 1);
    const hits = await fetchHits(request.store.model, { ...fetch, filter, cap });
    // The end of a full page is a score that the true page reaches too.
    return { hits, lowest: hits.length === Math.abs(limit) ? (hits.at(-1)?.score ?? 0) : undefined };
  };
  const repeaters = repeaterStarts(scoring);
  const tried = repeaters.length > 0 ? await bestBehind(repeaters, 2 * wanted) : undefined;
  let share = wanted / count;
  for (let threshold = tried?.lowest ?? guess(share); threshold > 0; ) {
    const { hits, lowest } = await bestBehind(contenderStarts(scoring, threshold));
    if (lowest !== undefined && lowest >= threshold - SCORE_STEP) return hits;
    share *= WIDENING;
    threshold = share > WIDENING ? 0 : (lowest ?? Math.min(guess(share), threshold));
  }
  return undefined;
}
