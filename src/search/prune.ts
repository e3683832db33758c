import { SCORE_STEP } from '../compile/bm25.js';
import { type Concept, keyStartOf, wholeWordTests } from '../compile/concepts.js';
import { any } from '../compile/condition.js';
import {
  type Bounding,
  type Contenders,
  contendersOf,
  favouriteStarts,
  isAllThatWasTyped,
  isBounded,
} from '../compile/contenders.js';
import { leadsOf } from '../compile/leads.js';
import { scoreExpression } from '../compile/score.js';
import { byRarity, coversBonus, sharesOf, thresholdFor } from '../compile/thresholds.js';
import { type Fetch, fetchHits, type Hit } from './fetch.js';
import { ledBy, type Request } from './narrow.js';
import { type Statistics, scopeOf } from './statistics.js';

/*
 * A page is scored from its contenders alone: the documents that can reach a threshold. Any threshold gives the right
 * page once the page ends at or above it, so a wrong guess costs only another try.
 */

/** With up to this many matches for each hit wanted, scoring them all costs less than choosing among them. */
const FEW_PER_HIT = 4;
/** Choosing among the matches of several words rules out fewer. */
const FEW_PER_HIT_OF_SEVERAL = 12;
const SAMPLED_PER_HIT = 2;
const WIDENING = 6;

/** The hits that `fetch` asks for, scored on the server. */
export function bestHits(request: Request, fetch: Fetch, bounding: Bounding, statistics: Statistics): Promise<Hit[]> {
  const pruner = new Pruner(request, fetch, bounding, statistics);
  const [concept, another] = bounding.concepts;
  const { limit, hint } = fetch.options;
  if (!concept || !limit || hint || !scopeOf(request.store, fetch.filter)) return pruner.bestOfAll();
  if (another) return pruner.ofSeveralWords();
  return isBounded(concept) && isAllThatWasTyped(concept, bounding) ? pruner.ofOneWord(concept) : pruner.bestOfAll();
}

class Pruner {
  private readonly pageSize: number;
  private readonly wanted: number;

  constructor(
    private readonly request: Request,
    private readonly fetch: Fetch,
    private readonly bounding: Bounding,
    private readonly statistics: Statistics,
  ) {
    this.pageSize = Math.abs(fetch.options.limit ?? 0);
    this.wanted = (fetch.options.skip ?? 0) + this.pageSize;
  }

  async ofOneWord(concept: Concept): Promise<Hit[]> {
    const { statistics, bounding, wanted } = this;
    const [starts, favourites] = [wordStarts(concept), favouriteStarts(concept, bounding)];
    const [count, favouriteCount] = await Promise.all([statistics.count(starts), statistics.count(favourites)]);
    if (count <= wanted * FEW_PER_HIT) return this.bestOfAll();

    let share = (SAMPLED_PER_HIT * wanted) / count;
    const guess = () => {
      const threshold = thresholdFor(concept, bounding, share);
      share *= WIDENING;
      return threshold;
    };
    const sampled = () => (favouriteCount > wanted * FEW_PER_HIT ? this.endOfSample(favourites) : undefined);
    const first = statistics.lastEnd(starts, wanted) ?? (await sampled()) ?? guess();
    return this.search(starts, first, (threshold) => contendersOf(concept, bounding, threshold), guess);
  }

  /** Only where any of the words will do. Where all must match, the rarest has narrowed the search already. */
  async ofSeveralWords(): Promise<Hit[]> {
    const { statistics, bounding, wanted } = this;
    const concepts = byRarity(bounding).map(({ concept }) => concept);
    const leads = concepts.map(({ tests }) => leadsOf(any(tests), new Set())[0]?.starts ?? []);
    const offered = this.request.plans.flatMap((plan) => plan.leads);
    const isUnion = offered.every(({ starts }) => leads.every(([start]) => start && starts.includes(start)));
    if (!isUnion || offered.length === 0 || !coversBonus(concepts[0] as Concept, bounding)) return this.bestOfAll();
    const counts = concepts.map((concept) => statistics.leastCount(wordStarts(concept)));
    if (Math.max(...counts) <= wanted * FEW_PER_HIT_OF_SEVERAL) return this.bestOfAll();

    const contenders = (threshold: number): Contenders | undefined => {
      const shares = sharesOf(bounding, threshold);
      if (shares.size === 0) return undefined;
      const parts = concepts.map((concept, index) => {
        const share = shares.get(concept);
        return share ? contendersOf(concept, bounding, share) : { keys: [], starts: leads[index] ?? [] };
      });
      return { keys: parts.flatMap(({ keys }) => keys), starts: parts.flatMap(({ starts }) => starts) };
    };
    const rarest = leads.slice(0, 1 + counts.findIndex((count) => count >= wanted));
    const name = leads.flat();
    const first = statistics.lastEnd(name, wanted) ?? (await this.endOfSample(rarest.flat()));
    return this.search(name, first ?? 0, contenders, () => 0);
  }

  /** Lowers the threshold until the page ends at or above it. `guess` is for when the page was not even full. */
  private async search(
    name: readonly string[],
    first: number,
    contendersAt: (threshold: number) => Contenders | undefined,
    guess: () => number,
  ): Promise<Hit[]> {
    let hits: Hit[] | undefined;
    for (let threshold = first; !hits; ) {
      const contenders = threshold > 0 && contendersAt(threshold);
      const tried = contenders ? await this.bestAmong(contenders, this.fetch, threshold) : await this.bestOfAll();
      const end = this.endOf(tried);
      if (!contenders || (end !== undefined && end >= threshold - SCORE_STEP)) hits = tried;
      else threshold = end ?? Math.min(guess(), threshold);
    }
    this.statistics.noteEnd(name, this.wanted, this.endOf(hits) ?? 0);
    return hits;
  }

  bestOfAll(): Promise<Hit[]> {
    return fetchHits(this.request.store.model, { ...this.fetch, score: scoreExpression(this.bounding) });
  }

  /** A score that the true page reaches too, from the first few documents in these ranges. */
  private async endOfSample(starts: string[]): Promise<number | undefined> {
    const { options, filter } = this.fetch;
    const slim = { filter, cap: SAMPLED_PER_HIT * this.wanted, options: { ...options, projection: { _id: 1 } } };
    return this.endOf(await this.bestAmong({ keys: [], starts }, slim, Number.POSITIVE_INFINITY));
  }

  private bestAmong(contenders: Contenders, fetch: Fetch, floor: number): Promise<Hit[]> {
    const { request } = this;
    // Under a collation, only a pattern can use the index.
    const entrance = fetch.options.collation ? { starts: [...contenders.keys, ...contenders.starts] } : contenders;
    const filter = ledBy(request, entrance, request.plans.length === 1);
    return fetchHits(request.store.model, { ...fetch, filter, score: scoreExpression(this.bounding, floor) });
  }

  private endOf(hits: readonly Hit[]): number | undefined {
    return hits.length === this.pageSize ? (hits.at(-1)?.score ?? 0) : undefined;
  }
}

function wordStarts(concept: Concept): string[] {
  return wholeWordTests(concept).map(keyStartOf);
}
