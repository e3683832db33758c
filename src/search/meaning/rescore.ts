import type { Meaning } from '../../meaning/meaning.js';
import { type Evidence, mixScores } from '../../meaning/mix.js';
import { countMatches } from '../../mongo/commands.js';
import { allOf, sharedOptions } from '../../mongo/options.js';
import { byStanding } from '../../rank/standing.js';
import { beyondWords } from '../../reading/draft.js';
import type { Reading, RelaxStep } from '../../reading/read.js';
import { WINDOW } from '../../retrieve/candidates.js';
import type { Scope } from '../../retrieve/scope.js';
import { type Assessed, assessEach, replaceWindow, windowOf } from '../../retrieve/window.js';
import { idKey } from '../../values/links.js';
import { anyHasAllWords, isHalfTyped, meaningFor, type Searched, textToEmbed } from './question.js';
import { embedded, readSimilarities, type Similarity } from './similarities.js';

/*
 * Meaning follows the reading by words, and needs no vector index:
 *
 *   1. the window's documents get their similarity to the text;
 *   2. if no document has all the words and the scope is small, all its vectors are read, and the near ones join the matches;
 *   3. the window is ranked again, by words and similarity together.
 *
 * Like the reading, all this depends on the text and the filter alone, so pages and refinements cut one list.
 */

/** Reading so many vectors takes about as long as a slow search by words. */
const MOST_IN_SCOPE = 5000;

export interface MeaningCall {
  /** The call's own option. */
  readonly weight: number | false | null | undefined;
  readonly steps: readonly RelaxStep[];
  /** The page has an `order`. */
  readonly isSorted: boolean;
}

/** One model's reading with its window, whose hits have a similarity where one is known. */
interface Measured {
  readonly reading: Reading;
  readonly window: readonly Assessed[];
  readonly weight: number;
}

/** The readings of one text in several models, with what its meaning adds. Without that they are returned as they are. */
export async function withMeaning(
  scopes: readonly Scope[],
  readings: readonly Reading[],
  call: MeaningCall,
): Promise<readonly Reading[]> {
  const all = scopes.map((scope, at): Searched => ({ scope, reading: readings[at] as Reading }));
  const meanings = all.map((searched) => meaningFor(searched, call.weight));
  if (call.isSorted || !meanings.some(Boolean)) return readings;

  const options = scopes[0]?.options ?? {};
  const [isLeftOut, seeksNear = false] = await allOf(options, [
    () => isHalfTyped(all),
    async () => call.steps.includes('words') && !(await anyHasAllWords(all)),
  ]);
  if (isLeftOut) return readings;

  const measured = await allOf(
    options,
    all.map((searched, at) => () => measure(searched, meanings[at], seeksNear)),
  );
  const hasVectors = measured.some(({ window }) => window.some(({ similarity }) => similarity !== undefined));
  return hasVectors ? rankedAgain(measured) : readings;
}

async function measure(searched: Searched, meaning: Meaning | undefined, seeksNear: boolean): Promise<Measured> {
  const { scope, reading } = searched;
  const { draft, matches } = reading;
  const readsAll = meaning && seeksNear && (await isSmall(scope));
  const isAsked = meaning && (readsAll || !matches.areNone);
  const [query, window] = await Promise.all([
    isAsked ? embedded(scope, meaning, textToEmbed(reading)) : undefined,
    windowOf(matches),
  ]);
  if (!query) return { reading, window, weight: 0 };

  const { weight, minSimilarity } = query.meaning;
  const similarities = readsAll
    ? await readSimilarities(scope, query, await scope.filterMeeting(beyondWords(draft)), MOST_IN_SCOPE)
    : await readSimilarities(scope, query, matches.among(window.map(({ id }) => id)), window.length);
  const near = readsAll ? similarities.filter(({ similarity }) => similarity >= minSimilarity) : [];
  const widened = await withNear(reading, window, near);

  const byId = new Map(similarities.map(({ id, similarity }) => [idKey(id), similarity]));
  const hits = widened.window.map((hit) => ({ ...hit, similarity: byId.get(idKey(hit.id)) }));
  return { reading: widened.reading, window: hits, weight };
}

async function isSmall({ model, request, options }: Scope): Promise<boolean> {
  const counting = { ...sharedOptions(options), limit: MOST_IN_SCOPE + 1 };
  return (await countMatches(model, request.filter, counting)) <= MOST_IN_SCOPE;
}

/** All the near documents become matches, and the nearest of them join the window. */
async function withNear(reading: Reading, window: readonly Assessed[], near: readonly Similarity[]) {
  const { draft, matches } = reading;
  const inWindow = new Set(window.map(({ id }) => idKey(id)));
  const added = near.map(({ id }) => id).filter((id) => !inWindow.has(idKey(id)));
  if (added.length === 0) return { reading, window };

  const nearest = added.slice(0, WINDOW);
  const candidates = await matches.reader.read([{ $match: matches.among(nearest) }], nearest.length);
  // They are hits by right, and do not wait behind those that have a word.
  const joining = (await assessEach(matches, candidates)).map((hit) => ({
    ...hit,
    standing: { ...hit.standing, tier: 0 },
  }));
  return {
    reading: { ...reading, draft: { ...draft, isPartial: true }, matches: matches.including(added) },
    window: [...window, ...joining],
  };
}

/** The models' windows are mixed as one, so that their scores still compare. A boost multiplies the mixed score. */
async function rankedAgain(all: readonly Measured[]): Promise<Reading[]> {
  const scores = mixScores((await Promise.all(all.map(evidenceIn))).flat());
  return all.map(({ reading, window }) => {
    const own = scores.splice(0, window.length);
    const hits = window.map((hit, at) => {
      const score = (own[at] as number) * hit.candidate.boost;
      return { ...hit, standing: { ...hit.standing, score } };
    });
    hits.sort((a, b) => byStanding(a.standing, b.standing));
    replaceWindow(reading.matches, hits);
    return { ...reading, usedMeaning: true };
  });
}

async function evidenceIn({ reading, window, weight }: Measured): Promise<Evidence[]> {
  if (window.length === 0) return [];
  const scoring = await reading.matches.scoring();
  return window.map(({ standing, candidate, words, similarity }) => {
    const ofItsWords = [...words.keys()].reduce((sum, term) => sum + term.weight, 0);
    return { score: standing.score / candidate.boost, coverage: ofItsWords / scoring.weight, similarity, weight };
  });
}
