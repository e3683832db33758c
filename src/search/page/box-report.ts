import { didYouMean } from '../../reading/did-you-mean.js';
import { missingWords } from '../../reading/missing.js';
import type { Reading, RelaxStep } from '../../reading/read.js';
import { windowOf } from '../../retrieve/window.js';
import { hasPostFindHooks } from '../../schema/models.js';
import { idKey } from '../../values/links.js';
import { fetchHits, type Hit } from './hits.js';
import type { Pager } from './pager.js';

/* What the box says of how it read a text: `relaxed`, `didYouMean` and each hit's `missing`. */

/** What those read of each hit. */
export function neededFor({ draft, step }: Reading, { storefront }: Pager) {
  const mayLackWords = draft.isPartial || storefront.pins.length > 0;
  return { values: mayLackWords || step === 'spelling', records: mayLackWords };
}

/** Whether the best match lacks a word. It is the same on every page, under any refinement and order. */
export async function bestLacksWord({ draft, matches }: Reading, hits: readonly Hit[]): Promise<boolean> {
  const [best] = draft.isPartial ? await windowOf(matches) : [];
  if (!best) return draft.isPartial && !matches.areNone;
  const onPage = hits.filter(({ id }) => idKey(id) === idKey(best.id));
  const [hit] =
    onPage.length > 0 ? onPage : await fetchHits(matches, [best], { values: true, records: true, near: undefined });
  return hit !== undefined && missingWords(draft)(hit).length > 0;
}

export function relaxedSteps({ step }: Reading, lacksWord: boolean, allowed: readonly RelaxStep[]): RelaxStep[] {
  return [...(step ? [step] : []), ...(lacksWord && allowed.includes('words') ? ['words' as const] : [])];
}

/** For each hit, the typed words that it lacks. */
export function missingOf({ draft }: Reading, hits: readonly (Hit | undefined)[]): string[][] {
  const missingIn = hits.some((hit) => hit?.records) ? missingWords(draft) : undefined;
  return hits.map((hit) => (hit && (draft.isPartial || hit.pin !== undefined) && missingIn?.(hit)) || []);
}

/** `hits` are those that the app's hooks have let through. */
export function correctedText({ draft, step, matches }: Reading, hits: readonly (Hit | undefined)[]): string | null {
  if (step !== 'spelling') return null;
  const values = hits.flatMap((hit) => (hit ? [hit.values ?? {}] : []));
  return didYouMean(draft, values, !hasPostFindHooks(matches.request.store.model));
}
