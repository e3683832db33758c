import type { Field } from '../fields/field.js';
import { JOINED_START, type TextRecord, VALUE_END } from '../values/format.js';
import { stemmerOf } from '../values/record.js';
import type { Pair, Scoring, WeightedTerm } from './scoring.js';
import type { Spelling } from './spellings.js';

/*
 * Where a search's words stand in one document. The signals read nothing else. For `oak tab`:
 *
 *   title   Solid oak table   →   oak at 1, as a word; tab at 2, as a start
 */

/** One place where a value has a term. */
export interface Mention {
  readonly term: WeightedTerm;
  readonly spelling: Spelling;
  /** The first and the last word that it covers. The parts of one word, as of `getUserName`, lie within its place. */
  readonly start: number;
  readonly end: number;
  /** Tells the words and forms of one value apart. */
  readonly token: number;
  /** How many mentions it stands for. */
  readonly count: number;
}

/** One value of a field, such as a title or one of some tags, that has some of the terms. */
export interface ValueMatch {
  readonly field: Field;
  readonly length: number;
  readonly mentions: readonly Mention[];
  /** Empty for a long value. */
  readonly words: readonly string[];
  /** The words with their forms, as the record has them. */
  readonly line?: string;
  /** The same without inner punctuation, where it has any. */
  readonly joined?: string | undefined;
  /** With its punctuation. */
  readonly text?: string | undefined;
  /** Of a long value, the server tells only which typed neighbours are neighbours in it. */
  readonly adjacent?: ReadonlySet<Pair>;
}

/** What is read of a field that is not long. */
export interface ShortField extends Pick<TextRecord, 'w' | 'j' | 's'> {
  /** The value or values, with their punctuation. */
  readonly text?: unknown;
}

interface Token {
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

const GAP = '  ';

export function valuesMatching(field: Field, record: ShortField, { terms }: Scoring): ValueMatch[] {
  const present = terms.flatMap((term) => {
    const spellings = term.spellings.get(field)?.filter((spelling) => isInRecord(spelling, record)) ?? [];
    return spellings.length > 0 ? { term, spellings } : [];
  });
  if (present.length === 0) return [];

  const lines = record.w.split(VALUE_END);
  const joinedLines = record.j?.split(VALUE_END);
  const texts = [record.text].flat(Infinity).filter((text) => typeof text === 'string' && text.trim() !== '');
  const matches: ValueMatch[] = [];
  for (const [at, line] of lines.entries()) {
    const { words, tokens } = parseLine(line);
    const mentions = present.flatMap(({ term, spellings }) => mentionsOf(term, spellings, tokens, field));
    if (mentions.length === 0) continue;
    const text = texts.length === lines.length ? (texts[at] as string) : undefined;
    matches.push({ field, length: Math.max(1, words.length), mentions, words, line, joined: joinedLines?.[at], text });
  }
  return matches;
}

function isInRecord({ needles, pattern }: Spelling, record: ShortField): boolean {
  return pattern ? pattern.test(record.w) : needles.some(({ on, text }) => record[on]?.includes(text));
}

/** ` wi  fi  router \t wifi ` has three words, and the form `wifi`, which covers the first two. */
function parseLine(line: string): { words: string[]; tokens: Token[] } {
  const [words = [], ...forms] = line.split(JOINED_START).map((run) => (run ? run.slice(1, -1).split(GAP) : []));
  const tokens = words.map((word, at): Token => ({ word, start: at, end: at }));
  for (const form of forms) {
    const [start, end] = placeOfForm(form.join(''), words);
    form.forEach((word, part) => {
      const place = start + part / form.length;
      tokens.push({ word, start: place, end: form.length > 1 ? place : end });
    });
  }
  return { words, tokens };
}

/** The first and last of the words that spell a form. One that they do not spell, such as an emoji, has no place. */
function placeOfForm(form: string, words: readonly string[]): [number, number] {
  for (let start = 0; start < words.length; start++) {
    let spelt = words[start] as string;
    let end = start;
    while (spelt.length < form.length && end + 1 < words.length && form.startsWith(spelt)) spelt += words[++end];
    if (spelt === form) return [start, end];
  }
  const around = words.findIndex((word) => word.includes(form) || form.replace(/[+#]+$/, '') === word);
  return around < 0 ? [Number.NaN, Number.NaN] : [around, around];
}

function mentionsOf(term: WeightedTerm, spellings: readonly Spelling[], tokens: readonly Token[], field: Field) {
  const stemOf = stemmerOf(field);
  // A stem that only the accents give, as `ház` of `házból`, shows in the record but in none of its folded words.
  const accented = spellings.filter(({ kind, words: [stem] }) => {
    return kind === 'stem' && field.language !== 'english' && !tokens.some(({ word }) => stemOf?.(word) === stem);
  });
  const standsAt = (spelling: Spelling, at: number): boolean => {
    const { word } = tokens[at] as Token;
    const sought = spelling.words[0] as string;
    switch (spelling.kind) {
      case 'word':
        return word === sought;
      case 'stem':
        return accented.includes(spelling) ? word.startsWith(sought) : stemOf?.(word) === sought;
      case 'start':
        return word.startsWith(sought);
      case 'inside':
        return word.includes(sought);
      case 'pattern':
        return spelling.pattern?.test(` ${word} `) === true;
      case 'phrase':
        return word === sought && spelling.words.every((each, next) => tokens[at + next]?.word.startsWith(each));
    }
  };

  const mentions: Mention[] = [];
  for (let token = 0; token < tokens.length; token++) {
    for (const spelling of spellings) {
      if (!standsAt(spelling, token)) continue;
      const { start } = tokens[token] as Token;
      const { end } = tokens[token + spelling.words.length - 1] as Token;
      mentions.push({ term, spelling, start, end, token, count: 1 });
      break;
    }
  }
  return mentions;
}
