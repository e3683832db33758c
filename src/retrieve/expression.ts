import type { Field } from '../fields/field.js';
import type { Pair } from '../rank/scoring.js';
import { isWhole, type Spelling, startsOf } from '../rank/spellings.js';
import { escapeRegExp } from '../text/escape.js';
import { GAP, recordPath } from '../values/format.js';
import type { Needle } from '../values/record.js';

/* The pieces that the server's part of ranking is written with. */

/** An aggregation expression. */
export type Expression = unknown;

export function recordPart(field: Field, name: 'w' | 'j' | 's' | 'l' | 'v' | 'c'): string {
  return `$${recordPath(field)}.${name}`;
}

/** `then` where the condition holds, and else 0. It is evaluated only where it is needed. */
export function when(condition: Expression, then: Expression): Expression {
  return { $cond: [condition, then, 0] };
}

export function times(factor: number, expression: Expression): Expression {
  return factor === 1 ? expression : { $multiply: [factor, expression] };
}

/** The operator over the operands that are not 0, or the only such operand. */
export function combine(operator: '$add' | '$max' | '$or', given: readonly Expression[]): Expression {
  const operands = given.filter((each) => each !== 0);
  return operands.length > 1 ? { [operator]: operands } : (operands[0] ?? 0);
}

/** The value of the first case that holds, or 0. */
export function firstOf(cases: readonly (readonly [condition: Expression, value: Expression])[]): Expression {
  if (cases.length === 0) return 0;
  // biome-ignore lint/suspicious/noThenProperty: the name is MongoDB's.
  return { $switch: { branches: cases.map(([condition, value]) => ({ case: condition, then: value })), default: 0 } };
}

export function contains(field: Field, { on, text }: Needle): Expression {
  return { $gte: [{ $indexOfBytes: [recordPart(field, on), text.startsWith('$') ? { $literal: text } : text] }, 0] };
}

export function hasSpelling(field: Field, { needles, pattern }: Spelling): Expression {
  if (pattern) return { $regexMatch: { input: recordPart(field, 'w'), regex: pattern } };
  return combine(
    '$or',
    needles.map((needle) => contains(field, needle)),
  );
}

/** The second word after the first, with no more words between them than were typed there. */
export function hasPair(field: Field, { first, second, between }: Pair): Expression {
  const [before, after] = [first, second].map(({ spellings }) =>
    startsOf(spellings.get(field) ?? [])
      .map(escapeRegExp)
      .join('|'),
  );
  if (!before || !after) return false;
  const skipped = between.length > 0 ? `(?:[^ ]+${GAP}){0,${between.length}}` : '';
  const regex = new RegExp(`(?<= )(?:${before})[^ ]*${GAP}${skipped}(?:${after})`);
  return { $regexMatch: { input: recordPart(field, 'w'), regex } };
}

/**
 * A quick test that most documents fail, and that holds wherever one of the spellings does: `lamp` stands in for
 * ` lamps `, ` lamp ` and ` lamps`. It leaves out the spaces, since a search that starts with one stops at every word.
 */
export function mayHaveAny(field: Field, spellings: readonly Spelling[]): Expression {
  if (spellings.some(({ pattern }) => pattern)) return true;
  const bare = spellings.flatMap(({ needles }) => needles.map(({ on, text }) => ({ on, text: text.trim() })));
  const cores: Needle[] = [];
  for (const needle of bare.sort((a, b) => a.text.length - b.text.length)) {
    if (!cores.some(({ on, text }) => on === needle.on && needle.text.includes(text))) cores.push(needle);
  }
  return combine(
    '$or',
    cores.map((core) => contains(field, core)),
  );
}

/** How often a field that has a term mentions it as a whole word, and at least 1. */
export function mentionCount(field: Field, spellings: readonly Spelling[]): Expression {
  // The mentions of a word are among those of its stem.
  const hasStems = spellings.some(({ kind }) => kind === 'stem');
  const counted = spellings.filter((each) => isWhole(each) && !(hasStems && each.kind === 'word'));
  const needles = counted.flatMap((each) => each.needles);
  const pieces = needles.map(({ on, text }) => ({
    $size: { $split: [{ $ifNull: [recordPart(field, on), ''] }, text] },
  }));
  return needles.length > 0 ? { $max: [1, { $add: [-needles.length, ...pieces] }] } : 1;
}
