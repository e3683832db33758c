import { canHold, type Field } from '../fields/field.js';
import { compile, type Search } from '../resolve/compile.js';
import { any, type FieldTest, type PlainWord, positiveTests, type Reworded } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { textCondition } from '../resolve/text-conditions.js';
import { foldValue } from '../text/fold.js';
import { type Language, languageOfLocale, linguistIfBundled } from '../text/language.js';
import { rulesOf } from '../text/language-rules.js';
import { withoutSentencePunctuation } from '../text/words.js';
import { asWholeWords } from './word-starts.js';

export type WordTest = FieldTest & { readonly test: { readonly kind: 'word' } };

/** A query with the plain words in it, which can be compiled again with others in their places. */
export class TypedText {
  readonly words: PlainWord[] = [];
  readonly context: Context;
  /** Those of the fields, or failing that the locale's. */
  readonly languages: readonly Language[];
  readonly asTyped: Search;

  constructor(
    readonly query: unknown,
    given: Context,
  ) {
    const declared = new Set(given.catalog.implicit.flatMap(({ language }) => language ?? []));
    this.languages = declared.size > 0 ? [...declared] : [languageOfLocale(given.locale) ?? []].flat();
    const ending = typeof query === 'string' && !query.endsWith(' ') ? foldValue(query) : '';
    const thesaurus = given.thesaurus.forTyping(this.languages, ending);
    this.context = { ...given, thesaurus, negated: asWholeWords };
    this.asTyped = this.reworded((word) => {
      const found = this.withoutClitic(word);
      this.words.push(found);
      return found;
    });
  }

  /** `replace` gets each plain word with its place in `words`. */
  reworded(replace: (word: PlainWord, index: number) => Reworded): Search {
    let index = 0;
    return compile(this.query, { ...this.context, reword: (word) => replace(word, index++) });
  }

  /** Whether the person may still be typing this word. */
  isUnfinished({ end, text }: PlainWord): boolean {
    return typeof this.query === 'string' && end === this.query.length && withoutSentencePunctuation(text) === text;
  }

  /** Takes a folded word. */
  isStopWord(word: string): boolean {
    return this.languages.some((language) => linguistIfBundled(language)?.isStopWord(word));
  }

  /** Whether only spaces part two plain words that name no field. */
  areNeighbours(first: PlainWord, second: PlainWord): boolean {
    const { query } = this;
    if (first.field || second.field || typeof query !== 'string') return false;
    return /^\s+$/.test(query.slice(first.end, second.start));
  }

  /** Whether some part of the text was read as something other than words to find anywhere. */
  get hasSyntax(): boolean {
    const { query } = this;
    if (typeof query !== 'string') return false;
    const bare = this.words.filter(({ field, text, start, end }) => !field && text.length === end - start);
    return bare.map(({ text }) => text).join('').length < query.replace(/\s/g, '').length;
  }

  /** `men's` also finds "men" in a field without a language, whose own rules would see to that. */
  private withoutClitic(word: PlainWord): PlainWord {
    const folded = foldValue(word.text);
    if (!folded.includes("'")) return word;
    const text = this.languages.reduce((rest, language) => rest.replace(rulesOf(language).clitics ?? '', ''), folded);
    const fields = new Set(positiveTests(word.condition).map(({ field }) => field));
    const targets = [...fields].filter(({ language, hash }) => !language && !(hash && word.field));
    if (text === folded || targets.length === 0) return word;
    const term = { text, quote: 'single', editsFor: undefined, isNamed: false } as const;
    const bare = textCondition(
      targets.map((field) => ({ field })),
      term,
      this.context,
    );
    return bare ? { ...word, condition: any([word.condition, bare]) } : word;
  }
}

/** Without the punctuation of its sentence. */
export function foldedWord({ text }: PlainWord): string {
  return withoutSentencePunctuation(foldValue(text));
}

export function isTextTest(each: FieldTest): each is WordTest {
  return each.test.kind === 'word' && !each.isSynonym && canHold(each.field, 'string');
}

/** The folded parts of a word, as `dinning-table` has two, each with the fields that may correct it, the heaviest first. */
export function correctableParts({ condition }: PlainWord): Map<string, Field[]> {
  const parts = new Map<string, Field[]>();
  const tests = positiveTests(condition)
    .filter(isTextTest)
    .filter(({ term, test, field }) => term === test.word && field.allowsTypos);
  for (const { field, test } of tests.sort((a, b) => b.field.weight - a.field.weight)) {
    const fields = parts.get(test.word) ?? [];
    parts.set(test.word, fields.includes(field) ? fields : [...fields, field]);
  }
  return parts;
}
