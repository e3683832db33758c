import type { mongo } from 'mongoose';
import { rarityOf } from '../compile/bm25.js';
import { type Concept, conceptsOf, keyStartOf, wholeWordTests } from '../compile/concepts.js';
import { any } from '../compile/condition.js';
import type { Bounding } from '../compile/contenders.js';
import { calculate } from '../compile/expression.js';
import { filterOf } from '../compile/filter.js';
import { scoreExpression } from '../compile/score.js';
import type { Row } from '../sync/job.js';
import type { Fetch, Hit } from './fetch.js';
import { bestOf, FEW, readFew } from './few.js';
import { narrowed, type Request } from './narrow.js';
import { bestHits } from './prune.js';
import { Statistics, scopeOf } from './statistics.js';

/** Behind a lead of more documents than this, a try for few matches would cost more than it can save. */
const MOST_TO_TRY = 10 * FEW;

function statisticsFor({ store, filter }: Request): Statistics {
  return new Statistics(store, scopeOf(store, filter) ?? {});
}

/** The fetch that scores every match. */
export async function rankedFetch(request: Request, options: mongo.FindOptions): Promise<Fetch> {
  const [filter, scoring] = await Promise.all([narrowed(request), scoringOf(request, statisticsFor(request))]);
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
  const leads = plans.flatMap((plan) => plan.leads.map(({ starts }) => starts));
  const mayBeFew = leads.some((starts) => statistics.leastCount(starts) <= MOST_TO_TRY) && !statistics.hadMany(leads);
  const rows = mayBeFew ? await readFew(store.model, filter, options, withValues) : undefined;
  if (mayBeFew && !rows) statistics.noteMany(leads);
  if (rows && rows.length <= (needsScores ? 0 : 1)) return bestOf(rows, () => null, options);

  const scoring = await scoringOf(request, statistics);
  if (!rows) return bestHits(request, { filter, options, withValues }, scoring, statistics);
  const score = scoreExpression(scoring);
  return bestOf(rows, (row: Row) => calculate(score, row) as number, options);
}

async function scoringOf({ plans }: Request, statistics: Statistics): Promise<Bounding> {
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
  return {
    concepts,
    rarities: concepts.length > 1 ? frequencies.map((frequency) => rarityOf(size, frequency)) : [1],
    typed: plans.flatMap((plan) => plan.typed),
    averageLength: (field) => corpus?.averageLengths.get(field.slot) ?? 1,
    lengths: (field) => corpus?.lengths.get(field.slot) ?? new Map(),
  };
}
