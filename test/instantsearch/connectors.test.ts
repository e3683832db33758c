import type { SearchClient, Widget } from 'instantsearch.js';
import * as connectors from 'instantsearch.js/es/connectors/index.js';
import instantsearch from 'instantsearch.js/es/index.js';
import { Schema } from 'mongoose';
import { afterEach, beforeAll, expect, it } from 'vitest';
import { type InstantSearchClient, instantSearchClient, searchable } from '../../src/index.js';
import { useDatabase } from '../support/database.js';

/* The logic of InstantSearch's own widgets, without their HTML. */

const db = useDatabase({ per: 'suite' });
const at = (lat: number, lng: number) => ({ type: 'Point', coordinates: [lng, lat] });
const TENTS = [
  { name: 'Ridge tent, red', family: 'ridge', color: 'Red', price: 90, stars: 4, place: at(48.85, 2.35) },
  { name: 'Ridge tent, blue', family: 'ridge', color: 'Blue', price: 95, stars: 4, place: at(48.8, 2.13) },
  { name: 'Dome tent', color: 'Red', price: 40, stars: 2, place: at(51.5, -0.12) },
  { name: 'Beach shelter', color: 'Blue', price: 20, stars: 5, place: at(-16.8, -179.9) },
].map((tent) => {
  const group = tent.name.includes('tent') ? 'Camping' : 'Beach';
  return { ...tent, pair: tent.place.coordinates, shelf: { top: group, sub: `${group} > ${tent.color}` } };
});
const FACETS = ['color', 'price', 'stars', 'shelf.top', 'shelf.sub'];
let client: InstantSearchClient;

beforeAll(async () => {
  const schema = new Schema({
    name: String,
    family: String,
    color: String,
    price: Number,
    stars: Number,
    shelf: { top: String, sub: String },
    place: { type: { type: String }, coordinates: [Number] },
    pair: [Number],
  });
  const searchOn = ['name', 'color', 'price', 'stars', 'shelf.top', 'shelf.sub'];
  const model = db.model('Tent', searchable(schema, { searchOn }));
  await model.insertMany(TENTS);
  const tents = { model, attributes: ['name'], facets: FACETS, location: 'place' };
  client = instantSearchClient({
    tents,
    cheapest: { ...tents, order: 'price' },
    pairs: { ...tents, location: 'pair' },
  });
});

let search: ReturnType<typeof instantsearch>;
afterEach(() => search.dispose());

/** Starts a page with these widgets, and gives what each renders. Requests and answers pass through JSON. */
function open(widgets: unknown[], { indexName = 'tents', uiState = {} } = {}) {
  const copy = (value: unknown) => JSON.parse(JSON.stringify(value));
  const searchClient = { search: async (requests: unknown) => copy(await client.search(copy(requests))) };
  search = instantsearch({
    indexName,
    searchClient: searchClient as SearchClient,
    initialUiState: { [indexName]: uiState },
    insights: false,
    future: { preserveSharedStateOnUnmount: true },
  });
  search.addWidgets([connectors.connectHits(render)({}), ...widgets] as Widget[]).start();
  return () => search.renderState[indexName] ?? {};
}
const render = () => {};
const configure = (searchParameters: object) => connectors.connectConfigure(render)({ searchParameters });
const soon = <Value>(read: () => Value) => expect.poll(read, { timeout: 10_000 });
const hits = () => search.mainIndex.getResults()?.hits ?? [];
const names = () => hits().map(({ name }) => name);
const expectHits = (...expected: string[]) => soon(() => names().sort()).toEqual(expected.sort());
const ready = () => soon(() => search.mainIndex.getResults()?.nbHits).toBeGreaterThan(0);
const counts = (items?: readonly { label: string; count: number }[] | null) =>
  items?.map(({ label, count }) => `${label} ${count}`);

it('dynamicWidgets mounts a widget for each facet, in the index’s order', async () => {
  const fallbackWidget = ({ attribute }: { attribute: string }) =>
    connectors.connectRefinementList(render)({ attribute });
  const state = open([connectors.connectDynamicWidgets(render)({ widgets: [], fallbackWidget })]);
  await soon(() => counts(state().refinementList?.color?.items)).toEqual(['Blue 2', 'Red 2']);
  expect(state()).toMatchObject({ dynamicWidgets: { attributesToRender: FACETS } });
});

