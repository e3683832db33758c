import type { Request } from '../execute/choose-path.js';
import { type Sought, Statistics } from '../execute/statistics.js';
import type { Field } from '../fields/field.js';
import { scopeOf } from '../mongo/key-index.js';
import { rangesOf } from '../plan/access-paths.js';
import { countedTerms, type Rarity, type Scoring, scoringOf } from '../rank/scoring.js';
import type { Spelling } from '../rank/spellings.js';
import { byField, havingTerm, type Term } from '../rank/terms.js';
import { any, testOn } from '../resolve/condition.js';
import { stemmerOf } from '../values/record.js';
import { combine, hasSpelling } from './expression.js';

/* Document frequencies: the counts that IDF is worked out from. */

/** The shortest start the most words. Counting more would take a long text past the 30 commands that it may send. */
const MOST_AS_STARTS = 24;

/** A request that may be one of several, whose scores compare because they share one measure of rarity. */
export interface RankedRequest extends Request {
  readonly sharedRarity?: (words: readonly string[]) => Promise<Rarity>;
}

export function statisticsFor({ store, filter, options }: Request): Statistics {
  return new Statistics(store, scopeOf(store, filter) ?? {}, options);
}

/**
 * The scoring of a request's terms. It sends no command for one word, for a lone match, or for required words that were
 * counted to choose the access path, apart from the sample of field lengths that each process reads once a minute.
 */
export async function weigh(
  request: RankedRequest,
  given: readonly Term[],
  statistics: Statistics,
  isLoneMatch: boolean,
): Promise<Scoring> {
  const typed = request.plans.flatMap((plan) => plan.typed);
  const terms = countedTerms(given, typed);
  const [corpus, rarity] = await Promise.all([
    terms.length > 0 ? statistics.corpus() : undefined,
    isLoneMatch && !request.sharedRarity ? undefined : rarityOf(request, terms, statistics),
  ]);
  return scoringOf(terms, typed, rarity, (field) => corpus?.averageLengths.get(field.slot) ?? 1);
}

async function rarityOf({ sharedRarity }: RankedRequest, terms: readonly Term[], statistics: Statistics) {
  if (sharedRarity && terms.length > 0) return sharedRarity(terms.map(likeliestWord));
  if (terms.length <= 1) return undefined;
  const sought = terms.map((term) => (term.isRequired ? { starts: matchStarts(term) } : asWholeWord(term)));
  const [size, whole] = await Promise.all([statistics.size(), statistics.frequencies(sought)]);

  // The start of a word is as common as the words that it starts.
  const unfinished = terms
    .filter((term, at) => !term.isRequired && (whole[at] === 0 || term.name.length <= 2))
    .sort((a, b) => a.name.length - b.name.length)
    .slice(0, MOST_AS_STARTS);
  const asStarts = await statistics.counts(unfinished.map(wordStartRanges));
  const frequencies = terms.map((term, at) => Math.max(whole[at] ?? 0, asStarts[unfinished.indexOf(term)] ?? 0));
  return { size, frequencies };
}

/** Rarity over several collections: of each word as a whole word, in the fields that a search of each can reach. */
export function rarityAcross(
  parts: readonly { readonly request: Request; readonly fields: readonly Field[] }[],
): (words: readonly string[]) => Promise<Rarity> {
  const sources = parts.map(({ request, fields }) => ({ statistics: statisticsFor(request), fields }));
  const read = async (words: readonly string[]): Promise<Rarity> => {
    const each = await Promise.all(
      sources.map(({ statistics, fields }) =>
        Promise.all([
          statistics.size(),
          statistics.frequencies(words.map((word) => asWholeWord(wordIn(fields, word)))),
        ]),
      ),
    );
    return {
      size: each.reduce((sum, [size]) => sum + size, 0),
      frequencies: words.map((_, at) => each.reduce((sum, [, frequencies]) => sum + (frequencies[at] ?? 0), 0)),
    };
  };
  // Every model asks at once, and mostly for the same words.
  const asked = new Map<string, Promise<Rarity>>();
  return (words) => {
    const name = words.join('\n');
    const rarity = asked.get(name) ?? read(words);
    asked.set(name, rarity);
    return rarity;
  };
}

function likeliestWord({ name, tests }: Term): string {
  const correction = tests.find(({ typos, isFallback, test }) => typos === 1 && !isFallback && test.kind === 'word');
  return correction?.test.kind === 'word' ? correction.test.word : name;
}

function wordIn(fields: readonly Field[], word: string): Pick<Term, 'spellings'> {
  const tests = fields.map((field) => {
    const stem = stemmerOf(field)?.(word);
    return testOn({ field }, stem ? { kind: 'stem', stem } : { kind: 'word', word, match: 'word' });
  });
  return { spellings: byField(tests) };
}

/** Where a field has stems, those count for the word. */
function asWholeWord(term: Pick<Term, 'spellings'>): Sought {
  const isCounted = ({ kind, isLesser }: Spelling, field: Field) =>
    !isLesser && kind === (term.spellings.get(field)?.some((each) => each.kind === 'stem') ? 'stem' : 'word');
  const test = () =>
    combine(
      '$or',
      [...term.spellings].flatMap(([field, all]) =>
        all.filter((each) => isCounted(each, field)).map((each) => hasSpelling(field, each)),
      ),
    );
  return { starts: rangesOf(havingTerm(term, isCounted)), test };
}

function wordStartRanges(term: Term): readonly string[] {
  return rangesOf(havingTerm(term, ({ kind }) => kind === 'start'));
}

/** The index ranges that hold every match of a term, fragments and typos included. */
function matchStarts({ tests }: Term): readonly string[] {
  return rangesOf(any(tests));
}
