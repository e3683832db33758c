import type { mongo } from 'mongoose';
import { type Concept, conceptsOf, keyStartOf, wholeWordTests } from '../compile/concepts.js';
import { any } from '../compile/condition.js';
import { canBound, contenderStarts, thresholdFor } from '../compile/contenders.js';
import { filterOf } from '../compile/filter.js';
import { rarityOf, type Scoring, scoreExpression } from '../compile/score.js';
import { type Fetch, fetchHits, type Hit } from './fetch.js';
import { ledBy, narrowed, type Request } from './narrow.js';
import { type Corpus, type Statistics, scopeOf, statisticsOf } from './statistics.js';

/** With up to this many matches for each hit wanted, scoring them all costs less than choosing among them. */
const FEW_PER_HIT = 3;
const WIDENING = 6;

/** The fetch that scores every match. */
export async function rankedFetch(request: Request, options: mongo.FindOptions): Promise<Fetch> {
  const [filter, { scoring }] = await Promise.all([narrowed(request), scoringOf(request)]);
  return { filter, options, score: scoreExpression(scoring) };
}

/** The matches that `options` ask for, best first. The server scores and sorts them, and sends only those. */
export async function rank(request: Request, options: mongo.FindOptions, withValues = false): Promise<Hit[]> {
  const { model } = request.store;
  const [filter, ranking] = await Promise.all([narrowed(request), scoringOf(request)]);
  const fetch = { filter, options, withValues, score: scoreExpression(ranking.scoring) };
  const canStopEarly = options.limit && !options.hint && canBound(ranking.scoring) && scopeOf(request.store, filter);
  return (canStopEarly && (await bestOfOneWord(request, fetch, ranking))) || fetchHits(model, fetch);
}

interface Ranking {
  readonly scoring: Scoring;
  readonly statistics: Statistics;
  readonly corpus: Corpus | undefined;
}

async function scoringOf({ store, filter, plans }: Request): Promise<Ranking> {
  const statistics = statisticsOf(store, scopeOf(store, filter) ?? {});
  const concepts = conceptsOf(plans.map((plan) => plan.condition));
  const frequencyOf = (concept: Concept) => {
    const tests = wholeWordTests(concept);
    const anywhere = tests.map((test) => ({ ...test, key: undefined, byType: false }));
    return tests.length > 0 ? statistics.frequency(tests.map(keyStartOf), filterOf(any(anywhere), String)) : 0;
  };
  // Rarity only weighs words against each other, so a lone word is spared the count.
  const [corpus, ...frequencies] = await Promise.all([
    concepts.length > 0 ? statistics.corpus() : undefined,
    ...(concepts.length > 1 ? concepts.map(frequencyOf) : []),
  ]);
  const scoring: Scoring = {
    concepts,
    rarities: concepts.length > 1 ? frequencies.map((frequency) => rarityOf(corpus?.size ?? 0, frequency)) : [1],
    text: plans.map((plan) => plan.text).join(' '),
    averageLength: (field) => corpus?.averageLengths.get(field.slot) ?? 1,
  };
  return { scoring, statistics, corpus };
}

/** Scores only the documents that can be among the best. Returns `undefined` where that would save nothing. */
async function bestOfOneWord(
  request: Request,
  fetch: Fetch,
  { scoring, statistics, corpus }: Ranking,
): Promise<Hit[] | undefined> {
  const { model } = request.store;
  const { skip = 0, limit = 0 } = fetch.options;
  const wanted = skip + Math.abs(limit);
  const few = wanted * FEW_PER_HIT;
  const starts = scoring.concepts.flatMap(wholeWordTests).map(keyStartOf);
  if (skip === 0 && statistics.knownCount(starts) === undefined) {
    // Most words are rare, and for those this one query is the whole answer.
    const cap = wanted + 1;
    const hits = await fetchHits(model, { ...fetch, cap, options: { ...fetch.options, limit: cap } });
    if (hits.length < cap) return hits;
  }
  const count = await statistics.count(starts);
  if (count <= few) return undefined;

  const name = `${wanted} ${starts.join('\n')}`;
  const guess = (share: number) => thresholdFor(scoring, (field) => corpus?.lengths.get(field.slot) ?? [], share);
  let share = wanted / count;
  for (let threshold = statistics.thresholds.get(name) ?? guess(share); threshold > 0; ) {
    const hits = await fetchHits(model, {
      ...fetch,
      filter: ledBy(request, { starts: contenderStarts(scoring, threshold) }),
    });
    const lowest = hits.length === Math.abs(limit) ? (hits.at(-1)?.score ?? 0) : undefined;
    if (lowest !== undefined && lowest >= threshold) {
      statistics.thresholds.set(name, lowest);
      return hits;
    }
    // With enough hits their lowest score is a sure threshold; without, look wider.
    share *= WIDENING;
    threshold = share > WIDENING ? 0 : (lowest ?? Math.min(guess(share), threshold));
  }
  return undefined;
}
