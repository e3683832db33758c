import { element } from './dom.mjs';

/** Says how the text was read, where that is not as it was typed. `page` comes from searchBox or InstantSearch. */
export function noticesFor({ didYouMean, relaxed = [], hits }, quote = (meant) => `“${meant}”`) {
  const notices = [];
  if (didYouMean) notices.push(element('p', {}, 'Showing results for ', quote(didYouMean)));
  const missing = hits[0]?.missing ?? [];
  if (relaxed.includes('words') && missing.length > 0) {
    const struckOut = missing.flatMap((word) => [' ', element('s', {}, word)]);
    notices.push(element('p', {}, 'Nothing has all your words. Missing:', ...struckOut));
  }
  return notices;
}
