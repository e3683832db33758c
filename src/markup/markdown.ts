import type { Token } from 'markdown-it';
import type { Work } from '../text/slices.js';
import { markdownParser } from './markdown-parser.js';

/*
 * The parser cannot pause, and its tokens can take a hundred times the space of their text. So a long text is parsed a
 * section at a time. A section ends where a block starts, and only a block that is longer than a section is cut.
 */

const SECTION_LENGTH = 65_536;
/** The data of an embedded image would fill many sections, and be cut. Its start is enough to stand for it. */
const EMBEDDED_DATA = /(;base64,[\w+/]{100})[\w+/]+/g;

/** The HTML is only for `htmlToText`: it is not safe to show. */
export function* markdownToHtml(markdown: string): Work<string> {
  const parser = markdownParser();
  // A byte order mark would keep the first line from being a heading or a list.
  const text = markdown.replace(/^\ufeff/, '');
  if (text.length <= SECTION_LENGTH) return parser.render(text);

  // A link may be defined in a later section, so all the definitions are gathered before any section is rendered.
  const definitions = {};
  const sections = yield* splitIntoSections(text.replace(EMBEDDED_DATA, '$1'), definitions);
  let html = '';
  for (const section of sections) {
    html += parser.render(section, definitions);
    yield;
  }
  return html;
}

function* splitIntoSections(text: string, definitions: Record<string, unknown>): Work<string[]> {
  const parser = markdownParser();
  const sections: string[] = [];
  /** Opens again a block of code that the last section cut. */
  let fence = '';
  for (let start = 0; start < text.length; ) {
    const stretch = wholeLines(text, start);
    const tokens: Token[] = [];
    parser.block.parse((fence + stretch).replace(/\r\n?/g, '\n'), parser, definitions, tokens);
    const last = tokens.findLast(({ level, map }) => level === 0 && map);
    const lastLine = (last?.map?.[0] ?? 0) - (fence ? 1 : 0);
    // The last block may go on past the stretch, so it is left for the next section.
    const leavesBlock = lastLine > 0 && start + stretch.length < text.length;
    const section = leavesBlock ? firstLines(stretch, lastLine) : stretch;
    sections.push(fence + section);
    fence = !leavesBlock && isOpenFence(last) ? `${last.markup.slice(0, 100)}\n` : '';
    start += section.length;
    yield;
  }
  return sections;
}

/** Up to a section's length. A longer line is cut at a space. */
function wholeLines(text: string, start: number): string {
  const stretch = text.slice(start, start + SECTION_LENGTH);
  if (stretch.length < SECTION_LENGTH) return stretch;
  return stretch.slice(0, stretch.lastIndexOf('\n') + 1 || stretch.lastIndexOf(' ') + 1 || SECTION_LENGTH);
}

function firstLines(text: string, count: number): string {
  const lineEnd = /\r\n?|\n/g;
  for (let line = 0; line < count; line++) lineEnd.test(text);
  return text.slice(0, lineEnd.lastIndex || text.length);
}

/** A closed one has two lines more than its code. */
function isOpenFence(token: Token | undefined): token is Token {
  if (token?.type !== 'fence' || !token.map) return false;
  const codeLines = token.content === '' ? 0 : token.content.replace(/\n$/, '').split('\n').length;
  return token.map[1] - token.map[0] < codeLines + 2;
}
