import { element } from './dom.mjs';

/** An ARIA combobox. Focus stays in the input, and `aria-activedescendant` points at the chosen option. */
export function combobox({ input, list, suggest, onTake }) {
  let suggestions = [];
  let active = -1;
  let turn = 0;

  function show(found) {
    suggestions = found;
    list.replaceChildren(...found.map(optionOf));
    list.hidden = found.length === 0;
    list.scrollLeft = 0;
    input.setAttribute('aria-expanded', found.length > 0);
    activate(-1);
  }

  function optionOf({ query, label, kind }, index) {
    const field = kind === 'value' ? /([\w.]+):(?:"(?:[^"\\]|\\.)*"|[^\s:]+)$/.exec(query)?.[1] : undefined;
    const attributes = { id: `suggestion-${index}`, role: 'option', class: kind };
    const option = element('div', attributes, element('span', {}, label), ' ', element('small', {}, field ?? kind));
    option.addEventListener('click', () => take(index));
    return option;
  }

  function activate(index) {
    active = index;
    for (const [at, option] of [...list.children].entries()) option.setAttribute('aria-selected', at === index);
    const option = list.children[index];
    if (option) input.setAttribute('aria-activedescendant', option.id);
    else input.removeAttribute('aria-activedescendant');
    option?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  async function open() {
    const mine = ++turn;
    activate(-1);
    const found = await suggest(input.value).catch(() => []);
    if (mine === turn) show(found.filter(({ query }) => query !== input.value));
  }

  function close() {
    turn++;
    show([]);
  }

  function take(index) {
    const { query, kind } = suggestions[index];
    input.value = query;
    close();
    // Anything but a value has more to follow.
    if (kind !== 'value') open();
    onTake();
  }

  /** Steps through the options and, past either end, back to the typed text. */
  function move(step) {
    const places = suggestions.length + 1;
    if (list.hidden) open();
    else activate(((active + 1 + step + places) % places) - 1);
  }

  input.addEventListener('keydown', (event) => {
    const { key, isComposing, shiftKey } = event;
    if (isComposing) return;
    if (key === 'ArrowDown' || key === 'ArrowUp') move(key === 'ArrowDown' ? 1 : -1);
    else if (active >= 0 && (key === 'Enter' || (key === 'Tab' && !shiftKey))) take(active);
    else if (key === 'Escape') close();
    else return;
    event.preventDefault();
  });
  input.addEventListener('input', open);
  input.addEventListener('click', open);
  input.addEventListener('blur', close);
  input.form.addEventListener('submit', close);
  // A press on the list would take focus from the input, and close the list before the click.
  list.addEventListener('mousedown', (event) => event.preventDefault());
}
