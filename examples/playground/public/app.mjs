// The URL holds all the state: q, order, page, and the ticked values of each facet.
import { latestOnly } from './api.mjs';
import { combobox } from './combobox.mjs';
import { byId } from './dom.mjs';
import { record } from './history.mjs';
import { FACET_TITLES, renderError, renderExplanation, renderFacets, renderPage } from './render.mjs';

const TYPING_PAUSE_MS = 120;
const input = byId('query');
const main = document.querySelector('main');
const [callSearch, callSuggest] = [latestOnly(), latestOnly()];
let typingTimer;
let lastPage = 1;

const state = () => new URLSearchParams(location.search);

async function search() {
  const params = state();
  const isBlank = !params.get('q')?.trim();
  main.ariaBusy = true;
  try {
    const page = await callSearch('search', params);
    lastPage = Math.max(1, page.pages);
    if (page.page > lastPage) {
      // The link is stale, or Next was quicker than the answer.
      params.set('page', lastPage);
      history.replaceState(null, '', `?${params}`);
      return search();
    }
    renderPage(page, params);
    renderFacets(page.facets, params);
    if (page.didYouMean) params.set('q', page.didYouMean);
    // Of a text that was loosened in another way, the reading as typed would not explain the hits.
    const isExplained = !isBlank && page.relaxed.every((step) => step === 'spelling' && page.didYouMean);
    renderExplanation(isExplained ? await callSearch('explain', params) : undefined);
  } catch (error) {
    if (error.name === 'AbortError') return;
    renderError(error);
  }
  main.ariaBusy = input.value !== (state().get('q') ?? '');
}

/** Any change but one of the page goes back to the first. */
function change(changes, cause = 'choice') {
  clearTimeout(typingTimer);
  const params = state();
  for (const [name, value] of Object.entries({ q: input.value, page: [], ...changes })) {
    params.delete(name);
    for (const each of [value].flat()) if (each) params.append(name, each);
  }
  record(params, cause);
  search();
}

function restore() {
  clearTimeout(typingTimer);
  input.value = state().get('q') ?? '';
  search();
}

function onButton(id, act) {
  byId(id).addEventListener('click', ({ target }) => {
    const button = target.closest('button');
    if (button && button.ariaDisabled !== 'true') act(button);
  });
}

combobox({
  input,
  list: byId('suggestions'),
  suggest: (text) => {
    const params = state();
    params.set('q', text);
    return callSuggest('suggest', params);
  },
  onTake: () => change({}, 'suggestion'),
});

input.addEventListener('input', () => {
  main.ariaBusy = true;
  clearTimeout(typingTimer);
  typingTimer = setTimeout(() => change({}, 'typing'), TYPING_PAUSE_MS);
});

input.form.addEventListener('submit', (event) => {
  event.preventDefault();
  change({}, 'submit');
});

onButton('examples', ({ textContent }) => {
  input.value = textContent;
  change({ ...Object.fromEntries(Object.keys(FACET_TITLES).map((name) => [name, []])), order: [] });
});

onButton('notice', ({ textContent }) => {
  input.value = textContent;
  change({});
});

byId('facets').addEventListener('change', ({ target: { name, value, checked } }) => {
  const others = state()
    .getAll(name)
    .filter((each) => each !== value);
  change({ [name]: checked ? [...others, value] : others });
});

// A column sorts its usual way, then the other way, then not at all.
onButton('table', ({ value: usual, parentElement: { ariaSort } }) => {
  const reversed = usual.startsWith('-') ? usual.slice(1) : `-${usual}`;
  const isReversed = state().get('order') === reversed;
  change({ order: isReversed ? [] : ariaSort ? reversed : usual });
});

onButton('pager', ({ id }) => {
  const page = Number(state().get('page') || 1) + (id === 'next' ? 1 : -1);
  if (page >= 1 && page <= lastPage) change({ page });
});

addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target === input || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  input.focus();
  input.select();
});

addEventListener('popstate', restore);
restore();
input.focus();
