import { fetchJson } from './api.mjs';
import { byId, element } from './dom.mjs';
import { noticesFor } from './notice.mjs';
import { rangeForm } from './range.mjs';

const { instantsearch } = globalThis;
const { widgets } = instantsearch;

// All that the browser needs in place of Algolia's client.
const searchClient = {
  search: (requests) =>
    fetchJson('/search', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ requests }),
    }),
};

const search = instantsearch({ indexName: 'films', searchClient, routing: true, insights: false });

search.addWidgets([
  widgets.configure({ hitsPerPage: 10 }),
  widgets.searchBox({ container: '#box', placeholder: 'A title or a director', autofocus: true, showSubmit: false }),
  widgets.stats({ container: '#stats' }),
  widgets.sortBy({
    container: '#sort',
    items: [
      { value: 'films', label: 'Best match' },
      { value: 'films_best', label: 'Best rated' },
      { value: 'films_newest', label: 'Newest' },
    ],
  }),
  widgets.refinementList({
    container: '#directors',
    attribute: 'director.name',
    limit: 5,
    searchable: true,
    searchablePlaceholder: 'Find a director',
  }),
  widgets.refinementList({ container: '#genres', attribute: 'genre', limit: 5, showMore: true }),
  rangeForm({ form: byId('imdb'), attribute: 'imdb', precision: 1 }),
  widgets.toggleRefinement({
    container: '#family',
    attribute: 'rating',
    on: ['G', 'PG'],
    templates: { labelText: (_, { html }) => html`Rated G or PG` },
  }),
  widgets.clearRefinements({ container: '#clear', templates: { resetLabel: (_, { html }) => html`Clear filters` } }),
  widgets.hits({
    container: '#hits',
    templates: {
      item: (hit, { html, components: { Highlight } }) => html`
        <h3>${Highlight({ hit, attribute: 'title' })}</h3>
        <span>${Highlight({ hit, attribute: 'director.name' })}</span>
        <span>${Highlight({ hit, attribute: 'genre' })}</span>
        <time>${hit.releasedOn?.slice(0, 4)}</time>
        <data>${hit.imdb?.toFixed(1)}</data>
        ${hit.missing?.length > 0 && html`<small>Missing: <s>${hit.missing.join(' ')}</s></small>`}`,
    },
  }),
  widgets.pagination({ container: '#pages', padding: 2 }),
]);

search.on('render', () => {
  const results = search.mainIndex.getResults();
  if (search.error) byId('notice').replaceChildren(element('p', { class: 'error' }, search.error.message));
  else if (results) byId('notice').replaceChildren(...noticesFor(results));
});
// Without a listener, InstantSearch throws the error as well.
search.on('error', () => {});
search.start();

// On a phone the filters are folded away, so that the hits show while someone types.
const wide = matchMedia('(width >= 48rem)');
const fold = () => byId('filters').toggleAttribute('open', wide.matches);
wide.addEventListener('change', fold);
fold();
