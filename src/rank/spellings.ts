import { needlesOf, predicatesOf } from '../plan/predicates.js';
import type { FieldTest, Test } from '../resolve/condition.js';
import { spaced } from '../values/format.js';
import type { Needle } from '../values/record.js';

/*
 * The ways in which a typed word can stand in a field, and what each is worth. In English, `lamps` is sought as
 *
 *   word    lamps        1
 *   stem    lamp         0.9
 *   start   lampshade    0.5
 *   inside  clamps       0.25
 */

export interface Spelling {
  readonly kind: 'word' | 'stem' | 'phrase' | 'start' | 'inside' | 'pattern';
  /** One word or stem, or the words of a phrase. */
  readonly words: readonly string[];
  /** What finds it, and the better spellings that it includes: a start also finds the word. */
  readonly test: Test;
  /** A record has the spelling if it holds one of these, or matches `pattern`. */
  readonly needles: readonly Needle[];
  readonly pattern?: RegExp;
  readonly worth: number;
  /** 0 as typed, 1 for the likeliest correction, 2 for another. */
  readonly typos: number;
  /** A hit that needs it follows those that do not, whatever their scores. */
  readonly isLesser: boolean;
  readonly isSynonym: boolean;
}

const WORTH = { word: 1, phrase: 1, stem: 0.9, start: 0.5, pattern: 0.5, inside: 0.25, typo: 0.125, synonym: 0.9 };

/** Whether further mentions of it add to a score. */
export function isWhole({ kind }: Spelling): boolean {
  return kind === 'word' || kind === 'stem' || kind === 'phrase';
}

/**
 * How the words of these spellings start, the lesser ones apart: `lamp` for `lamps`, its stem and its starts. A stem is
 * nearly always the start of its words, but for a last `i` as in `happi`.
 */
export function startsOf(spellings: readonly Spelling[]): string[] {
  const starts = spellings.flatMap(({ kind, words: [word = ''], isLesser }) => {
    if (isLesser || kind === 'pattern' || kind === 'phrase' || word.length > 100) return [];
    return kind === 'stem' && word.length > 3 ? word.replace(/i$/, '') : word;
  });
  return [...new Set(starts.filter((start) => !starts.some((other) => other !== start && start.startsWith(other))))];
}

/** Sorts the better spelling first. */
export function bySpelling(a: Spelling, b: Spelling): number {
  return Number(a.isLesser) - Number(b.isLesser) || b.worth - a.worth;
}

/** The distinct spellings of one field's tests, the best first. */
export function spellingsOf(tests: readonly FieldTest[]): Spelling[] {
  const distinct = new Map<string, Spelling>();
  for (const spelling of tests.flatMap(expand).sort(bySpelling)) {
    const name = `${spelling.kind} ${spelling.words}`;
    if (!distinct.has(name)) distinct.set(name, spelling);
  }
  return [...distinct.values()];
}

function expand({ field, test, worth = 1, typos = 0, isSynonym = false, isFallback = false }: FieldTest): Spelling[] {
  const share = isSynonym ? worth * WORTH.synonym : worth;
  const spelling = (kind: Spelling['kind'], words: readonly string[], own = test): Spelling => {
    const isLesser = isFallback || kind === 'inside';
    const needles = needlesOf({ field, test: own }) ?? [];
    return { kind, words, test: own, needles, worth: share * WORTH[kind], typos, isLesser, isSynonym };
  };

  switch (test.kind) {
    case 'word': {
      const { word, match } = test;
      const found = [spelling('word', [word], { kind: 'word', word, match: 'word' })];
      if (match !== 'word') found.push(spelling('start', [word], { kind: 'word', word, match: 'prefix' }));
      if (match === 'fragment') found.push(spelling('inside', [word]));
      return found;
    }
    case 'stem':
      return [spelling('stem', [test.stem])];
    case 'phrase': {
      const run = spaced(test.words);
      const needles: Needle[] = [{ on: 'w', text: test.isOpenAtEnd ? run.trimEnd() : run }];
      return [{ ...spelling('phrase', test.words), needles }];
    }
    case 'typo':
    case 'wordPattern': {
      const [predicate] = predicatesOf({ field, test });
      if (predicate?.kind !== 'pattern') return [];
      const { pattern } = predicate;
      const found = { ...spelling('pattern', [pattern.source]), pattern };
      return [test.kind === 'typo' ? { ...found, worth: WORTH.typo, typos: 1, isLesser: true } : found];
    }
    default:
      return [];
  }
}
