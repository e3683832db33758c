import { type Counts, countResults } from '../../facets/counts.js';
import { refinedFilter } from '../../facets/narrow.js';
import type { Refinement } from '../../facets/refinements.js';
import { allOf } from '../../mongo/options.js';
import { EVERYTHING } from '../../resolve/condition.js';
import { withinRadius } from '../../retrieve/distance.js';
import type { Matches } from '../../retrieve/matches.js';
import type { Purpose } from '../../retrieve/tally.js';
import type { PageShape } from '../page-options.js';
import { explainPlaces, fetchHits, type Hit, type Wanted } from './hits.js';
import { type Arrangement, countVariants, type Place, placesOf } from './places.js';
import type { Storefront } from './storefront.js';

/** One page of a search's matches, with their counts. */
export interface Outcome extends Counts {
  readonly matches: Matches;
  readonly hits: readonly Hit[];
}

type Needs = Partial<Pick<Wanted, 'values' | 'records'>>;

/** Makes a page of some matches, as the options of one call shape it. */
export class Pager {
  readonly refinements: readonly Refinement[];

  constructor(
    private readonly shape: PageShape,
    readonly storefront: Storefront,
  ) {
    const { near } = storefront;
    const filter = near?.within === undefined ? undefined : withinRadius(near, near.within);
    const radius: Refinement[] = filter ? [{ condition: { kind: 'filter', filter, raw: 'near' } }] : [];
    this.refinements = [...shape.refinements, ...radius];
  }

  /** Where the total is that of the matches, the count that finds them may as well go all the way. */
  get purpose(): Purpose {
    const { countUpTo = Infinity, perPage } = this.shape;
    const isTotal = this.showsEveryMatch && this.needsOnlyTotal;
    const showsBest = this.storefront.near === undefined && this.storefront.pins.length === 0;
    return { countUpTo: isTotal ? countUpTo : 0, isRanked: perPage > 0 && !this.isSorted, showsBest };
  }

  async page(matches: Matches, needs: Needs = {}): Promise<Outcome> {
    const { found, counts } = await this.withCounts(matches, (places) => this.hitsAt(matches, places, needs));
    return { ...counts, matches, hits: found };
  }

  /** What `use` makes of the page's places. Unless the places tell the counts, those are read meanwhile. */
  async withCounts<Found>(matches: Matches, use: (places: readonly Place[]) => Promise<Found>) {
    const { options } = matches.request;
    const { perPage } = this.shape;
    const isToldByPlaces = matches.areFew && this.needsOnlyTotal;
    let counting = options.session || isToldByPlaces ? undefined : this.count(matches, undefined);
    // It is awaited below, unless the hits fail first.
    counting?.catch(() => {});
    const { places, total } =
      perPage > 0 ? await placesOf(matches, this.arrangement(matches)) : { places: [], total: undefined };
    const found = await use(places);
    counting ??= this.count(matches, total);
    return { found, counts: await counting };
  }

  async hitsAt(matches: Matches, places: readonly Place[], { values = false, records = false }: Needs): Promise<Hit[]> {
    const { distinct, near, explain, pins } = this.storefront;
    const { store, options } = matches.request;
    let hits: Hit[] = [];
    let variants: number[] = [];
    let explanations: string[][] = [];
    const reads = [
      async () => {
        hits = await fetchHits(matches, places, { values: values || this.shape.highlighted.length > 0, records, near });
      },
      async () => {
        if (distinct === undefined) return;
        const filter = refinedFilter(store.model, matches.filterWith(pins), this.refinements);
        variants = await countVariants(matches, filter, places, distinct);
      },
      async () => {
        if (explain) explanations = await explainPlaces(matches, places, this.isSorted);
      },
    ];
    await allOf(options, places.length > 0 ? reads : []);
    const placeOf = new Map(places.map(({ id }, at) => [id, at]));
    return hits.map((hit) => {
      const at = placeOf.get(hit.id) as number;
      return { ...hit, variants: variants[at], explanation: explanations[at] };
    });
  }

  private async count(matches: Matches, told: number | undefined): Promise<Counts> {
    const { store, plans, options } = matches.request;
    const { facets, stats, ranges, countUpTo } = this.shape;
    const { distinct, pins } = this.storefront;
    const { refinements } = this;
    const { tally } = matches;
    const count = (await tally.further) ?? tally.count;
    const isWhole = tally.isWhole || tally.further !== undefined;
    const isTallied = this.showsEveryMatch || (matches.areNone && pins.length === 0);
    if (isTallied && this.needsOnlyTotal && Number(count) > Number(countUpTo)) {
      return { total: Number(countUpTo), isExact: false, facets: {}, stats: {} };
    }
    const known = isTallied && isWhole ? count : told;
    const total = Number(known) > Number(countUpTo) ? undefined : known;
    const isBlank = plans.every(({ condition }) => condition === EVERYTHING);
    const mayBeCached = countUpTo !== undefined && isBlank && facets.length + ranges.length > 0;
    const counting = { refinements, facets, stats, ranges, distinct, total, countUpTo, mayBeCached };
    return countResults(store.model, matches.filterWith(pins), counting, options);
  }

  /** The app's hooks may have changed the query's skip and limit. */
  private arrangement(matches: Matches): Arrangement {
    const { skip = 0, limit } = matches.request.options;
    const { pins, distinct } = this.storefront;
    const { refinements } = this;
    return { skip, limit: Math.abs(limit ?? 0) || Infinity, isSorted: this.isSorted, refinements, pins, distinct };
  }

  private get showsEveryMatch(): boolean {
    const { pins, distinct } = this.storefront;
    return this.refinements.length + pins.length === 0 && distinct === undefined;
  }

  private get needsOnlyTotal(): boolean {
    const { facets, ranges, stats } = this.shape;
    return facets.length + ranges.length + stats.length === 0;
  }

  get isSorted(): boolean {
    return Object.keys(this.shape.sort).length > 0;
  }
}
