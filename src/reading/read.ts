import { allOf, bothOf } from '../mongo/options.js';
import { positiveTests } from '../resolve/condition.js';
import type { Scope } from '../retrieve/scope.js';
import { NEAR_REACHES, type Reach } from '../spelling/corrections.js';
import { Corrector } from './corrector.js';
import {
  allWords,
  canBePartial,
  conditionFor,
  type Draft,
  firstDraft,
  hasOptionalWord,
  tellingWords,
  type Word,
  withoutRespellings,
  withWords,
} from './draft.js';
import { withoutStrayGuesses } from './guesses.js';
import { literalSearch } from './literal.js';
import { looser, positiveWords, withEndsPlaced } from './probes.js';
import { type Attempt, draftsOf, haveHits, Readers } from './readers.js';
import { isJoin, respellingsIn } from './respelling.js';
import type { Choice } from './speller.js';
import { asTitle, isQuestion, withOrdinaryEnds, withStopWords } from './stop-words.js';
import type { TypedText } from './typed-text.js';
import { RARE_SPELLING, withJoins, withVariants } from './variants.js';
import { atWordStarts } from './word-starts.js';

/*
 * How the box reads a text. It takes the first of these that has hits within the filter:
 *
 *   `how do I cancel my plan`   a question, unless it is a title: any of its words
 *   `oak tab`                   all the words as typed
 *   `Freezer -18 C`             the text with its signs, where it looked like syntax
 *   `oak tabel`                 all the words, corrected
 *   `cheap oak tabel`           any of the words, corrected
 *
 * Each choice rests on the filter alone, so every page, refinement and order of a text has the same reading.
 */

/** A way in which `searchBox` loosens a text that finds nothing as typed. */
export type RelaxStep = 'literal' | 'spelling' | 'words';

export const RELAX_STEPS: readonly RelaxStep[] = ['literal', 'spelling', 'words'];

/** How a text was read in one model, with its matches. Hits, counts, highlights and `didYouMean` all follow from it. */
export interface Reading extends Attempt {
  /** The step that its matches needed, apart from leaving words out. */
  readonly step?: 'literal' | 'spelling' | undefined;
  /** Vectors have had a say in its matches or their order. */
  readonly usedMeaning?: boolean;
}

/** One reading for each model, all decided together. */
export function readTexts(scopes: readonly Scope[], texts: readonly TypedText[], steps: readonly RelaxStep[]) {
  return new TextReader(new Readers(scopes), steps).read(texts.map(firstDraft));
}

export async function readText(scope: Scope, text: TypedText, steps: readonly RelaxStep[]): Promise<Reading> {
  return (await readTexts([scope], [text], steps))[0] as Reading;
}

class TextReader {
  private readonly corrector: Corrector;

  constructor(
    private readonly readers: Readers,
    private readonly steps: readonly RelaxStep[],
  ) {
    this.corrector = new Corrector(readers);
  }

  async read(typed: readonly Draft[]): Promise<readonly Reading[]> {
    const isModeAny = typed.some(hasOptionalWord);
    const marked = isModeAny || this.may('words') ? typed.map(withStopWords) : typed;
    if (isModeAny && marked.some(canBePartial)) {
      const attempts = await this.withAnyWord(marked, false);
      return haveHits(attempts) ? attempts : ((await this.asLiteral(marked)) ?? attempts);
    }

    // Most questions are such whatever their ends are, which spares asking about those.
    const isSurely = this.asks(
      marked,
      marked.map((draft) => withOrdinaryEnds(draft, 'both')),
    );
    const placed = isSurely ? undefined : await withEndsPlaced(this.readers, marked);
    if (this.asks(marked, placed ?? marked) && !(await this.readers.anyDocument(placed ?? marked, asTitle))) {
      const answers = await this.withAnyWord(marked, true);
      if (haveHits(answers)) return answers;
    }
    const drafts = placed ?? (await withEndsPlaced(this.readers, marked));

    const joined = this.may('spelling') ? drafts.map(withJoins) : drafts;
    const varying = this.mayFindAll(joined) ? this.withVariants(joined, true) : undefined;
    // It is awaited only if the text has hits.
    varying?.catch(() => {});
    const asTyped = await this.asTyped(joined);
    if (haveHits(asTyped)) return this.besideTyped(asTyped, draftsOf(asTyped)[0] === joined[0] ? varying : undefined);
    const loosened =
      (await this.asLiteral(drafts)) ?? (await this.corrected(joined)) ?? (await this.inPart(joined, marked));
    return loosened ?? asTyped;
  }

