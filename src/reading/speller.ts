import { allOf } from '../mongo/options.js';
import type { Scope } from '../retrieve/scope.js';
import { byCost, COST, type Correction, isCorrectable, LETTERS, type Suspect } from '../spelling/correction.js';
import { correctionsAmong, type Reach } from '../spelling/corrections.js';
import { ARBITRARY_EDIT, slipsBetween } from '../spelling/edit-cost.js';
import { type Draft, type Word, withWords } from './draft.js';
import { HALVING_COST, isJoin, type Respelling } from './respelling.js';
import { correctableParts, foldedWord } from './typed-text.js';

/** Each word that is corrected costs some hundreds of index seeks. */
const MOST_SUSPECTS = 4;
/** Where every word exists, but not together, the rarest are the likeliest to be slips. */
const MOST_THOUGH_PRESENT = 2;
/** Each correction is a few index ranges in every field. */
const MOST_CORRECTIONS = 12;
/** Without other words to choose among them, the likeliest few fill the page. */
const MOST_ALONE = 6;
/** A word that this many documents have is taken as meant. */
export const COMMON_WORD = 100;

/** One part of one typed word that may be misspelt, with the corrections found so far, the likeliest first. */
interface Slip extends Suspect {
  /** The word's place in the text. */
  readonly index: number;
  readonly isMissing: boolean;
  corrections: Correction[];
}

/** How to put corrections in a draft. */
export interface Choice {
  /** Leave out those that change the first letter, or a word that documents have. */
  readonly onlySure?: boolean;
  /** The text has hits as it was typed, and those come first unless the slip is a habitual one. */
  readonly asFallback?: boolean;
}

/** Finds the corrections of one text in one model, ever farther from what was typed. */
export class Speller {
  private readonly slips: Slip[];
  private readonly asked = new Map<Slip, Set<Reach>>();

  /** `counts` has, by word, how many documents have it at a word's start. `undefined` stands for many. */
  constructor(
    private readonly scope: Scope,
    private readonly draft: Draft,
    counts: readonly (number | undefined)[],
    suspectsPresentWords: boolean,
  ) {
    const counted = draft.words.flatMap((word, index) => {
      const count = counts[index];
      return count === undefined || count >= COMMON_WORD ? [] : { word, index, count };
    });
    const missing = counted.filter(({ count }) => count === 0);
    // After a selector, a word that exists is a choice among values and no slip.
    const present = suspectsPresentWords ? counted.filter(({ word }) => !word.typed.field) : [];
    const rarest = present.sort((a, b) => a.count - b.count).slice(0, MOST_THOUGH_PRESENT);
    const slips = (missing.length > 0 ? missing : rarest).flatMap(({ word, index, count }) =>
      this.slipsIn(word, index, count),
    );
    this.slips = slips.sort((a, b) => b.word.length - a.word.length).slice(0, MOST_SUSPECTS);
  }

  /** The places of the words that no document has. */
  get missingWords(): number[] {
    return [...new Set(this.slips.filter(({ isMissing }) => isMissing).map(({ index }) => index))];
  }

  hasCorrected(index: number): boolean {
    return this.slips.some((slip) => slip.index === index && slip.corrections.length > 0);
  }

  /**
   * Looks at one reach for the words that lack a correction, and tells whether it found any. If none lacks one, it
   * looks for them all, unless `isSettled` accepts what they have.
   */
  async widen(reach: Reach, isSettled = false): Promise<boolean> {
    const lacking = this.slips.filter((slip) => !slip.corrections.some((each) => isSatisfying(slip, each, reach)));
    const slips = lacking.length > 0 || isSettled ? lacking : this.slips;
    const widenOne = (slip: Slip) => async () => {
      const asked = this.asked.get(slip) ?? new Set();
      // Only a word that finds nothing is worth a wide search.
      if (asked.has(reach) || (reach.isWide && !slip.isMissing)) return false;
      this.asked.set(slip, asked.add(reach));
      const found = await reach.find({ ...this.scope.dictionary, fields: slip.fields }, slip, (word) =>
        this.draft.text.isStopWord(word),
      );
      return add(slip, [...found, ...(asked.size === 2 ? this.fromSynonyms(slip) : [])]);
    };
    return (await allOf(this.scope.options, slips.map(widenOne))).includes(true);
  }