it('voiceSearch searches for what was said', async () => {
  const heard: { say?: (text: string) => void } = {};
  const voice = connectors.connectVoiceSearch(render)({
    language: 'en-GB',
    additionalQueryParameters: () => ({}),
    // Node has no microphone.
    createVoiceSearchHelper: ({ onQueryChange }) => {
      heard.say = onQueryChange;
      const getState = () => ({ status: 'initial', transcript: '', isSpeechFinal: false }) as const;
      const is = () => true;
      return { getState, isBrowserSupported: is, isListening: is, startListening: is, stopListening: is, dispose: is };
    },
  });
  open([voice]);
  await ready();
  heard.say?.('dome');
  await expectHits('Dome tent');
});

it.each(['tents', 'pairs'])(
  'geoSearch shows the %s inside the map, also across the 180th meridian',
  async (indexName) => {
    const state = open([connectors.connectGeoSearch(render)({})], { indexName });
    await ready();
    state().geoSearch?.refine({ northEast: { lat: 52, lng: 1 }, southWest: { lat: 48, lng: -1 } });
    await soon(() => state().geoSearch?.items.map(({ _geoloc }) => _geoloc)).toEqual([{ lat: 51.5, lng: -0.12 }]);
    for (const lng of [-178, 182]) {
      state().geoSearch?.clearMapRefinement();
      await soon(names).toHaveLength(4);
      state().geoSearch?.refine({ northEast: { lat: 60, lng }, southWest: { lat: -20, lng: 177 } });
      await expectHits('Beach shelter');
    }
  },
);

it('a stale link gives an empty page, from which pagination leads back', async () => {
  const widgets = [connectors.connectPagination(render)({}), connectors.connectMenu(render)({ attribute: 'color' })];
  const state = open(widgets, { uiState: { page: '99999' } });
  await ready();
  await soon(() => counts(state().menu?.color?.items)).toEqual(['Blue 2', 'Red 2']);
  expect([names(), state().pagination?.nbPages]).toEqual([[], 1]);
  state().pagination?.refine(0);
  await soon(names).toHaveLength(4);
});

it('hierarchicalMenu opens a level, and breadcrumb names it', async () => {
  const attributes = ['shelf.top', 'shelf.sub'];
  const state = open([
    connectors.connectHierarchicalMenu(render)({ attributes }),
    connectors.connectBreadcrumb(render)({ attributes }),
  ]);
  const menu = () => state().hierarchicalMenu?.['shelf.top'];
  await ready();
  menu()?.refine('Camping > Red');
  await expectHits('Dome tent', 'Ridge tent, red');
  await soon(() => counts(menu()?.items[1]?.data)).toEqual(['Blue 1', 'Red 2']);
  expect(state().breadcrumb?.['shelf.top']?.items.map(({ label }) => label)).toEqual(['Camping', 'Red']);
});

it('numericMenu, ratingMenu and filters narrow together, and clearRefinements leaves the filters', async () => {
  const state = open([
    configure({ filters: 'NOT color:Blue' }),
    connectors.connectNumericMenu(render)({ attribute: 'price', items: [{ label: 'Dear', start: 30 }] }),
    connectors.connectRatingMenu(render)({ attribute: 'stars' }),
    connectors.connectCurrentRefinements(render)({}),
    connectors.connectClearRefinements(render)({}),
  ]);
  await ready();
  await soon(() => state().ratingMenu?.stars?.items.length).toBeGreaterThan(0);
  const dear = state().numericMenu?.price;
  dear?.refine(dear.items[0]?.value ?? '');
  state().ratingMenu?.stars?.refine('3');
  await expectHits('Ridge tent, red');
  await soon(() => state().currentRefinements?.items.length).toBe(2);
  state().clearRefinements?.refine();
  await expectHits('Dome tent', 'Ridge tent, red');
});

it('infiniteHits adds pages in the order of sortBy', async () => {
  const state = open([
    connectors.connectHitsPerPage(render)({ items: [{ label: 'Two', value: 2, default: true }] }),
    connectors.connectSortBy(render)({ items: ['tents', 'cheapest'].map((value) => ({ value, label: value })) }),
    connectors.connectInfiniteHits(render)({}),
  ]);
  const shown = () => state().infiniteHits?.items.map(({ name }) => name.split(' ').at(-1));
  await ready();
  state().sortBy?.refine('cheapest');
  await soon(shown).toEqual(['shelter', 'tent']);
  state().infiniteHits?.showMore();
  await soon(shown).toEqual(['shelter', 'tent', 'red', 'blue']);
});

it('autocomplete lists hits for a half-typed word', async () => {
  const state = open([connectors.connectAutocomplete(render)({})]);
  await ready();
  state().autocomplete?.refine('shel');
  await soon(() => state().autocomplete?.indices[0]?.hits.map(({ name }) => name)).toEqual(['Beach shelter']);
});
