import { all, any, type Condition, NOTHING } from './condition.js';
import type { Context } from './context.js';
import { synonymCondition } from './synonyms.js';
import { groupedNumberIn } from './text/digit-groups.js';

/** One of several terms that stand side by side. */
export interface Piece {
  readonly condition: Condition;
  readonly isNegated?: boolean;
  /** Its folded text, if it is a plain word. */
  readonly word?: string | undefined;
}

const LONGEST_RUN = 6;

/** What terms mean when no operator joins them. */
export function adjacent(given: readonly Piece[], mode: 'all' | 'any', context: Context): Condition | undefined {
  if (given.length <= 1) return given[0]?.condition;
  const mayHaveRuns = !context.thesaurus.isEmpty || given.some(({ word }) => word && /\d$/.test(word));
  const pieces = mayHaveRuns ? withRunsReadAsOne(given, mode, context) : given;
  if (mode === 'all') return all(pieces.map(({ condition }) => condition));
  const excluded = pieces.filter((piece) => piece.isNegated).map(({ condition }) => condition);
  const wanted = pieces.filter((piece) => !piece.isNegated).map(({ condition }) => condition);
  return all(wanted.length > 0 ? [anyThatCounts(wanted), ...excluded] : excluded);
}

/** Stop words would match nearly everything, so they count only when there is nothing else. */
function anyThatCounts(conditions: readonly Condition[]): Condition {
  const whole = any(conditions);
  if (whole.kind !== 'any') return whole;
  const stopWords = new Set(whole.of.map((each) => each.kind === 'test' && each.isStopWord && each.term));
  const telling = whole.of.filter((each) => each.kind !== 'test' || !each.isStopWord);
  const hasMore = telling.some((each) => each.kind !== 'test' || !each.term || !stopWords.has(each.term));
  return hasMore ? any(telling) : whole;
}

/** Lets adjacent words such as `new york` find the synonyms of the whole run, and `10 000` find `10000`. */
function withRunsReadAsOne(pieces: readonly Piece[], mode: 'all' | 'any', context: Context): Piece[] {
  const targets = context.catalog.implicit.map((field) => ({ field }));
  const result: Piece[] = [];
  for (let at = 0; at < pieces.length; ) {
    let run = pieces.slice(at, at + LONGEST_RUN);
    let asOne = NOTHING;
    for (; run.length > 1; run = run.slice(0, -1)) {
      const text = run.every(({ word }) => word) && run.map(({ word }) => word).join(' ');
      if (text) asOne = any([synonymCondition(targets, text, context), groupedNumberIn(targets, text)]);
      if (asOne !== NOTHING) break;
    }
    const words = run.map(({ condition }) => condition);
    result.push(...(run.length > 1 ? [{ condition: any([mode === 'all' ? all(words) : any(words), asOne]) }] : run));
    at += run.length;
  }
  return result;
}
