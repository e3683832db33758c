import { byId, element } from './dom.mjs';

const FACET_TITLES = { genre: 'Genre', rating: 'Rating', director_name: 'Director' };
const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD', notation: 'compact' });
const count = (number, one, many = `${one}s`) => `${number.toLocaleString('en-US')} ${number === 1 ? one : many}`;

export function renderPage({ hits, total, page, pages, usedTypos }, order) {
  const notes = [usedTypos && 'allowing for typos', total > 1 && hits[0]?.score > 0 && 'best match first'];
  const note = element('span', {}, ...notes.filter(Boolean).map((text) => ` · ${text}`));
  byId('status').replaceChildren(element('strong', {}, count(total, 'film')), note);
  byId('hits').replaceChildren(...hits.map(rowOf));
  byId('empty').hidden = hits.length > 0;
  byId('pager').hidden = pages <= 1 && page === 1;
  byId('position').textContent = `Page ${page} of ${Math.max(1, pages)}`;
  // Unlike `disabled`, this leaves the keyboard's focus on the button.
  byId('previous').ariaDisabled = page <= 1;
  byId('next').ariaDisabled = page >= pages;
  for (const button of byId('table').querySelectorAll('th button')) {
    const isSorted = order?.replace('-', '') === button.value.replace('-', '');
    button.parentElement.ariaSort = isSorted ? (order.startsWith('-') ? 'descending' : 'ascending') : null;
  }
}

function rowOf({ doc, highlights }) {
  const marked = (selector, text) => {
    const span = element('span', {}, text ?? '');
    // The plugin has escaped the text around its marks.
    if (highlights[selector]) span.innerHTML = highlights[selector].map(({ html }) => html).join(', ');
    return span;
  };
  const cell = (name, ...children) => element('td', { class: name }, ...children);
  // A match in a field that has no column is shown under the title.
  const unseen = ['distributor_name', 'rating', 'released_on', 'extra'].filter((selector) => highlights[selector]);
  return element(
    'tr',
    {},
    cell(
      'title',
      marked('title', doc.title ?? 'Untitled'),
      ...unseen.map((name) => element('small', {}, marked(name))),
    ),
    cell('director', marked('director_name', doc.director?.name)),
    cell('genre', marked('genre', doc.genre)),
    cell('number', doc.releasedOn?.slice(0, 4) ?? ''),
    cell('number gross', doc.gross ? dollars.format(doc.gross) : ''),
    cell('number imdb', doc.imdb?.toFixed(1) ?? ''),
  );
}

/** A facet's button has the term that picks it as its value. A picked one stays, so that it can be undone. */
export function renderFacets(facets, picks) {
  const focused = byId('facets').querySelector(':focus')?.value;
  const groups = Object.entries(FACET_TITLES).flatMap(([selector, title]) => {
    const counts = new Map((facets[selector] ?? []).map(({ value, count }) => [value, count]));
    for (const pick of picks.filter((each) => each.startsWith(`${selector}="`))) {
      const value = pick.slice(selector.length + 2, -1).replace(/\\(.)/g, '$1');
      counts.set(value, counts.get(value) ?? 0);
    }
    const buttons = [...counts].map(([value, count]) => {
      const term = `${selector}=${JSON.stringify(value)}`;
      const attributes = { type: 'button', value: term, 'aria-pressed': picks.includes(term) };
      const figure = element('small', {}, count.toLocaleString('en-US'));
      return element('button', attributes, element('span', {}, value), ' ', figure);
    });
    const heading = element('h2', {}, title);
    return buttons.length > 0 ? element('div', { role: 'group', 'aria-label': title }, heading, ...buttons) : [];
  });
  byId('facets').replaceChildren(...groups);
  [...byId('facets').querySelectorAll('button')].find(({ value }) => value === focused)?.focus();
}

export function renderExplanation(explanation) {
  byId('explanation').hidden = !explanation;
  if (!explanation) return;
  const { reading, filter, indexes, keysExamined, documentsExamined, milliseconds } = explanation;
  const pieces = reading.split(/("[^"]*"|\b(?:AND|OR|NOT)\b)/);
  const styled = (piece, index) => (index % 2 ? element(piece.startsWith('"') ? 'span' : 'b', {}, piece) : piece);
  byId('reading').replaceChildren(...pieces.map(styled));
  byId('cost').textContent = [
    indexes.length > 0 ? `Index ${indexes.join(', ')}` : 'Collection scan',
    `${count(keysExamined, 'key')} and ${count(documentsExamined, 'document')} read`,
    `${milliseconds} ms`,
  ].join(' · ');
  byId('filter').textContent = filter;
}

export function renderError({ message }) {
  renderPage({ hits: [], total: 0, page: 1, pages: 0 });
  byId('status').replaceChildren(element('strong', { class: 'error' }, message));
  renderExplanation(undefined);
}
