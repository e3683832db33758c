import type { Tag } from './html-scanner.js';

const tags = (names: string): ReadonlySet<string> => new Set(names.trim().split(/\s+/));

/** Elements that part the words on their two sides. Any other, known or not, can stand inside a word. */
export const BREAKING = tags(`
  address article aside audio blockquote body br button canvas caption center dd details dialog dir div dl dt embed
  fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr iframe img input legend li listing main menu
  nav object ol optgroup option p plaintext pre q rt search section select summary svg table td text textarea th tr ul
  video xmp
`);

/** Elements that hold no tags, only text up to their own end tag. */
export const RAW = {
  unseen: tags('script style title noscript noembed noframes iframe'),
  seen: tags('textarea xmp plaintext'),
};

/** Elements that are not shown, and that other tags can end. */
const UNSEEN = { html: tags('datalist rp'), foreign: tags('desc metadata title style script') };

/** The HTML tags that end a drawing or a formula which was left open. */
const ENDS_FOREIGN = tags(`
  b big blockquote body br center code dd div dl dt em embed font h1 h2 h3 h4 h5 h6 head hr i img li listing menu meta
  nobr ol p pre ruby s small span strong strike sub sup table tt u ul var
`);
const HOLDS_HTML = { svg: tags('foreignobject desc title'), math: tags('mi mo mn ms mtext') };

/** Deeper elements are not tracked, which keeps the time for each tag constant. */
const MOST_DEPTH = 100;

/**
 * What a browser's tree would say about the text that comes next, without the tree, whose rules take quadratic time.
 * Where only the tree could tell whether an element has ended, it has: showing too much loses no document.
 */
export class OpenElements {
  /** From the outermost `svg` or `math` inwards. Tags mean other things there: `desc` is not shown, `title` is not raw. */
  private foreign: string[] = [];
  /** An unseen element, and those open inside it. */
  private unseen: string[] = [];
  /** For each open `template`, the foreign elements around it. Nothing but its own end tag ends one. */
  private readonly templates: string[][] = [];

  private readonly htmlNames = new Set(['p', 'br']);
  /** An end tag was taken to close a drawing, and a browser may not have. */
  isUnsure = false;

  get isShown(): boolean {
    return this.unseen.length === 0 && this.templates.length === 0;
  }

  get isForeign(): boolean {
    let root: 'svg' | 'math' | undefined;
    for (const name of this.foreign) {
      if (root === undefined && isForeignRoot(name)) root = name;
      else if (root && HOLDS_HTML[root].has(name)) root = undefined;
    }
    return root !== undefined;
  }

  open({ name, isSelfClosing }: Tag): void {
    if (ENDS_FOREIGN.has(name)) this.leaveForeign();
    const isForeign = this.isForeign || isForeignRoot(name);
    const staysOpen = !(isSelfClosing && (isForeign || this.isUnsure));
    // The options of a list, and the prefixed elements of a drawing's metadata, end nothing around them.
    if (name !== 'option' && !name.includes(':')) this.unseen = [];
    const isUnseen = isForeign ? UNSEEN.foreign.has(name) && this.foreign[0] === 'svg' : UNSEEN.html.has(name);
    if (staysOpen && (isUnseen || this.unseen.length > 0)) push(this.unseen, name);
    if (staysOpen && isForeign) push(this.foreign, name);
    if (!isForeign) this.htmlNames.add(name);
    if (name === 'template' && staysOpen && !isForeign) {
      this.templates.push(this.foreign);
      this.foreign = [];
    }
  }

  close({ name }: Tag): void {
    popThrough(this.unseen, name);
    if (this.foreign.includes(name)) popThrough(this.foreign, name);
    else if (name === 'template') this.foreign = this.templates.pop() ?? this.foreign;
    else if (this.isForeign && this.htmlNames.has(name)) {
      this.leaveForeign();
      this.isUnsure = true;
    }
  }

  private leaveForeign(): void {
    while (this.isForeign) this.foreign.pop();
  }
}

function isForeignRoot(name: string): name is 'svg' | 'math' {
  return name === 'svg' || name === 'math';
}

function push(stack: string[], name: string): void {
  if (stack.length < MOST_DEPTH) stack.push(name);
}

/** An end tag that matches none of them may be that of an element around them all. */
function popThrough(stack: string[], name: string): void {
  stack.length = Math.max(0, stack.lastIndexOf(name));
}
