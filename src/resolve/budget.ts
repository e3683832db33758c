import { SearchQueryError } from '../errors.js';
import type { Field } from '../fields/field.js';
import { DEFAULT_LIMITS, type Syntax } from '../query/syntax.js';
import { fold } from '../text/fold.js';
import type { Condition, FieldTest } from './condition.js';

/*
 * The limits bound a query's text, but its cost is that text times the fields it is looked for in. This bounds the
 * product. A page pasted into a model of 30 fields is within it.
 */

const MOST_TESTS = 50_000;
/** `limits.terms` counts a term once, however many parts it has. A pasted paragraph of Chinese has some 300. */
const MOST_PARTS = 600;
/** Up to so many fields, a term may have more parts in proportion. */
const FEW_FIELDS = 30;
/** Each alternative is an index range of its own, which costs the server far more than a test does. */
const MOST_ALTERNATIVES = 6000;
/** Half of what a command can hold, since index ranges and scores travel with the filter. */
const MOST_BYTES = 8_000_000;

/** A test's path and operators, and how much its text can grow as patterns. */
const BYTES_PER_TEST = 60;
const BYTES_PER_CHARACTER = 8;

const PIECE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}])+/gu;

/** What one search may still spend. Past it, the search is refused. */
export class Budget {
  private tests = 0;
  private bytes = 0;
  /** An app that raises a limit has asked for larger searches. */
  private readonly scale: number;

  private readonly mostInTerm: number;

  constructor({ limits }: Syntax, fields: number) {
    this.scale = Math.max(1, limits.terms / DEFAULT_LIMITS.terms, limits.characters / DEFAULT_LIMITS.characters);
    this.mostInTerm = Math.min(MOST_TESTS, MOST_PARTS * Math.max(FEW_FIELDS, fields)) * this.scale;
  }

  /** Refuses text that is sure to be too much, without building its tests. */
  checkText(text: string, fields: readonly Field[], position: number): void {
    const most = this.mostInTerm;
    if (text.length * fields.length <= most) return;
    const splitting = fields.filter((field) => field.type === 'string' && !field.keepPunctuation);
    if (new Set(fold(text).match(PIECE)).size * splitting.length > most) refuse(position);
  }

  /** Counts the condition of one term. */
  spend(condition: Condition, position: number, isOneValue: boolean): void {
    const before = this.tests;
    this.count(condition, position);
    if (isOneValue && this.tests - before > this.mostInTerm) refuse(position);
  }

  private count(condition: Condition, position: number): void {
    if (condition.kind === 'test') {
      // Typos have an allowance of their own, so allowing them never gets a search refused.
      if (condition.test.kind === 'typo') return;
      this.bytes += bytesOf(condition);
      if (++this.tests > MOST_TESTS * this.scale || this.bytes > MOST_BYTES) refuse(position);
    } else if (condition.kind === 'not') this.count(condition.of, position);
    else if (condition.kind !== 'filter') for (const inner of condition.of) this.count(inner, position);
  }

  checkAlternatives(whole: Condition): void {
    if (alternativesIn(whole) > MOST_ALTERNATIVES * this.scale) refuse(0);
  }
}

function refuse(position: number): never {
  const message = 'This search is too large for so many fields. Use fewer words, or name a field for them.';
  throw new SearchQueryError('too_many_terms', message, position);
}

function bytesOf({ field, key = '', test }: FieldTest): number {
  const fixed = BYTES_PER_TEST + field.slot.length;
  if (test.kind === 'word') return fixed + (key.length + test.word.length) * BYTES_PER_CHARACTER;
  let characters = key.length;
  for (const [name, part] of Object.entries(test)) {
    if (name === 'kind') continue;
    characters += String(typeof part === 'object' && part && 'value' in part ? part.value : part).length;
  }
  return fixed + characters * BYTES_PER_CHARACTER;
}

/** An OR enters the index by all its branches, and an AND by one of its parts. */
function alternativesIn(condition: Condition): number {
  if (condition.kind === 'test') return condition.test.kind === 'typo' ? 0 : 1;
  if (condition.kind === 'not' || condition.kind === 'filter') return 0;
  const combine = condition.kind === 'any' ? (a: number, b: number) => a + b : Math.max;
  return condition.of.reduce((sum, inner) => combine(sum, alternativesIn(inner)), 0);
}