  /** A draft with the corrections found so far. */
  corrected(draft: Draft, { onlySure = false, asFallback = false }: Choice = {}): Draft {
    const isAlone = draft.isPartial || draft.words.filter(({ isStopWord }) => !isStopWord).length === 1;
    return withWords(draft, (word, index) => {
      const slips = this.slips.filter((slip) => slip.index === index);
      const corrections = slips.flatMap((slip) => {
        const notes = { part: slip.word, fields: slip.fields };
        const all = slip.corrections.map(
          (each): Respelling => ({
            ...each,
            ...notes,
            isFallback: !slip.isMissing || (asFallback && each.cost >= COST.habitual),
            isDoubtful: isDoubtful(slip, each),
            isGuess: isGuess(slip, each),
          }),
        );
        return likeliest(onlySure ? all.filter((each) => !each.isDoubtful) : all, isAlone);
      });
      if (corrections.length === 0) return {};
      const joins = word.respellings.filter(isJoin);
      // The text found nothing with this word as it is, and no other word has changed since.
      const isReplaced = !asFallback && !draft.isPartial && this.isOnlySlip(slips, word);
      return { respellings: [...corrections, ...joins], isReplaced };
    });
  }

  private isOnlySlip([slip]: readonly Slip[], { typed }: Word): boolean {
    const isWholeWord = slip?.isMissing === true && slip.word === foldedWord(typed);
    return isWholeWord && this.slips.length === 1 && !typed.isAlternative && !typed.isOptional;
  }

  private slipsIn({ typed, respellings }: Word, index: number, count: number): Slip[] {
    const isUnfinished = this.draft.text.isUnfinished(typed);
    const parts = [...correctableParts(typed)];
    return parts.flatMap(([word, fields]) => {
      const isMissing = count === 0;
      const isSuspect = isCorrectable(word) && (isMissing || word.length >= LETTERS.anyEdit);
      if (!isSuspect || (parts.length > 1 && this.draft.text.isStopWord(word))) return [];
      const variants = respellings.filter((each) => each.part === word && !isJoin(each));
      return { word, fields, isUnfinished, index, isMissing, corrections: isMissing ? variants : [] };
    });
  }

  /** `cuoch` is corrected to `couch` although only "sofa" is stored. */
  private fromSynonyms(slip: Slip): Correction[] {
    return slip.isMissing ? correctionsAmong(this.draft.text.context.thesaurus.words, slip) : [];
  }
}

function isDoubtful({ word, isMissing }: Slip, { words: [first = ''] }: Correction): boolean {
  return !isMissing || first.codePointAt(0) !== word.codePointAt(0);
}

/** In four letters any slip but a habitual one, and in five an arbitrary one or an ending, as `maker` has. */
function isGuess({ word }: Slip, { words }: Correction): boolean {
  const letters = Array.from(word);
  if (letters.length > LETTERS.anyEdit + 1) return false;
  const { cost } = slipsBetween(letters, Array.from(words.join('')));
  const isLikelyWord = letters.length <= LETTERS.anyEdit || word.startsWith(words.join(''));
  return cost >= (isLikelyWord ? COST.habitual : ARBITRARY_EDIT);
}

/** Whether a word needs no look at this reach. A split may be chance, and a doubtful correction may not stand. */
function isSatisfying(slip: Slip, correction: Correction, { isWide }: Reach): boolean {
  const isSure = !slip.isMissing || !isDoubtful(slip, correction);
  return isSure && (isWide || (correction.words.length === 1 && correction.isWord === true));
}

function add(slip: Slip, found: readonly Correction[]): boolean {
  const known = new Set(slip.corrections.map(({ words }) => words.join(' ')));
  const isNew = ({ words }: Correction) => known.size < known.add(words.join(' ')).size;
  const added = found.toSorted(byCost).filter(isNew).slice(0, MOST_CORRECTIONS);
  slip.corrections = [...slip.corrections, ...added].sort(byCost);
  return added.length > 0;
}

/** Where no other word chooses among them, those that are far less likely than the first would only bring junk. */
function likeliest(corrections: readonly Respelling[], isAlone: boolean): readonly Respelling[] {
  const least = corrections[0]?.cost ?? 0;
  return isAlone ? corrections.filter(({ cost }) => cost <= least + HALVING_COST).slice(0, MOST_ALONE) : corrections;
}
