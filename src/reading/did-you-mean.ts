import type { Field } from '../fields/field.js';
import type { PlainWord } from '../resolve/condition.js';
import { COST } from '../spelling/correction.js';
import { fold, foldWithOffsets } from '../text/fold.js';
import { visibleTexts } from '../values/atoms.js';
import { haveSameStem } from '../values/record.js';
import type { Draft, Word } from './draft.js';
import { isJoin, type Respelling } from './respelling.js';
import { type Span, spanOf, wordStartsIn } from './sighting.js';

/** A hit's `arrangeable_values`. */
type Values = Readonly<Record<string, unknown>>;

/** The first hits are what the person sees, and reading more of a large page would only take time. */
const MOST_HITS = 20;
/** Each place further down makes a hit's spelling a little less likely to be the meant one. */
const COST_OF_PLACE = 0.1;
/** So much of a value is looked at, which keeps a page of long ones quick. */
const MOST_CHARACTERS = 20_000;

/** One part of a typed word, with the spellings that it may have been meant as, the likeliest first. */
interface Slip {
  readonly word: Word;
  readonly respellings: readonly Respelling[];
}

/** A respelling as it is to be shown. */
interface Sighting {
  readonly slip: Slip;
  readonly respelling: Respelling;
  readonly spelling: string;
  readonly cost: number;
}

/**
 * The text with its misspelt words as the page's hits have them: `creme brulle` becomes `creme brûlée`.
 * `mayQuoteOthers`: where none of them shows a correction, it may come from a hit of another page.
 */
export function didYouMean(draft: Draft, hits: readonly Values[], mayQuoteOthers: boolean): string | null {
  const { query } = draft.text;
  if (typeof query !== 'string' || hits.length === 0) return null;
  const slips = draft.words.flatMap((word) => slipsIn(word, draft));
  // Words that are sought together must be read in one hit, while each alternative has hits of its own.
  const isApart = ({ word }: Slip) => draft.isPartial || word.typed.isAlternative;
  const groups = [slips.filter((slip) => !isApart(slip)), ...slips.filter(isApart).map((slip) => [slip])];
  const seen = groups.flatMap((group) => likeliestSightings(group, hits));
  const unseen = slips.filter((slip) => !seen.some((sighting) => sighting.slip === slip));
  return corrected(draft, query, [...seen, ...unseen.flatMap((slip) => withoutSighting(slip, mayQuoteOthers))]);
}

/** Beside a correction, and in a partial reading, a variant of a word that exists is not worth a word. */
function slipsIn(word: Word, { isPartial }: Draft): Slip[] {
  const respellings = word.respellings.filter(({ isFallback }) => !(isFallback && isPartial));
  const parts = new Set(respellings.map(({ part }) => part));
  return [...parts].map((part) => ({ word, respellings: respellings.filter((each) => each.part === part) }));
}

/** Those of the one hit that makes for the most corrections, and then the likeliest. */
function likeliestSightings(slips: readonly Slip[], hits: readonly Values[]): Sighting[] {
  const leastCost = slips.reduce((sum, { respellings }) => sum + (respellings[0]?.cost ?? 0), 0);
  const needed = slips.filter(({ respellings }) => respellings.some(({ isFallback }) => !isFallback)).length;
  let best: { sightings: Sighting[]; cost: number } = { sightings: [], cost: 0 };
  for (const [place, values] of hits.slice(0, MOST_HITS).entries()) {
    const isComplete = best.sightings.length >= Math.max(needed, Math.min(1, slips.length));
    if (isComplete && best.cost <= leastCost + COST_OF_PLACE * place) break;
    const sightings = slips.flatMap((slip) => sightingIn(values, slip) ?? []);
    const cost = sightings.reduce((sum, sighting) => sum + sighting.cost, COST_OF_PLACE * place);
    const more = sightings.length - best.sightings.length;
    if (more > 0 || (more === 0 && cost < best.cost)) best = { sightings, cost };
  }
  return best.sightings;
}

