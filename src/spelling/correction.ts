import type { Field } from '../fields/field.js';
import { EACH_EDIT } from './edit-cost.js';

/** A typed word that may be misspelt. */
export interface Suspect {
  readonly word: string;
  /** Where it is sought, the heaviest first. */
  readonly fields: readonly Field[];
  /** It ends the text, so the person may still be typing it. */
  readonly isUnfinished: boolean;
  /** No word of any document starts with it. */
  readonly isMissing?: boolean;
  /** Few documents may have it, so another spelling may be far commoner. */
  readonly mayBeRare?: boolean;
}

/** What a typed word may have been meant as. */
export interface Correction {
  /** One word, or those that were run together. */
  readonly words: readonly string[];
  /** The last of them may be only the start of a word. */
  readonly isOpen: boolean;
  /** It is a stored word as it stands, and not only the start of one. */
  readonly isWord?: boolean;
  /** If it is only a start: the commonest word that it starts. */
  readonly example?: string | undefined;
  /** It is a word of the app's synonyms, which no document need have. */
  readonly isSynonym?: boolean;
  /** Lower is likelier: the cost of the slips, less for a word that many documents have. */
  readonly cost: number;
  /** About how many documents have it. */
  readonly documents: number;
}

/** The least numbers of letters that allow each kind of correction. Shorter words have too many neighbours. */
export const LETTERS = { likelyEdit: 3, anyEdit: 4, unfinished: 5, twoLikelyEdits: 6, twoEdits: 9, most: 32 } as const;
/** A swap or a doubling costs less than `habitual`. */
export const COST = { habitual: EACH_EDIT + 1, space: EACH_EDIT + 2.5, unfinished: 1.5, perDocuments: 0.4 } as const;

export function isCorrectable(word: string): boolean {
  return word.length >= LETTERS.likelyEdit && word.length <= LETTERS.most && /^[\p{L}\p{M}]+$/u.test(word);
}

export function correction(words: readonly string[], isOpen: boolean, slips: number, documents: number): Correction {
  return { words, isOpen, documents, cost: slips - COST.perDocuments * Math.log(documents) };
}

/** Ties fall to the spelling, so that every process keeps the same corrections. */
export function byCost(a: Correction, b: Correction): number {
  return a.cost - b.cost || (a.words.join(' ') < b.words.join(' ') ? -1 : 1);
}
