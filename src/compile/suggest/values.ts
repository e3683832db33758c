import { toWallTime } from '../../dates/zone.js';
import { canHold, type Field } from '../../fields/field.js';
import { foldValue, foldWithOffsets } from '../../text/fold.js';
import { splitWords, tokenize } from '../../text/words.js';
import { type Atom, allWords } from '../../values/atoms.js';
import { spaced } from '../../values/format.js';
import { compareScalars, spell, typeRank } from '../../values/scalars.js';
import { all, any, type Condition, type Target, testOn } from '../condition.js';
import type { Context } from '../context.js';
import type { Cursor, EarlierWord } from './cursor.js';
import { asQueryValue } from './suggestion.js';
import { type Candidate, type Sampled, type Source, tally } from './tally.js';

/** Of a longer value, only the word being typed is offered. */
const LONGEST_VALUE = 80;
/** In these scripts no space shows where a word starts. */
const UNSPACED_SCRIPT = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]/u;

/** The values that have a word which starts as typed. */
export function valueSource(cursor: Cursor, context: Context): Source | undefined {
  const typed = foldValue(cursor.typed);
  const targets = targetsOf(cursor, typed, context).filter(({ field }) => field.selector && !field.hidden);
  if (targets.length === 0) return undefined;
  return {
    wanted: targets.map((target) => ({ target, piece: pieceOf(target.field, wordsOf(target, typed).slice(-1)) })),
    condition: any(targets.map((target) => startsAsTyped(target, typed))),
    suggest: (sample) =>
      tally(withoutDeadEnd(sample, cursor), typed, (target, atom) => {
        const local = onLocalDay(target.field, atom, context);
        const piece = pieceOf(target.field, wordsOf(target, typed));
        const isFound = [local.words, local.joined?.inPlace ?? []].some((words) => spaced(words).includes(piece));
        if (!isFound || local.words.length === 0) return [];
        const label = local.original.trim().replace(/\s+/g, ' ');
        return label.length > LONGEST_VALUE
          ? wordCandidates(cursor, target, local, context)
          : [valueCandidate(cursor, target, local, label, context)];
      }),
  };
}

function targetsOf(cursor: Cursor, typed: string, { catalog }: Context): Target[] {
  if (cursor.at === 'value') return cursor.target.field.type === 'boolean' ? [] : [cursor.target];
  if (cursor.at !== 'word') return [];
  const texts = catalog.implicit.filter((field) => canHold(field, 'string')).map((field) => ({ field }));
  return texts.filter((target) => wordsOf(target, typed).length > 0);
}

function wordsOf({ field }: Target, typed: string): string[] {
  return splitWords(typed, field.keepPunctuation || !canHold(field, 'string'));
}

function startsAnywhere(field: Field, word = ''): boolean {
  return field.match === 'fragment' && UNSPACED_SCRIPT.test(word);
}

/** The words as stored text has them, the last one unfinished. */
function pieceOf(field: Field, words: readonly string[]): string {
  const piece = spaced(words).trimEnd();
  return startsAnywhere(field, words[0]) ? piece.trimStart() : piece;
}

function startsAsTyped(target: Target, typed: string): Condition {
  const words = wordsOf(target, typed);
  if (words.length === 0) return testOn(target, { kind: 'present' });
  const segmentsOf = (word: string) => (startsAnywhere(target.field, word) ? ['', word, ''] : [word, '']);
  return all(words.map((word) => testOn(target, { kind: 'wordPattern', segments: segmentsOf(word) })));
}

/** Nothing is below the least value, or above the greatest. */
function withoutDeadEnd(sample: readonly Sampled[], cursor: Cursor): readonly Sampled[] {
  if (cursor.at !== 'value' || (cursor.meaning !== 'less' && cursor.meaning !== 'greater')) return sample;
  const way = cursor.meaning === 'less' ? 1 : -1;
  const ends = new Map<number, Atom>();
  for (const atom of sample.flatMap(({ atoms }) => atoms)) {
    const end = ends.get(typeRank(atom.value));
    if (!end || compareScalars(atom.value, end.value) * way < 0) ends.set(typeRank(atom.value), atom);
  }
  const isEnd = ({ value }: Atom) => spell(value) === spell(ends.get(typeRank(value))?.value ?? '');
  return sample.map((each) => ({ ...each, atoms: each.atoms.filter((atom) => !isEnd(atom)) }));
}

/** A date is stored as its UTC day, but a query means the day in its time zone. */
function onLocalDay(field: Field, atom: Atom, { timeZone }: Context): Atom {
  if (!(atom.value instanceof Date) || field.dateOnly) return atom;
  const day = spell(new Date(toWallTime(atom.value.getTime(), timeZone)));
  return { ...atom, original: day, words: [day] };
}

/** After `tim bur`, the value `Tim Burton` takes the place of both words. */
function valueCandidate(cursor: Cursor, target: Target, atom: Atom, label: string, { syntax }: Context): Candidate {
  const value = asQueryValue(label, syntax);
  const exactness = foldValue(label) === foldValue(cursor.typed) ? 0.5 : 0;
  if (cursor.at !== 'word') return { query: cursor.before + value, label, kind: 'value', fit: exactness };

  const isPartOfValue = (earlier: EarlierWord) =>
    (!earlier.target || earlier.target.field === target.field) &&
    wordsOf(target, foldValue(earlier.text)).every((word) => allWords(atom).some((each) => each.startsWith(word)));
  const firstOther = cursor.earlier.findIndex((earlier) => !isPartOfValue(earlier));
  const replaced = firstOther < 0 ? cursor.earlier : cursor.earlier.slice(0, firstOther);
  const before = replaced.at(-1)?.beforeTerm ?? cursor.before;
  const query = before + target.field.selector + syntax.separator + value;
  return { query, label, kind: 'value', fit: replaced.length + exactness };
}

function wordCandidates(cursor: Cursor, target: Target, atom: Atom, { syntax }: Context): Candidate[] {
  const { field } = target;
  const meaning = cursor.at === 'value' ? cursor.meaning : 'default';
  const takesWords = meaning === 'contains' || (meaning === 'default' && !field.equalsByDefault);
  const [start, ...more] = wordsOf(target, foldValue(cursor.typed));
  if (!takesWords || !start || more.length > 0) return [];
  const { folded, origin } = foldWithOffsets(atom.original);
  return tokenize(folded, field.keepPunctuation)
    .joined.filter(({ word }) => word.startsWith(start) && word.length <= LONGEST_VALUE)
    .map((token) => {
      const label = atom.original.slice(...origin(token.start, token.start + token.text.length));
      return { query: cursor.before + asQueryValue(label, syntax), label, kind: 'value', fit: 0 };
    });
}
