import type { Field } from '../fields/field.js';
import type { KeyIndex } from '../mongo/key-index.js';
import { hasUnspacedScript } from '../text/words.js';
import { GAP, JOINED_START } from '../values/format.js';
import { prefixRanges, rankedStarts, wordStart } from '../values/keys.js';
import { haveSameStem, stemmerOf, withSingular } from '../values/record.js';
import { COST, type Correction, correction, LETTERS, type Suspect } from './correction.js';
import { slipsBetween } from './edit-cost.js';
import { anyOfTexts, textsMatching } from './stored-texts.js';
import { regionalSpellings } from './variants.js';

/* Words that were typed without the spaces between them. A key tells nothing of neighbours, so these read documents. */

export type IsStopWord = (word: string) => boolean;

/** Enough to tell a common spelling from a rare one. */
export const MOST_DOCUMENTS = 100;
/** Shorter words that differ by a vowel are mostly different words. */
const SHORTEST_WITH_VARIANTS = 6;

/** One way to cut a word in two. */
interface Cut {
  readonly left: string;
  readonly right: string;
}

/**
 * For each word, in one command: its spaced spellings and, if it may be rare, those that differ by a vowel, a doubled letter or s and z.
 * `bathmats` gives `bath mat`, and `adaptor` gives `adapter`.
 */
export async function findVariants(index: KeyIndex, suspects: readonly Suspect[], isStopWord: IsStopWord) {
  const isLikely = ({ left, right }: Cut) => left.length > 1 && right.length > 1 && !isStopWord(left);
  const sought = suspects.map((suspect) => ({
    suspect,
    cuts: cutsOf(suspect.word).filter(isLikely),
    spellings: suspect.mayBeRare ? spellingsNear(suspect) : [],
  }));
  const splits = sought.flatMap(({ suspect, cuts }) => cuts.map((cut) => cutPattern(cut, suspect)));
  const regionals = sought.flatMap(({ spellings }) => spellings);
  const sources = [
    // The parts of `OtterBox` follow a tab, and the typed word has found them already.
    ...(splits.length > 0 ? [`(?<!${JOINED_START} )${anyOfCuts(splits)}`] : []),
    ...(regionals.length > 0 ? [anyOfTexts(regionals)] : []),
  ];
  if (sources.length === 0) return [];
  const starts = sought.flatMap(({ suspect, cuts, spellings }) => [
    ...cuts.flatMap((cut) => cutRanges(cut, suspect, isStopWord)),
    ...suspect.fields.flatMap((field) => spellings.map((spelling) => wordStart(field, spelling))),
  ]);
  const fields = [...new Set(suspects.flatMap((suspect) => suspect.fields))];
  const found = await textsMatching(index, { fields, starts, source: sources.join('|'), limit: MOST_DOCUMENTS });

  return sought.map(({ suspect, spellings }) => {
    const letters = Array.from(suspect.word);
    const regional = spellings.flatMap((spelling): Correction[] => {
      const documents = found.get(spelling);
      if (!documents || haveSameStem(spelling, suspect.word, stemmingField(suspect))) return [];
      return [
        { ...correction([spelling], false, slipsBetween(letters, Array.from(spelling)).cost, documents), isWord: true },
      ];
    });
    return [...regional, ...spacedSpellings(found, suspect, 0)];
  });
}

/** Those of its singular too, since no document need have `adapters`. */
function spellingsNear(suspect: Suspect): string[] {
  const forms = withSingular(suspect.word, stemmingField(suspect));
  const longEnough = forms.filter(({ length }) => length >= SHORTEST_WITH_VARIANTS);
  return [...new Set(longEnough.flatMap((form) => regionalSpellings(Array.from(form))))];
}

/** The ways to cut a word in two, of which the second may be unfinished: `bluemo` gives `blue moon`. */
export async function findSplits(index: KeyIndex, suspect: Suspect, isStopWord: IsStopWord): Promise<Correction[]> {
  const cuts = cutsOf(suspect.word);
  if (cuts.length === 0) return [];
  const starts = cuts.flatMap((cut) => cutRanges(cut, suspect, isStopWord));
  const source = anyOfCuts(cuts.map((cut) => cutPattern(cut, suspect)));
  return spacedSpellings(await textsMatching(index, { ...suspect, starts, source, limit: MOST_DOCUMENTS }), suspect, 0);
}

/**
 * Up to four words run together, with a slip in one of them: `castironpan`, `rainjaket`, `rianjacket`. The first or the
 * last word is typed right, and leads to the documents. What stands beside it there is compared with the rest.
 */