function sightingIn(values: Values, slip: Slip): Sighting | undefined {
  const [{ part, isFallback }] = slip.respellings as [Respelling];
  const fields = new Set(slip.respellings.flatMap((each) => each.fields));
  const texts = [...fields].flatMap((field) =>
    shownTexts(values, field).map((original) => {
      const folded = fold(original);
      return { field, original, folded, wordStarts: wordStartsIn(folded) };
    }),
  );
  const placesOf = (words: readonly string[]) =>
    texts.flatMap((text) => {
      const span = spanOf({ words, isOpen: false }, text.folded, text.wordStarts);
      const found = span ?? spanOf({ words, isOpen: true }, text.folded, text.wordStarts);
      return found ? { ...text, span: found } : [];
    });
  // A hit that has the word as it was typed says nothing of a slip.
  if (isFallback && !slip.respellings.some(isJoin) && placesOf([part]).length > 0) return undefined;

  for (const respelling of slip.respellings) {
    const places = placesOf(respelling.words).filter(({ field, folded, span }) => {
      const seen = folded.slice(span.start, span.end);
      return span.rest === 0 || respelling.isOpen || haveSameStem(seen, respelling.words.join(' '), field);
    });
    const [shortest] = places.sort((a, b) => a.span.rest - b.span.rest);
    if (!shortest) continue;
    // `tabel` is meant as `table` sooner than as the start of `tablet`.
    const cost = respelling.cost + (respelling.isWord && shortest.span.rest > 0 ? COST.unfinished : 0);
    return { slip, respelling, cost, spelling: spellingAt(shortest.original, shortest.span) };
  }
  return undefined;
}

/** A synonym is the app's own word. Any other is stored text, which a hidden field or the app's hooks may withhold. */
function withoutSighting(slip: Slip, mayQuoteOthers: boolean): Sighting[] {
  const corrections = slip.respellings.filter(({ isFallback }) => !isFallback);
  const isShown = ({ fields }: Respelling) => mayQuoteOthers && fields.every(({ hidden }) => !hidden);
  const respelling = corrections.find((each) => each.isSynonym || (each === corrections[0] && isShown(each)));
  return respelling
    ? [{ slip, respelling, cost: respelling.cost, spelling: respelling.example ?? respelling.words.join(' ') }]
    : [];
}

function spellingAt(original: string, span: Span): string {
  const spelling = original.slice(...foldWithOffsets(original).origin(span.start, span.end));
  // The lower case of `İ` keeps its dot as a second one.
  const lower = spelling.replaceAll('İ', 'i').toLowerCase();
  // Other signs could be read as syntax when the text is searched for, as in `drive -live`.
  return lower.replace(/[^\p{L}\p{N}\p{M}]+/gu, (signs) => (/^(['’.-]|\. )$/.test(signs) ? signs : ' '));
}

/** A path with `select: false` is not shown unasked. */
function shownTexts(values: Values, field: Field): string[] {
  if (field.hidden || !Object.hasOwn(values, field.slot)) return [];
  return visibleTexts(field, values[field.slot], MOST_CHARACTERS);
}

function corrected({ words }: Draft, query: string, sightings: readonly Sighting[]): string | null {
  const changes = sightings.flatMap(({ slip: { word }, respelling, spelling }) => {
    const { typed } = word;
    const partner = words[respelling.partner ?? -1]?.typed;
    if (partner)
      return { start: Math.min(typed.start, partner.start), end: Math.max(typed.end, partner.end), spelling };
    return changeOfPart(query, typed, respelling.part, spelling) ?? [];
  });
  let [result, done] = ['', 0];
  for (const { start, end, spelling } of changes.sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (start < done) continue;
    result += query.slice(done, start) + spelling;
    done = end;
  }
  return done === 0 ? null : result + query.slice(done);
}

function changeOfPart(query: string, word: PlainWord, part: string, spelling: string) {
  const { folded, origin } = foldWithOffsets(query.slice(word.start, word.end));
  const at = folded.lastIndexOf(part);
  // A form that was not typed as such, as `wifi` for `wi-fi`, stands for the whole term.
  if (at < 0) return word.field ? undefined : { start: word.start, end: word.end, spelling };
  const [start, end] = origin(at, at + part.length);
  if (fold(spelling) === part) return undefined;
  // After a selector, the second of two words would be sought in every field.
  const needsQuotes = word.field && word.text.length === end - start && spelling.includes(' ');
  return { start: word.start + start, end: word.start + end, spelling: needsQuotes ? `"${spelling}"` : spelling };
}