  private may(step: RelaxStep): boolean {
    return this.steps.includes(step);
  }

  private asks(marked: readonly Draft[], placed: readonly Draft[]): boolean {
    return (
      this.may('words') && marked.some((draft, at) => canBePartial(draft) && isQuestion(draft, placed[at] as Draft))
    );
  }

  /** For a question, and under `mode: 'any'`. A question may yet turn out to be a title, once it is corrected. */
  private async withAnyWord(marked: readonly Draft[], mayBeTitle: boolean): Promise<Reading[]> {
    const { readers } = this;
    if (!this.may('spelling')) return this.partial(marked);
    const counts = await readers.countWords(marked, RARE_SPELLING + 1);
    // The variants of a common word would only lengthen a list that has all its hits already.
    const varied = await readers.each(marked, (draft, scope, at) => {
      const isRare = (index: number) => Number(counts[at]?.[index]) > 0 && Number(counts[at]?.[index]) <= RARE_SPELLING;
      return withVariants(scope, withJoins(draft), true, isRare);
    });

    await this.corrector.correctEachWord(varied, counts);
    const corrected = this.corrector.withCorrections(varied);
    const isChanged = corrected.some(({ words }) => words.some(isCorrected));
    if (isChanged && mayBeTitle && (await readers.anyDocument(corrected, asTitle))) {
      const attempts = await readers.attempt(await withEndsPlaced(this.readers, corrected));
      if (haveHits(attempts)) return withStep(attempts, 'spelling');
    }
    const isDoubtful = corrected.some(({ words }) =>
      words.some((word) => word.respellings.some((each) => each.isDoubtful)),
    );
    const stands = !isDoubtful || (await readers.anyDocument(corrected, (draft) => allWords(draft, atWordStarts)));
    return this.partial(this.corrector.withCorrections(varied.map(asPartial), { onlySure: !stands }));
  }

  /** Whether earlier keystrokes have found the words before the last. The variants are then sought along with the text. */
  private mayFindAll(drafts: readonly Draft[]): boolean {
    const { scopes, options } = this.readers;
    const haveBeenFound = (draft: Draft, at: number) => {
      const earlier = tellingWords(draft).slice(0, -1);
      return earlier.length > 0 && earlier.every((word) => scopes[at]?.counted(conditionFor(draft, word)));
    };
    // A session takes one command at a time.
    return !options.session && drafts.every(haveBeenFound);
  }

  private async asTyped(joined: readonly Draft[]): Promise<Attempt[]> {
    const strict = await this.readers.attempt(joined);
    return haveHits(strict) ? strict : ((await looser(this.readers, joined, ['starts', 'inside'])) ?? strict);
  }

  /** Adds their variants to words that have hits. Where they have none, the variants are among their corrections. */
  private async besideTyped(
    typed: readonly Attempt[],
    varying?: Promise<readonly Draft[]>,
  ): Promise<readonly Reading[]> {
    const { readers } = this;
    if (!this.may('spelling')) return typed;
    const mayBeRare = typed.every(({ matches }) => matches.areAtMost(RARE_SPELLING));
    const [isWellSpelt, drafts] = await bothOf(
      readers.options,
      () => this.isWellSpelt(typed),
      () => varying ?? this.withVariants(draftsOf(typed), mayBeRare),
    );
    const varied = drafts.some((draft, at) => draft !== typed[at]?.draft) ? await readers.attempt(drafts) : typed;
    return isWellSpelt ? varied : ((await this.besideFallbacks(varied)) ?? varied);
  }

  /** Whether a hit has every word as it was typed, at a word's start. Such hits nearly always stand, so they are ranked. */
  private async isWellSpelt(attempts: readonly Attempt[]): Promise<boolean> {
    const { readers } = this;
    const asTyped = (draft: Draft) => positiveWords(withoutRespellings(draft), atWordStarts);
    if (draftsOf(attempts).some(mayNeedRespelling) && !(await readers.anyMatch(attempts, asTyped))) return false;
    for (const [at, { matches }] of attempts.entries()) readers.scopes[at]?.rankAhead(matches);
    return true;
  }

  private async withVariants(drafts: readonly Draft[], mayBeRare: boolean): Promise<readonly Draft[]> {
    if (!this.may('spelling')) return drafts;
    return this.readers.each(drafts, (draft, scope) => withVariants(scope, draft, mayBeRare));
  }

