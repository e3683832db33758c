import { hasClasses } from '../../execute/choose-path.js';
import { fetchByIds } from '../../execute/fetch.js';
import type { Row } from '../../mongo/rows.js';
import { explain } from '../../rank/explanation.js';
import type { Standing } from '../../rank/standing.js';
import { distanceFrom } from '../../retrieve/distance.js';
import type { Matches } from '../../retrieve/matches.js';
import { type Assessed, assessEach, windowOf } from '../../retrieve/window.js';
import { RECORDS, type SearchState } from '../../values/format.js';
import { idKey } from '../../values/links.js';
import type { Place } from './places.js';
import type { Storefront } from './storefront.js';

/** What a search reads of a document beside what the app has selected. */
export interface Extras {
  /** Its `arrangeable_values`. */
  readonly values: Readonly<Record<string, unknown>>;
  readonly records: SearchState['f'];
  readonly distance: number | null;
}

/** A document in its place on a page. */
export interface Hit extends Place, Partial<Extras> {
  readonly row: Row;
  readonly variants?: number | undefined;
  readonly explanation?: readonly string[] | undefined;
}

export interface Wanted extends Pick<Storefront, 'near'> {
  readonly values: boolean;
  readonly records: boolean;
}

/** Hits of a later tier score this much less, so that scores fall along a page. */
const TIER_FACTOR = 0.01;

export async function fetchHits(matches: Matches, places: readonly Place[], wanted: Wanted): Promise<Hit[]> {
  const { store, options } = matches.request;
  const extras = {
    ...(wanted.values && { values: '$arrangeable_values' }),
    ...(wanted.records && { records: `$${RECORDS}` }),
    ...(wanted.near && { distance: distanceFrom(wanted.near) }),
  };
  const isInHand = ({ candidate }: Place) => candidate?.shown !== undefined && !wanted.records;
  const lacking = places.filter((place) => !isInHand(place));
  const ids = lacking.map(({ id }) => id);
  const fetched = (await fetchByIds<Extras>(store.model, matches.scope, ids, options, extras)).values();
  return places.flatMap((place): Hit | [] => {
    if (isInHand(place)) return { ...place, ...place.candidate?.shown } as Hit;
    const found = fetched.next().value;
    return found ? { ...found.extras, ...place, row: found.row } : [];
  });
}

/** The one number that users see of a standing. */
export function scoreOf({ tier, score }: Standing): number {
  return score * TIER_FACTOR ** tier;
}

/** For each place, why it is there. */
export async function explainPlaces(
  matches: Matches,
  places: readonly Place[],
  isSorted: boolean,
): Promise<string[][]> {
  const { request, reader } = matches;
  const scoring = await matches.scoring();
  const window = isSorted ? [] : await windowOf(matches);
  const inWindow = new Set(window.map(({ id }) => idKey(id)));
  const others = places.filter(({ id }) => !inWindow.has(idKey(id))).map(({ id }) => id);
  const candidates = others.length > 0 ? await reader.read([{ $match: matches.among(others) }], others.length) : [];
  const assessed = new Map(
    [...window, ...(await assessEach(matches, candidates))].map((each) => [idKey(each.id), each]),
  );

  const ofRules = ({ candidate, similarity }: Assessed): string[] => {
    const paths = request.tieBreaks.map((each) => ('point' in each ? 'distance' : each.path));
    const boost = Number(candidate.boost.toPrecision(3));
    return [
      ...(similarity === undefined ? [] : [`Its meaning counts too, with a similarity of ${similarity.toFixed(2)}`]),
      ...(paths.length > 0 ? [`Among the hits that match as well, ${paths.join(' and then ')} decides`] : []),
      ...(boost === 1 ? [] : [`Boosts give it a factor of ${boost}`]),
    ];
  };
  return places.map(({ id, pin }) => {
    const found = assessed.get(idKey(id));
    const lines = found ? explain(found, scoring, isSorted || hasClasses(request)) : [];
    if (pin !== undefined) return ['It is pinned', ...lines];
    if (isSorted) return [...lines, 'The order decides its place'];
    if (scoring.terms.length === 0) lines.push('The text has no words to rank by');
    else if (!inWindow.has(idKey(id)))
      lines.push(`Past the best ${window.length}, nearness and position count for nothing`);
    return found ? [...lines, ...ofRules(found)] : lines;
  });
}
