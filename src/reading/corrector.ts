import { NEAR_REACHES, REACHES, type Reach } from '../spelling/corrections.js';
import { conditionFor, type Draft, type Word } from './draft.js';
import { withoutStrayGuesses } from './guesses.js';
import { looser, positiveWords, withEndsPlaced } from './probes.js';
import { type Attempt, draftsOf, haveHits, type Readers, type WordCounts } from './readers.js';
import { type Choice, COMMON_WORD, type Speller } from './speller.js';
import { atWordStarts } from './word-starts.js';

/** Corrects one text in all its models. It keeps what it has found, for a later reading with fewer words. */
export class Corrector {
  private spellers: Speller[] = [];

  constructor(private readonly readers: Readers) {}

  /** With all the words, once those that may be misspelt are corrected. It looks farther until there are hits. */
  async withAllWords(
    drafts: readonly Draft[],
    choice: Choice = {},
    reaches: readonly Reach[] = REACHES,
  ): Promise<Attempt[] | undefined> {
    const { readers } = this;
    if (drafts.every(({ words }) => words.length === 0)) return undefined;
    const isOneWord = drafts.every(({ words, text }) => words.length === 1 && !text.hasSyntax);
    // A lone word has been counted by the search for it.
    const counts = isOneWord ? drafts.map(() => [0]) : await readers.countWords(drafts, COMMON_WORD);
    this.spellers = readers.spellers(drafts, counts, !choice.asFallback);
    const { spellers } = this;
    const absent = await this.absentWords(drafts, spellers);

    const widen = async (reach: Reach, isSettled: boolean) =>
      (await readers.each(spellers, (speller) => speller.widen(reach, isSettled))).includes(true);
    let isNew = false;
    for (const [at, reach] of reaches.entries()) {
      isNew = (await widen(reach, false)) || isNew;
      // What the first reach gives may be only the start of a word, and the next may have a whole one.
      for (const next of at === 0 ? NEAR_REACHES : []) isNew = (await widen(next, true)) || isNew;
      const isHopeful = spellers.some((speller, model) => absent[model]?.every((index) => speller.hasCorrected(index)));
      if (!isNew || !isHopeful) continue;
      isNew = false;
      const attempts = await this.standing(drafts, choice);
      if (attempts) return attempts;
    }
    return undefined;
  }

  /** Looks for the corrections of each word that no document has, whatever the other words are. */
  async correctEachWord(drafts: readonly Draft[], counts: readonly WordCounts[]): Promise<void> {
    this.spellers = this.readers.spellers(drafts, counts, false);
    await this.readers.each(this.spellers, async (speller) => {
      for (const reach of REACHES) await speller.widen(reach, true);
    });
  }

  withCorrections(drafts: readonly Draft[], choice?: Choice): Draft[] {
    return drafts.map((draft, at) => this.spellers[at]?.corrected(draft, choice) ?? draft);
  }

  /** By model, the words that every hit needs and that are nowhere, not even inside others. */
  private absentWords(drafts: readonly Draft[], spellers: readonly Speller[]): Promise<number[][]> {
    return this.readers.each(drafts, async (draft, scope, at) => {
      const needed = (spellers[at]?.missingWords ?? []).filter((index) => !draft.words[index]?.typed.isAlternative);
      if (needed.length < 2) return [];
      const conditions = needed.map((index) => conditionFor(draft, draft.words[index] as Word));
      const counts = await scope.countEach(conditions, 1);
      return needed.filter((_, place) => counts[place] === 0);
    });
  }

  /** The corrected text, if it has hits. A doubtful correction stands only if one has all the words at word starts. */
  private async standing(drafts: readonly Draft[], choice: Choice): Promise<Attempt[] | undefined> {
    const { readers } = this;
    const attempt = async (given: Choice) => {
      const borneOut = await withoutStrayGuesses(readers, this.withCorrections(drafts, given));
      const corrected = await withEndsPlaced(readers, borneOut);
      const attempts = await readers.attempt(corrected);
      return haveHits(attempts) ? attempts : looser(readers, corrected, ['starts']);
    };
    const attempts = await attempt(choice);
    if (!attempts) return undefined;
    const isSure = draftsOf(attempts).every(({ words }) =>
      words.every((word) => word.respellings.every((each) => !each.isDoubtful)),
    );
    if (isSure && !choice.asFallback) return attempts;
    if (await readers.anyMatch(attempts, (draft) => positiveWords(draft, atWordStarts))) return attempts;
    return choice.asFallback ? undefined : attempt({ onlySure: true });
  }
}
