import type { Field } from '../fields/field.js';
import { GAP, JOINED_START, type TextRecord, VALUE_END } from '../values/format.js';
import { hasAnyNeedle, stemmerOf } from '../values/record.js';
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

/** One value of a record. */
interface Line {
  readonly words: readonly string[];
  readonly forms: readonly (readonly string[])[];
  /** The words, and then those of each form. */
  readonly tokens: readonly string[];
}

export function valuesMatching(field: Field, record: ShortField, { terms }: Scoring): ValueMatch[] {
  const present: { term: WeightedTerm; spellings: Spelling[] }[] = [];
  for (const term of terms) {
    const spellings = term.spellings.get(field)?.filter((spelling) => isInRecord(spelling, record));
    if (spellings?.length) present.push({ term, spellings });
  }
  if (present.length === 0) return [];

  const lines = field.many ? record.w.split(VALUE_END) : [record.w];
  const joinedLines = record.j?.split(VALUE_END);
  const texts = textsIn(record.text);
  const matches: ValueMatch[] = [];
  for (const [at, line] of lines.entries()) {
    const parsed = parseLine(line);
    const mentions: Mention[] = [];
    for (const { term, spellings } of present) addMentions(mentions, term, spellings, parsed, field);
    if (mentions.length === 0) continue;
    const { words } = parsed;
    const text = texts.length === lines.length ? texts[at] : undefined;
    matches.push({ field, length: Math.max(1, words.length), mentions, words, line, joined: joinedLines?.[at], text });
  }
  return matches;
}

function isInRecord({ needles, pattern }: Spelling, record: ShortField): boolean {
  return pattern ? pattern.test(record.w) : hasAnyNeedle(record, needles);
}

/** Those that have a line in the record. */
function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return value.trim() === '' ? [] : [value];
  return Array.isArray(value) ? value.flatMap(textsIn) : [];
}

/** ` wi  fi  router \t wifi ` has three words, and a fourth token: the form `wifi`. */
function parseLine(line: string): Line {
  const [first = '', ...rest] = line.split(JOINED_START);
  const words = first ? first.slice(1, -1).split(GAP) : [];
  const forms = rest.map((run) => run.slice(1, -1).split(GAP));
  return { words, forms, tokens: forms.length > 0 ? words.concat(...forms) : words };
}

/** The first and the last word that a token covers. */
function placeOf(token: number, { words, forms }: Line): [start: number, end: number] {
  let part = token - words.length;
  if (part < 0) return [token, token];
  let at = 0;
  for (; part >= (forms[at] as string[]).length; at++) part -= (forms[at] as string[]).length;
  const form = forms[at] as string[];
  const [start, end] = placeOfForm(form.join(''), words);
  const place = start + part / form.length;
  return [place, form.length > 1 ? place : end];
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

/** Loops, since this runs for every word of every candidate. */
function addMentions(
  mentions: Mention[],
  term: WeightedTerm,
  spellings: readonly Spelling[],
  line: Line,
  field: Field,
) {
  const { tokens } = line;
  const found = new Map<number, Spelling>();
  for (const spelling of spellings) {
    for (const token of tokensWith(spelling, tokens, field)) if (!found.has(token)) found.set(token, spelling);
  }
  for (const [token, spelling] of found) {
    const [start, ownEnd] = placeOf(token, line);
    const end = spelling.words.length > 1 ? placeOf(token + spelling.words.length - 1, line)[1] : ownEnd;
    mentions.push({ term, spelling, start, end, token, count: 1 });
  }
}

function tokensWith({ kind, words, pattern }: Spelling, tokens: readonly string[], field: Field): number[] {
  const sought = words[0] as string;
  const hasStem = kind === 'stem' && stemTest(sought, tokens, field);
  const found: number[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const word = tokens[at] as string;
    let isFound: boolean;
    if (hasStem) isFound = hasStem(word);
    else if (pattern) isFound = pattern.test(` ${word} `);
    else if (word.length < sought.length) isFound = false;
    else if (kind === 'inside') isFound = word.includes(sought);
    else if (kind === 'start') isFound = word[0] === sought[0] && word.startsWith(sought);
    else isFound = word === sought && words.every((each, next) => tokens[at + next]?.startsWith(each));
    if (isFound) found.push(at);
  }
  return found;
}

function stemTest(stem: string, tokens: readonly string[], field: Field): (word: string) => boolean {
  const stemOf = stemmerOf(field);
  // An English stem keeps its word's first letter, which spares stemming most words.
  if (field.language === 'english') return (word) => word[0] === stem[0] && stemOf?.(word) === stem;
  const hasIt = (word: string) => stemOf?.(word) === stem;
  // A stem that only the accents give, as `ház` of `házból`, shows in the record but in none of its folded words.
  return tokens.some(hasIt) ? hasIt : (word) => word.startsWith(stem);
}
