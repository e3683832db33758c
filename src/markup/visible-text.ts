import { atOnce, type Work } from '../text/slices.js';
import { htmlToText } from './html.js';
import { markdownToHtml } from './markdown.js';

/** The language that a field's text is written in, if it is not plain. */
export type Markup = 'html' | 'markdown';

/** What a reader sees of a text: `<b>Sun</b>flower &amp; co` is `Sunflower & co`. Plain text comes back as it is. */
export function visibleText(text: string, markup: Markup | undefined): string {
  return markup === undefined ? text : atOnce(readVisibleText(text, markup));
}

/** `visibleText`, with pauses. */
export function* readVisibleText(text: string, markup: Markup | undefined): Work<string> {
  if (markup === undefined) return text;
  if (markup === 'html') return yield* htmlToText(text);
  // Prose names tags without meaning them, as in `Usage: add <title>`.
  return yield* htmlToText(yield* markdownToHtml(text), { forgivesUnclosed: true });
}