  private async asLiteral(drafts: readonly Draft[]): Promise<Reading[] | undefined> {
    if (!this.may('literal') || !drafts.some(({ text }) => text.hasSyntax)) return undefined;
    const wordless = drafts.map((draft) => ({ ...draft, words: [] }));
    const attempts = await this.readers.attempt(wordless, ({ text }) =>
      literalSearch(String(text.query), text.context),
    );
    return haveHits(attempts) ? withStep(attempts, 'literal') : undefined;
  }

  /** For hits that all need a variant or the inside of a word. So `stpo` finds "Stop sign" beside "Postpone". */
  private async besideFallbacks(attempts: readonly Attempt[]): Promise<Reading[] | undefined> {
    const { readers } = this;
    const drafts = draftsOf(attempts);
    const asJoined = (draft: Draft) => positiveWords(withOnlyJoins(draft), atWordStarts);
    if (drafts.some(hasJoins) && (await readers.anyMatch(attempts, asJoined))) return withStep(attempts, 'spelling');
    const asFallback = await readers.anyMatch(attempts, (draft) => positiveWords(withoutRespellings(draft)));
    const corrected = await this.corrected(drafts, { asFallback }, NEAR_REACHES);
    if (corrected) return corrected;
    const hasVariedHit =
      !asFallback || (await readers.anyMatch(attempts, (draft) => positiveWords(draft, atWordStarts)));
    return hasVariedHit ? withStep(attempts, 'spelling') : undefined;
  }

  private async corrected(
    drafts: readonly Draft[],
    choice?: Choice,
    reaches?: readonly Reach[],
  ): Promise<Reading[] | undefined> {
    const attempts = this.may('spelling') ? await this.corrector.withAllWords(drafts, choice, reaches) : undefined;
    return attempts && withStep(attempts, 'spelling');
  }

  /** For a text that needs all its words and finds nothing so. */
  private async inPart(joined: readonly Draft[], marked: readonly Draft[]): Promise<Reading[] | undefined> {
    const drafts = joined.map((draft, at) =>
      asPartial(withWords(draft, (_, index) => ({ isStopWord: marked[at]?.words[index]?.isStopWord ?? false }))),
    );
    if (!this.may('words') || !drafts.some(canBePartial)) return undefined;
    const attempts = await this.partial(
      this.corrector.withCorrections(await this.withVariants(drafts, true), { onlySure: true }),
    );
    return haveHits(attempts) ? attempts : undefined;
  }

  /** With any of the words. It reports only the corrections that some match has. */
  private async partial(drafts: readonly Draft[]): Promise<Reading[]> {
    const attempts = await this.readers.attempt(await withoutStrayGuesses(this.readers, drafts.map(asPartial)));
    const found = await this.readers.each(attempts, withFoundCorrections);
    const isRespelt = found.some(({ draft }) => draft.words.some(isCorrected));
    return withStep(found, isRespelt ? 'spelling' : undefined);
  }
}

function withStep(attempts: readonly Attempt[], step: Reading['step']): Reading[] {
  return attempts.map((attempt) => ({ ...attempt, step: attempt.matches.areNone ? undefined : step }));
}

/** Takes back each correction that no match has, as where a comparison excludes its documents. */
async function withFoundCorrections({ draft, matches }: Attempt, scope: Scope): Promise<Attempt> {
  const checks = draft.words.map((word) => async () => {
    return isCorrected(word) && !(await scope.anyMatch(matches, respellingsIn(conditionFor(draft, word))));
  });
  const isUnfound = await allOf(scope.options, checks);
  return { matches, draft: withWords(draft, (_, at) => (isUnfound[at] ? { respellings: [] } : {})) };
}

function asPartial(draft: Draft): Draft {
  return { ...draft, isPartial: tellingWords(draft).length > 0 };
}

function isCorrected({ respellings }: Word): boolean {
  return respellings.some(({ isFallback }) => !isFallback);
}

function hasJoins({ words }: Draft): boolean {
  return words.some(({ respellings }) => respellings.some(isJoin));
}

function withOnlyJoins(draft: Draft): Draft {
  return withWords(draft, ({ respellings }) => ({
    respellings: respellings.filter(isJoin),
  }));
}

/** Whether a hit could lack a word as it was typed, at a word's start. */
function mayNeedRespelling(draft: Draft): boolean {
  const isInside = (word: Word) =>
    positiveTests(conditionFor(draft, word)).some(({ test }) => test.kind === 'word' && test.match === 'fragment');
  return draft.words.some((word) => !word.isStopWord && (word.respellings.length > 0 || isInside(word)));
}