export async function findRuns(index: KeyIndex, suspect: Suspect, isStopWord: IsStopWord): Promise<Correction[]> {
  const { word, fields } = suspect;
  const isTelling = (part: string) => part.length >= LETTERS.likelyEdit && !isStopWord(part);
  const cuts = word.length >= LETTERS.twoLikelyEdits ? cutsOf(word) : [];
  const heads = cuts.filter(({ left, right }) => isTelling(left) && right.length > 1);
  const tails = cuts.filter(({ left, right }) => isTelling(right) && left.length > 1).map(({ right }) => right);
  const sources = [
    ...heads.map(({ left, right: [next] }) => `${left}${GAP}${next}[^ ]*(?:${GAP}[^ ]+){0,2}`),
    ...(tails.length > 0 ? [`${Array.from(word)[0]}[^ ]*${GAP}(?:[^ ]+${GAP}){0,2}?${anyOfTexts(tails)}`] : []),
  ];
  if (sources.length === 0) return [];
  const parts = [...heads.map(({ left }) => left), ...tails];
  const starts = fields.flatMap((field) => parts.map((part) => wordStart(field, part)));
  const found = await textsMatching(index, { fields, starts, source: sources.join('|'), limit: MOST_DOCUMENTS });
  return spacedSpellings(found, suspect, 1);
}

/** The word holds only letters, so its parts are safe in a pattern. */
function cutsOf(word: string): Cut[] {
  const letters = Array.from(word);
  if (letters.length < LETTERS.anyEdit || hasUnspacedScript(word)) return [];
  return letters
    .slice(1)
    .map((_, at) => ({ left: letters.slice(0, at + 1).join(''), right: letters.slice(at + 1).join('') }));
}

function mayGoOn({ left, right }: Cut, { isUnfinished }: Suspect): boolean {
  return isUnfinished && left.length >= LETTERS.likelyEdit && right.length > 1;
}

/** As one pattern that fails at once where a word starts otherwise. A final `*` lets the word go on. */
function anyOfCuts(patterns: readonly string[]): string {
  return anyOfTexts(patterns).replaceAll('\\*', '[^ ]*');
}

function cutPattern(cut: Cut, suspect: Suspect): string {
  const { left, right } = cut;
  const stem = stemmerOf(stemmingField(suspect))?.(right);
  // Its inflections start as its stem does.
  const root =
    stem && right.length >= LETTERS.likelyEdit && right.slice(0, Math.max(LETTERS.likelyEdit, stem.length - 1));
  return root || mayGoOn(cut, suspect) ? `${left}${GAP}${root || right}*` : left + GAP + right;
}

/** Most ends of words are no word, so the second part leads to the fewest documents. */
function cutRanges(cut: Cut, suspect: Suspect, isStopWord: IsStopWord): string[] {
  const { left, right } = cut;
  const isOpen = mayGoOn(cut, suspect);
  const isShortStart = isOpen && right.length < LETTERS.anyEdit;
  const isByLeft = right.length < 2 || ((isShortStart || isStopWord(right)) && !isStopWord(left));
  return suspect.fields.flatMap((field) => {
    if (isByLeft) return wordStart(field, left);
    return [...rankedStarts(field, right), ...(isOpen ? prefixRanges(field, right).starts : [wordStart(field, right)])];
  });
}

/** Of some stored runs of words, the starts that spell the typed word, with up to `edits` slips. */
function spacedSpellings(runs: ReadonlyMap<string, number>, suspect: Suspect, edits: number): Correction[] {
  const found = new Map<string, { slips: number; documents: number }>();
  for (const [run, documents] of runs) {
    const words = run.split(GAP);
    for (let count = 2; count <= words.length; count++) {
      const own = words.slice(0, count);
      const slips = costOfJoining(own, suspect, edits);
      if (slips === undefined) continue;
      const name = own.join(' ');
      found.set(name, { slips, documents: documents + (found.get(name)?.documents ?? 0) });
      break;
    }
  }
  return Array.from(found, ([name, { slips, documents }]) => correction(name.split(' '), false, slips, documents));
}

function costOfJoining(words: readonly string[], suspect: Suspect, edits: number): number | undefined {
  const { word, isUnfinished } = suspect;
  const [head, last = ''] = [words.slice(0, -1).join(''), words.at(-1)];
  // A part of one or two letters is more likely a slip than a word.
  const spaces = COST.space + COST.unfinished / Math.min(...words.map(({ length }) => length)) + (words.length - 2);
  const rest = word.startsWith(head) ? word.slice(head.length) : '';
  if (rest && (rest === last || haveSameStem(last, rest, stemmingField(suspect)))) return spaces;
  if (rest.length > 1 && isUnfinished && last.startsWith(rest)) return spaces + COST.unfinished;
  if (edits === 0 || words.some(({ length }) => length < LETTERS.likelyEdit)) return undefined;
  const slips = slipsBetween(Array.from(word), Array.from(head + last));
  return slips.edits <= edits ? spaces + slips.cost : undefined;
}

/** The first of its fields that has a language. */
function stemmingField({ fields }: Suspect): Field {
  return fields.find(({ language }) => language) ?? (fields[0] as Field);
}
