/* The tokenizer of the HTML standard, cut down to what decides where text starts and ends. It never goes back. */

export interface Tag {
  /** In lower case. */
  readonly name: string;
  readonly isEnd: boolean;
  readonly isSelfClosing: boolean;
}

const SPACE = String.raw`\t\n\f\r `;
/** A long text is read in parts, which never end inside a character reference. */
const TEXT = /(?:[^<]{1,20000}|<(?![a-z!?/]))[#\w;]{0,40}|<\/$/iy;
const TAG_NAME = new RegExp(`<(/?)([a-z][^${SPACE}/>]*)`, 'iy');
const VALUE = `"[^"]*"?|'[^']*'?|[^${SPACE}>]*`;
const ATTRIBUTE = `[^${SPACE}/>][^${SPACE}/>=]*(?:[${SPACE}]*=[${SPACE}]*(?:${VALUE}))?`;
const ATTRIBUTE_OR_END = new RegExp(`[${SPACE}/]*(?:(>)|${ATTRIBUTE})`, 'y');
const EMPTY_COMMENT = /<!---?>/y;
/** A doctype, a processing instruction, or an end tag without a name. */
const BOGUS_COMMENT = /<[^>]*>?/y;

export const COMMENT_END = /--!?>/g;
export const CDATA_END = /]]>/g;

export function endTagPattern(name: string): RegExp {
  return new RegExp(`</${name}(?=[${SPACE}/>])`, 'gi');
}

export class HtmlScanner {
  position = 0;
  /** Where each pattern was last found, so that a thousand unclosed tags do not each read all the rest. */
  private readonly found = new Map<RegExp, RegExpExecArray | null>();

  constructor(private readonly html: string) {}

  get isDone(): boolean {
    return this.position >= this.html.length;
  }

  /** With its character references as they were written. */
  takeText(): string | undefined {
    return this.take(TEXT)?.[0];
  }

  /** A tag that is cut off by the end of the text is skipped. */
  takeTag(): Tag | undefined {
    const [, slash, name] = this.take(TAG_NAME) ?? [];
    if (name === undefined) return undefined;
    for (let part = this.take(ATTRIBUTE_OR_END); part; part = this.take(ATTRIBUTE_OR_END)) {
      if (part[1]) return { name: name.toLowerCase(), isEnd: slash === '/', isSelfClosing: part[0].endsWith('/>') };
    }
    this.position = this.html.length;
    return undefined;
  }

  takeCommentStart(): boolean {
    EMPTY_COMMENT.lastIndex = this.position;
    return !EMPTY_COMMENT.test(this.html) && this.takeLiteral('<!--');
  }

  takeLiteral(text: string): boolean {
    const isNext = this.html.startsWith(text, this.position);
    if (isNext) this.position += text.length;
    return isNext;
  }

  skipBogusComment(): void {
    this.take(BOGUS_COMMENT);
  }

  hasAhead(pattern: RegExp): boolean {
    return this.next(pattern) !== null;
  }

  /** All up to a global pattern, or else all the rest. */
  takeUntil(pattern: RegExp): string {
    const start = this.position;
    this.position = this.next(pattern)?.index ?? this.html.length;
    return this.html.slice(start, this.position);
  }

  /** As `takeUntil`, and then skips what the pattern matched. */
  takeThrough(pattern: RegExp): string {
    const text = this.takeUntil(pattern);
    this.position += this.next(pattern)?.[0].length ?? 0;
    return text;
  }

  private next(pattern: RegExp): RegExpExecArray | null {
    const known = this.found.get(pattern);
    if (known === null || (known && known.index >= this.position)) return known;
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.html);
    this.found.set(pattern, match);
    return match;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.html);
    if (match) this.position = pattern.lastIndex;
    return match;
  }
}
