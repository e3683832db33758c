import type { Field } from '../fields/field.js';
import type { SearchFilter } from '../fields/options.js';
import { type SearchState, SIGNATURE, signatureOf, VERSION } from './format.js';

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

/** The signature of this declaration in format 2, whose documents have all the matches of format 3. */
export function formerSignature(fields: readonly Field[], separator: string): string {
  return signatureOf(fields, separator, 2);
}

/** Completes "Some documents…", for a format that lacks matches. */
export const LACKS_FORMS =
  'were indexed by release 0.1, and are found as they were then. A rebuild adds the other forms of their words, ' +
  'such as "wifi" for "Wi-Fi", "user" for "getUserName", emoji, and stems that depend on accents';

export function lacksForms({ v }: Partial<SearchState>): boolean {
  return v === 1;
}

/** The documents that were found by the parts of a short code, such as `2.5`, in any order, and still are. */
export function exemptFromCodeOrder(): SearchFilter {
  return { [VERSION]: 1 };
}

/** Not every format has a key for an emoji, so a search enters the index by one only if it has no word. */
export const EMOJI_SELECTIVITY = -1;
