import type { Work } from '../text/slices.js';
import { BREAKING, OpenElements, RAW } from './elements.js';
import { CDATA_END, COMMENT_END, endTagPattern, HtmlScanner, type Tag } from './html-scanner.js';

const END_TAGS = new Map([...RAW.unseen, ...RAW.seen, 'template'].map((name) => [name, endTagPattern(name)]));
const NO_END = /(?!)/g;
/** So much HTML is read between two chances to pause. */
const STEP_LENGTH = 20_000;

/**
 * The text that a browser shows of some HTML, on one line. With `forgivesUnclosed`, a comment or an element such as
 * `<title>` that is never closed is passed over, where a browser would take all the rest for its content.
 */
export function* htmlToText(html: string, { forgivesUnclosed = false } = {}): Work<string> {
  const reader = new HtmlReader(html, forgivesUnclosed);
  const parts: string[] = [];
  let endsInSpace = true;
  while (!reader.isDone) {
    const spaced = reader.read(STEP_LENGTH).replace(/\s{2,}|[^\S ]/g, ' ');
    const part: string = endsInSpace ? spaced.trimStart() : spaced;
    if (part !== '') endsInSpace = part.endsWith(' ');
    parts.push(part);
    yield;
  }
  return parts.join('').trimEnd();
}

class HtmlReader {
  private readonly scanner: HtmlScanner;
  private readonly elements = new OpenElements();
  private shown = '';

  constructor(
    html: string,
    private readonly forgivesUnclosed: boolean,
  ) {
    this.scanner = new HtmlScanner(html);
  }

  get isDone(): boolean {
    return this.scanner.isDone;
  }

  /** The text of about so many more characters. */
  read(length: number): string {
    const end = this.scanner.position + length;
    this.shown = '';
    while (!this.isDone && this.scanner.position < end) this.readToken();
    return this.shown.replaceAll('\0', '');
  }

  private readToken(): void {
    const { scanner } = this;
    const text = scanner.takeText();
    const tag = text === undefined ? scanner.takeTag() : undefined;
    if (text !== undefined) this.show(decoded(text));
    else if (tag) this.cross(tag);
    else if (scanner.takeCommentStart()) this.skipComment();
    else if (this.elements.isForeign && scanner.takeLiteral('<![CDATA[')) this.show(scanner.takeThrough(CDATA_END));
    else scanner.skipBogusComment();
  }

  private skipComment(): void {
    if (!this.forgivesUnclosed || this.scanner.hasAhead(COMMENT_END)) this.scanner.takeThrough(COMMENT_END);
  }

  private cross(tag: Tag): void {
    const { elements, scanner } = this;
    const endTag = tag.isEnd || elements.isForeign ? undefined : END_TAGS.get(tag.name);
    if (endTag && this.mayBeUnclosed(tag) && !scanner.hasAhead(endTag)) return;
    if (tag.isEnd) elements.close(tag);
    else elements.open(tag);
    if (BREAKING.has(tag.name)) this.show(' ');
    if (!endTag || tag.name === 'template') return;

    const content = scanner.takeUntil(tag.name === 'plaintext' ? NO_END : endTag);
    if (RAW.seen.has(tag.name)) this.show(tag.name === 'textarea' ? decoded(content) : content);
  }

  private mayBeUnclosed({ name, isSelfClosing }: Tag): boolean {
    if (RAW.seen.has(name)) return this.forgivesUnclosed;
    // XHTML has `<script src="a.js"/>`, with no end tag.
    return this.forgivesUnclosed || isSelfClosing || this.elements.isUnsure;
  }

  private show(text: string): void {
    if (this.elements.isShown) this.shown += text;
  }
}

let entities: typeof import('entities/decode') | undefined;

function decoded(text: string): string {
  if (!text.includes('&')) return text;
  // Loaded on first use, by a literal name that bundlers can follow.
  entities ??= require('entities/decode') as NonNullable<typeof entities>;
  return entities.decodeHTML(text);
}
