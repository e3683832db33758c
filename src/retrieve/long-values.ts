import type { Request } from '../execute/choose-path.js';
import type { Field } from '../fields/field.js';
import { aggregate } from '../mongo/commands.js';
import { scopeOf } from '../mongo/key-index.js';
import { byIds, withClauses } from '../mongo/rows.js';
import { valueLength } from '../plan/lengths.js';
import type { Mention, ValueMatch } from '../rank/evidence.js';
import type { Scoring, WeightedTerm } from '../rank/scoring.js';
import { idKey } from '../values/links.js';
import type { Candidate } from './candidates.js';
import { type Expression, firstOf, hasPair, hasSpelling, mayHaveAny, mentionCount, when } from './expression.js';

/*
 * A long text stays on the server, which gives the few numbers that ranking needs of it: for each term its best spelling
 * and its mentions, and for each pair whether the two stand side by side. For `oak desk` and an article of 900 words:
 *
 *   [900, [[1, 7], [2, 1]], [true]]    `oak` seven times as typed, `desk` once in its second spelling, and "oak desks"
 */

type Measures = [length: number, terms: (0 | [spelling: number, mentions: number])[], pairs: boolean[]];

/** For each candidate, what its long fields have of the terms. It sends nothing where there are none. */
export async function measureLongValues(
  { store, filter, options }: Request,
  candidates: readonly Candidate[],
  scoring: Scoring,
): Promise<ValueMatch[][]> {
  const owners = candidates.filter(({ long }) => long.size > 0);
  if (owners.length === 0) return candidates.map(() => []);
  const fields = [...new Set(owners.flatMap(({ long }) => [...long.keys()]))];
  const pipeline = [
    { $match: withClauses(scopeOf(store, filter) ?? {}, [byIds(owners.map(({ id }) => id))]) },
    { $project: { measures: fields.map((field) => measuresOf(field, scoring)) } },
  ];
  const reading = { ...options, hint: undefined, limit: owners.length };
  const rows = await (await aggregate(store.model, pipeline, reading)).toArray();
  const byId = new Map(rows.map(({ _id, measures }) => [idKey(_id), measures as Measures[]]));

  return candidates.map(({ id, long }) => {
    const measures = byId.get(idKey(id)) ?? [];
    return measures.flatMap((each, at) => {
      const field = fields[at] as Field;
      return long.has(field) ? valueMatch(field, each, scoring) : [];
    });
  });
}

function measuresOf(field: Field, { terms, pairs }: Scoring): Expression {
  const ofTerms = terms.map((term) => {
    const spellings = term.spellings.get(field) ?? [];
    const best = firstOf(spellings.map((each, at) => [hasSpelling(field, each), at + 1]));
    return spellings.length > 0 ? when(mayHaveAny(field, spellings), [best, mentionCount(field, spellings)]) : 0;
  });
  const has = (term: WeightedTerm) => ({ $arrayElemAt: ['$$ofTerms', terms.indexOf(term)] });
  // A pattern takes many times as long as a plain search, so it runs only where both words are.
  const ofPairs = pairs.map((pair) => ({ $and: [has(pair.first), has(pair.second), hasPair(field, pair)] }));
  return { $let: { vars: { ofTerms }, in: [valueLength(field), '$$ofTerms', ofPairs] } };
}

function valueMatch(field: Field, [length, ofTerms, ofPairs]: Measures, { terms, pairs }: Scoring): ValueMatch {
  const mentions = terms.flatMap((term, token): Mention[] => {
    const [best = 0, count = 0] = ofTerms[token] || [];
    const spelling = term.spellings.get(field)?.[Number(best) - 1];
    return spelling ? [{ term, spelling, start: Number.NaN, end: Number.NaN, token, count: Number(count) }] : [];
  });
  const adjacent = new Set(pairs.filter((_, at) => ofPairs[at]));
  return { field, length: Number(length), mentions, words: [], adjacent };
}
