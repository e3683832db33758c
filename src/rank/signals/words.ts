import type { Field } from '../../fields/field.js';
import { SHORT_VALUE } from '../../values/impacts.js';
import { bm25 } from '../bm25.js';
import type { Mention, ValueMatch } from '../evidence.js';
import type { Scoring, WeightedTerm } from '../scoring.js';
import { bySpelling, isWhole, type Spelling } from '../spellings.js';

/** A word's best field counts in full, and each other field by this much: Lucene's dis_max with a tie-breaker. */
const OTHER_FIELD = 0.5;

/** "GoPhone" has the word `phone`, but says less about one than "Phone" does. */
const LATER_PART = 0.6;

/** How a document has one term, at its best. */
export interface WordScore {
  readonly field: Field;
  readonly spelling: Spelling;
  readonly score: number;
}

/**
 * BM25 of one term, before its weight. An element of an array is judged by its own length, and a word counts once in a
 * short value. With a title that weighs 3, and values of average length:
 *
 *   `lamp`   title "Desk lamp", text "A lamp"     3 + 0.5 × 1
 *            title "Lampshade", text "Lampposts"  3 × 0.5: starts of words never add up
 */
export function wordScore(term: WeightedTerm, values: readonly ValueMatch[], scoring: Scoring): WordScore | undefined {
  const found = values.flatMap((value) => scoreIn(value, term, scoring) ?? []);
  found.sort((a, b) => Number(a.spelling.isLesser) - Number(b.spelling.isLesser) || b.score - a.score);
  const [best] = found;
  if (!best || !isWhole(best.spelling)) return best;

  const counted = new Set([best.field]);
  let { score } = best;
  for (const other of found) {
    if (counted.has(other.field) || !isWhole(other.spelling) || other.spelling.isLesser) continue;
    counted.add(other.field);
    score += OTHER_FIELD * other.score;
  }
  return { ...best, score };
}

function scoreIn({ field, length, mentions }: ValueMatch, term: WeightedTerm, scoring: Scoring): WordScore | undefined {
  let spelling: Spelling | undefined;
  let wholeMentions = 0;
  for (const mention of mentions) {
    if (mention.term !== term) continue;
    if (!spelling || bySpelling(mention.spelling, spelling) < 0) spelling = mention.spelling;
    if (isWhole(mention.spelling)) wholeMentions += mention.count;
  }
  if (!spelling) return undefined;
  const share = mentions.every((each) => each.spelling !== spelling || isLaterPart(each)) ? LATER_PART : 1;
  const counted = length > SHORT_VALUE ? Math.max(1, wholeMentions) : 1;
  return {
    field,
    spelling,
    score: field.weight * spelling.worth * share * bm25(counted, length, scoring.averageLength(field)),
  };
}

function isLaterPart({ start }: Mention): boolean {
  return start % 1 > 0;
}
