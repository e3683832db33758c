import type { SearchFilter } from '../fields/options.js';
import { SIGNATURE } from './format.js';

/*
 * All that is known of the formats which earlier releases stored. Their documents share a collection with newer ones,
 * and are found with no rebuild, because every search that is right for the current format is right for them too.
 *
 * Format 2 (release 0.2) differs from format 3 only in storing more:
 *   - Each stem has a key of its own and stands in `s`, also where a word spells it.
 *   - Suffix keys have the same id as words, so a range of word starts holds some ends of words as well.
 *   - No record is abridged.
 *   - Impacts mean something else, and the words of a field with a language have none.
 *
 * Format 1 (release 0.1) is like format 2, with no forms but those joined over apostrophes, no keys for emoji and no
 * stems but those of folded words.
 */

/**
 * Finds, by the index of signatures, a document that was stored under none of these. While there is none, a range of
 * word starts holds nothing else, and keys are in the order of their impacts. It needs the simple collation.
 */
export function storedOtherwise(signatures: readonly string[]): SearchFilter {
  return { [SIGNATURE]: { $gte: '', $nin: signatures } };
}
