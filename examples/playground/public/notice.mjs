import { element } from './dom.mjs';

/** Says how the text was read, where that is not as it was typed. `page` comes from searchBox or InstantSearch. */
export function noticesFor(text, { didYouMean, relaxed = [], hits }, quote = (meant) => `“${meant}”`) {
  const notices = [];
  if (didYouMean) notices.push(element('p', {}, 'Showing results for ', quote(didYouMean)));
  const missing = hits[0]?.missing ?? [];
  if (relaxed.includes('words') && missing.length > 0) {
    notices.push(element('p', {}, 'Nothing has all your words: ', ...struckOut(didYouMean ?? text, missing)));
  }
  return notices;
}

function struckOut(text, missing) {
  return text
    .split(/(\s+)/)
    .map((word) => (missing.some((each) => isSame(each, word)) ? element('s', {}, word) : word));
}

const collator = new Intl.Collator('en', { sensitivity: 'base', ignorePunctuation: true });
const isSame = (one, other) => collator.compare(one, other) === 0;
