import { byId, element } from './dom.mjs';
import { noticesFor } from './notice.mjs';

export const FACET_TITLES = { genre: 'Genre', rating: 'Rating', director_name: 'Director' };
const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD', notation: 'compact' });
const count = (number, one, many = `${one}s`) => `${number.toLocaleString('en-US')} ${number === 1 ? one : many}`;

export function renderPage(found, params) {
  const { hits, total, page, pages, relaxed = [], mistake } = found;
  const order = params.get('order');
  const usualOrder = params.get('q')?.trim() ? 'best match first' : 'best known first';
  const notes = [relaxed.includes('literal') && 'taken literally', total > 1 && !order && usualOrder];
  const note = element('span', {}, ...notes.filter(Boolean).map((text) => ` · ${text}`));
  byId('total').replaceChildren(element('strong', {}, count(total, 'film')), note);
  const asButton = (meant) => element('button', { type: 'button', class: 'meant' }, meant);
  byId('notice').replaceChildren(
    ...(mistake ? [element('p', { class: 'error' }, mistake)] : []),
    ...noticesFor(found, asButton),
  );
  byId('hits').replaceChildren(...hits.map(rowOf));
  byId('empty').hidden = hits.length > 0 || Boolean(mistake);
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

function rowOf({ doc, highlights, missing = [] }) {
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
      ...(missing.length > 0 ? [element('small', {}, 'Missing: ', element('s', {}, missing.join(' ')))] : []),
    ),
    cell('director', marked('director_name', doc.director?.name)),
    cell('genre', marked('genre', doc.genre)),
    cell('number', doc.releasedOn?.slice(0, 4) ?? ''),
    cell('number gross', doc.gross ? dollars.format(doc.gross) : ''),
    cell('number imdb', doc.imdb?.toFixed(1) ?? ''),
  );
}

/** A ticked value stays in its list, so that it can be unticked. */
export function renderFacets(facets, params) {
  const focused = byId('facets').querySelector(':focus');
  const groups = Object.entries(FACET_TITLES).flatMap(([name, title]) => {
    const ticked = params.getAll(name);
    const counts = new Map((facets[name] ?? []).map(({ value, count }) => [value, count]));
    const labels = [...new Set([...counts.keys(), ...ticked])].map((value) => {
      const box = element('input', { type: 'checkbox', name, value, ...(ticked.includes(value) && { checked: '' }) });
      const figure = element('small', {}, counts.get(value)?.toLocaleString('en-US') ?? '');
      return element('label', {}, box, element('span', {}, value), ' ', figure);
    });
    const heading = element('h2', {}, title);
    return labels.length > 0 ? element('div', { role: 'group', 'aria-label': title }, heading, ...labels) : [];
  });
  byId('facets').replaceChildren(...groups);
  const boxes = [...byId('facets').querySelectorAll('input')];
  boxes.find(({ name, value }) => name === focused?.name && value === focused.value)?.focus();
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
  renderPage({ hits: [], total: 0, page: 1, pages: 0, mistake: message }, new URLSearchParams());
  byId('total').replaceChildren();
  renderExplanation(undefined);
}
