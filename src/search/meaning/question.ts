import { hasClasses } from '../../execute/choose-path.js';
import { profileOf } from '../../execute/profile.js';
import type { Meaning } from '../../meaning/meaning.js';
import { allWords, tellingWords } from '../../reading/draft.js';
import type { Reading } from '../../reading/read.js';
import { asWholeWords, atWordStarts } from '../../reading/word-starts.js';
import { type Condition, NOTHING } from '../../resolve/condition.js';
import type { Scope } from '../../retrieve/scope.js';
import { candidatesMeet } from '../../retrieve/window.js';
import { withSingleSpaces } from '../../text/fold.js';

/* Whether a search heeds meaning, and of which text. */

/** One model's part in a search. */
export interface Searched {
  readonly scope: Scope;
  readonly reading: Reading;
}

/** The model's `meaning` with the call's weight, unless this search must do without. */
export function meaningFor(
  { scope, reading }: Searched,
  asked: number | false | null | undefined,
): Meaning | undefined {
  const { meaning } = scope.request.store;
  const weight = asked ?? meaning?.weight;
  if (!meaning || !weight || hasClasses(scope.request) || tellingWords(reading.draft).length === 0) return undefined;

  // A vector would tell what a denied field says.
  const open = new Set(reading.draft.text.context.catalog.fields.map(({ slot }) => slot));
  const denied = profileOf(scope.model).catalog.fields.filter(({ slot }) => !open.has(slot));
  const isDenied = denied.some(({ slot }) => meaning.fields.some((field) => field.slot === slot));
  return isDenied ? undefined : { ...meaning, weight };
}

/**
 * The text to embed: without comparisons, negations and the words for one field.
 * It is corrected only if hits then have all its words. Otherwise a word that no document has may well be spelt right.
 */
export function textToEmbed({ draft, step, matches }: Reading): string {
  const { query, hasSyntax, asTyped } = draft.text;
  const isCorrected = step === 'spelling' && !draft.isPartial;
  if (typeof query === 'string' && !hasSyntax && !isCorrected) return tidy(query);
  const { typed } = (isCorrected && matches.request.plans[0]) || asTyped;
  return tidy(typed.flatMap(({ field, text, meant = text }) => (field ? [] : meant)).join(' '));
}

function tidy(text: string): string {
  return withSingleSpaces(text.normalize()).trim();
}

/** Whether the last word only starts stored words, as `subscr` does. A model makes nothing of such a text. */
export async function isHalfTyped(all: readonly Searched[]): Promise<boolean> {
  const lastWords = all.map(({ reading }) => lastWordOf(reading));
  for (const [at, { reading }] of all.entries()) {
    if (await candidatesMeet(reading.matches, asWholeWords(lastWords[at] as Condition))) return false;
  }
  let startsAny = false;
  for (const [at, { scope }] of all.entries()) {
    const last = lastWords[at] as Condition;
    if (last === NOTHING) continue;
    const [whole, starts] = await scope.countEach([asWholeWords(last), atWordStarts(last)], 1);
    if (whole) return false;
    startsAny ||= Boolean(starts);
  }
  return startsAny;
}

/** `NOTHING` for a stop word, and for one that a space or a sentence's end follows. */
function lastWordOf({ draft: { words, text } }: Reading): Condition {
  const last = words.at(-1);
  const isEnded = typeof text.query === 'string' && /[?!.？؟。\s]$/.test(text.query);
  return !last || last.isStopWord || isEnded ? NOTHING : last.typed.condition;
}

export async function anyHasAllWords(all: readonly Searched[]): Promise<boolean> {
  for (const { scope, reading } of all) {
    const { draft, matches } = reading;
    if (draft.isPartial ? await scope.anyMatch(matches, allWords(draft, atWordStarts)) : !matches.areNone) return true;
  }
  return false;
}
