import { allOf, type ReadOptions } from '../mongo/options.js';
import type { Search } from '../resolve/compile.js';
import type { Condition } from '../resolve/condition.js';
import type { Matches } from '../retrieve/matches.js';
import type { Scope } from '../retrieve/scope.js';
import { conditionFor, type Draft, searchFor, type Word } from './draft.js';
import { Speller } from './speller.js';
import { foldedWord } from './typed-text.js';
import { atWordStarts } from './word-starts.js';

/** A draft with what it finds. */
export interface Attempt {
  readonly draft: Draft;
  readonly matches: Matches;
}

/** By the place of a word in its text. */
export type WordCounts = readonly (number | undefined)[];

/** Each word that is counted costs a part of a command. */
const MOST_COUNTED = 24;
/** The look-up of a correction stops early, so where it saw more documents than this there may be any number. */
const MOST_TRUSTED = 60;

/**
 * The models that one text is read in: one, or those of `searchAcross`. Each list here has an entry for each of them.
 * What any of them has counts for all, so that none loosens a text that another finds.
 */
export class Readers {
  constructor(readonly scopes: readonly Scope[]) {}

  get options(): ReadOptions {
    return this.scopes[0]?.options ?? {};
  }

  each<Item, Result>(items: readonly Item[], step: (item: Item, scope: Scope, at: number) => Promise<Result>) {
    const steps = this.scopes.map((scope, at) => () => step(items[at] as Item, scope, at));
    return allOf(this.options, steps);
  }

  attempt(drafts: readonly Draft[], search: (draft: Draft) => Search = searchFor): Promise<Attempt[]> {
    return this.each(drafts, async (draft, scope) => {
      for (const word of draft.words.filter(({ isReplaced }) => isReplaced)) {
        const documents = word.respellings.reduce((sum, each) => sum + each.documents, 0);
        if (documents < MOST_TRUSTED) scope.expect(conditionFor(draft, word), documents);
      }
      return { draft, matches: await scope.find(search(draft)) };
    });
  }

  /** Whether a document meets the condition. */
  async anyDocument(drafts: readonly Draft[], condition: (draft: Draft) => Condition): Promise<boolean> {
    return (await this.each(drafts, (draft, scope) => scope.count(condition(draft), 1))).some(Boolean);
  }

  /** Whether one of the matches meets the condition. */
  async anyMatch(attempts: readonly Attempt[], condition: (draft: Draft) => Condition): Promise<boolean> {
    return (await this.each(attempts, ({ draft, matches }, scope) => scope.anyMatch(matches, condition(draft)))).some(
      Boolean,
    );
  }

  /** For each word that could be corrected, how many documents have it at a word's start, up to `limit` in each model. */
  async countWords(drafts: readonly Draft[], limit: number): Promise<WordCounts[]> {
    const counted = drafts.map(({ words }) => {
      const longestFirst = words.filter(({ isStopWord }) => !isStopWord).sort((a, b) => lengthOf(b) - lengthOf(a));
      return longestFirst.filter((word) => lengthOf(word) > 2).slice(0, MOST_COUNTED);
    });
    const counts = await this.each(drafts, async (draft, scope, at) => {
      const words = counted[at] ?? [];
      const asTyped = words.map((word) => atWordStarts(conditionFor(draft, { ...word, respellings: [] })));
      return scope.countEach(asTyped, limit);
    });

    const totals = new Map<string, number>();
    const nameOf = ({ typed }: Word) => `${typed.start} ${foldedWord(typed)}`;
    counted.forEach((words, at) => {
      const distinct = new Map(words.map((word, index) => [nameOf(word), counts[at]?.[index] ?? 0]));
      for (const [name, count] of distinct) totals.set(name, (totals.get(name) ?? 0) + count);
    });
    return drafts.map(({ words }) => words.map((word) => (word.isStopWord ? undefined : totals.get(nameOf(word)))));
  }

  spellers(drafts: readonly Draft[], counts: readonly WordCounts[], suspectsPresentWords: boolean): Speller[] {
    return this.scopes.map(
      (scope, at) => new Speller(scope, drafts[at] as Draft, counts[at] ?? [], suspectsPresentWords),
    );
  }
}

export function haveHits(attempts: readonly Attempt[]): boolean {
  return attempts.some(({ matches }) => !matches.areNone);
}

export function draftsOf(attempts: readonly Attempt[]): Draft[] {
  return attempts.map(({ draft }) => draft);
}

function lengthOf({ typed }: Word): number {
  return typed.text.length;
}
