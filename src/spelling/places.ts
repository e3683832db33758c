import { countInOneCommand } from '../mongo/commands.js';
import { type KeyIndex, onKeyIndex, unlessNoKeyIndex } from '../mongo/key-index.js';
import { rangesFilter } from '../plan/access-paths.js';
import { prefixRanges } from '../values/keys.js';
import type { Suspect } from './correction.js';

/*
 * A word is right up to its first slip. So if no key starts with `keybp`, the slip in `keybpard` lies within those five
 * letters. And as `keyb` does start a key, it probably lies near their end. Each place spared is 52 seeks for each field.
 */

/** The places in a word, counted from 0, where its first slip may be. */
export interface Places {
  /** It is unlikely to lie before this one. */
  readonly likelyFrom: number;
  /** It lies before this one. */
  readonly end: number;
}

const ANYWHERE: Places = { likelyFrom: 0, end: Infinity };

/** The lengths of the starts that are asked for. Shorter ones nearly always exist. */
const DEPTHS = [4, 5, 7, 9, 11];
/** Asking costs as much as it would spare in a shorter word. */
const SHORTEST_WORD = 7;
/** A slip seldom gives the start of another word for more letters than this. */
const LUCKY_LETTERS = 3;

const known = new WeakMap<Suspect, Promise<Places>>();

/** It asks once for each suspect. */
export function placesOfSlip(index: KeyIndex, suspect: Suspect): Promise<Places> {
  const places = known.get(suspect) ?? unlessNoKeyIndex(findPlaces(index, suspect)).then((found) => found ?? ANYWHERE);
  known.set(suspect, places);
  return places;
}

async function findPlaces(index: KeyIndex, { word, fields, isMissing }: Suspect): Promise<Places> {
  const letters = Array.from(word);
  const { model, filter, scope, options } = index;
  // A word that exists gives no sign of where it went wrong.
  if (!isMissing || index.isOutOfReach) return ANYWHERE;
  // The question is a `$unionWith`, which a transaction refuses.
  if (letters.length < SHORTEST_WORD || options.session?.inTransaction()) return ANYWHERE;
  const depths = DEPTHS.filter((depth) => depth < letters.length);
  // The rest of the filter is left out, since it would take reading documents.
  const filters = depths.map((depth) => {
    const starts = fields.flatMap((field) => prefixRanges(field, letters.slice(0, depth).join('')).starts);
    return { ...scope, ...rangesFilter({ starts }) };
  });
  const counts = await onKeyIndex(countInOneCommand(model, filters, 1, options));
  const longest = depths.findLast((_, at) => counts[at]) ?? 0;
  // What is likely can change the result, so documents outside the filter must have no say in it.
  const isFiltered = Object.keys(filter).some((path) => !(path in scope));
  return {
    likelyFrom: isFiltered || longest <= LUCKY_LETTERS + 1 ? 0 : longest - LUCKY_LETTERS,
    end: depths.find((depth) => depth > longest) ?? Infinity,
  };
}
