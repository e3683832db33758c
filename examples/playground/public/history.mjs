// Each search is one entry of the browser's history, however many keystrokes it took.

/** Someone who has stopped for this long has read the hits, and may want them back. */
const READING_MS = 1500;

/** The latest entry, while its text is still being typed. */
let draft;

/** `cause` is `typing`, `submit`, `suggestion`, or `choice` for any other control. */
export function record(params, cause) {
  const text = params.get('q') ?? '';
  const url = params.size > 0 ? `?${params}` : location.pathname;
  const isSameSearch = String(params) === location.search.slice(1);
  const finishesDraft = draft && (cause === 'suggestion' || (cause !== 'choice' && goesOn(text)));
  history[isSameSearch || finishesDraft ? 'replaceState' : 'pushState'](null, '', url);
  draft = cause === 'typing' ? { text, typedAt: performance.now() } : undefined;
}

function goesOn(text) {
  const isFresh = performance.now() - draft.typedAt < READING_MS;
  return text.startsWith(draft.text) || (isFresh && draft.text.startsWith(text));
}

addEventListener('popstate', () => {
  draft = undefined;
});
