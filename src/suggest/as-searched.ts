import { canHold } from '../fields/field.js';
import { evaluate } from '../plan/evaluate.js';
import { type Condition, mapTests, NOTHING, positiveTests, type Target, type Test } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { textCondition } from '../resolve/text-conditions.js';
import type { Analysis } from '../text/analysis.js';
import type { Token } from '../text/words.js';
import type { Atom } from '../values/atoms.js';
import { type Needle, stemNeedles, textRecordOf } from '../values/record.js';
import { pieceOf, startsAnywhere } from './typed-words.js';

/** Longer text was pasted, and is completed only as it stands. */
const LONGEST = 80;

/** A typed word as a search reads it in one field, so that every form which finds a value also suggests it. */
export class AsSearched {
  private readonly tests: readonly Test[];

  private constructor(
    private readonly target: Target,
    readonly condition: Condition,
  ) {
    this.tests = positiveTests(condition).map(({ test }) => test);
  }

  /** None where the search would only look for the word as it is typed. */
  static of(target: Target, text: string, context: Context): AsSearched | undefined {
    const { field } = target;
    if (!canHold(field, 'string') || text.length > LONGEST || !/^\S+$/.test(text)) return undefined;
    const term = { text, quote: 'single', editsFor: undefined, isNamed: true } as const;
    const searched = textCondition([{ ...target, byType: false }], term, context) ?? NOTHING;
    // A suggestion goes on from the start of a word, and is no synonym of it.
    const condition = mapTests(searched, (each) => {
      const { test } = each;
      if (each.isSynonym) return NOTHING;
      const isInner = test.kind === 'word' && test.match === 'fragment' && !startsAnywhere(field, test.word);
      return isInner ? { ...each, test: { ...test, match: 'prefix' } } : each;
    });
    const isAsTyped = condition.kind === 'test' && /^[a-z]+$/i.test(text);
    return condition === NOTHING || isAsTyped ? undefined : new AsSearched(target, condition);
  }

  /** A record that matches has one of these in its words, or one of `stems`. */
  get pieces(): string[] {
    const last = this.tests.flatMap((test) => (test.kind === 'word' ? test.word : []));
    const inPhrases = this.tests.flatMap((test) => (test.kind === 'phrase' ? test.words.slice(-1) : []));
    return [...last, ...inPhrases].map((word) => pieceOf(this.target.field, [word]));
  }

  get stems(): Needle[] {
    return this.tests.flatMap((test) => (test.kind === 'stem' ? stemNeedles(this.target.field, test.stem) : []));
  }

  finds(atom: Atom): boolean {
    if (typeof atom.value !== 'string') return false;
    const record = { ...textRecordOf(this.target.field, [atom]), v: atom.value };
    return evaluate(this.condition, () => ({ ...record, c: [{ ...record, k: atom.key }] })) === true;
  }

  /** Whether one word of a long value is a match by itself. */
  findsWord(analysis: Analysis, token: Token): boolean {
    const { word } = token;
    const stems = analysis.stems(token);
    const isCandidate = this.tests.some((test) =>
      test.kind === 'stem' ? stems.includes(test.stem) : test.kind === 'word' && word.startsWith(test.word),
    );
    const key = this.target.key ?? '';
    return isCandidate && this.finds({ key, original: word, value: word, words: [word], forms: [], otherStems: stems });
  }
}
