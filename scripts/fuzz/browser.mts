import fc from 'fast-check';
import { type DefaultTreeAdapterTypes, html as names, parse } from 'parse5';

/* parse5 builds the tree that the HTML standard prescribes. Each generated text has numbered words: w0, w1 and so on. */

export const list = (text: string) => text.trim().split(/\s+/);
const UNSEEN_HTML = list('script style title noscript noembed noframes iframe datalist rp template');
const UNSEEN_SVG = list('script style title desc metadata');

function shownBy(node: DefaultTreeAdapterTypes.Node): string {
  if ('value' in node) return node.value;
  if ('tagName' in node) {
    const unseen = node.namespaceURI === names.NS.HTML ? UNSEEN_HTML : UNSEEN_SVG;
    // In a formula, an unknown element shows no text either.
    if (unseen.includes(node.tagName)) return '';
  }
  return 'childNodes' in node ? node.childNodes.map(shownBy).join('') : '';
}

export const wordsIn = (text: string) => [...(text.match(/w\d+/g) ?? [])].sort();
export const inBrowser = (html: string) => wordsIn(shownBy(parse(`<!doctype html><body>${html}`)));

export function numbered(text: string): string {
  let count = 0;
  return text.replaceAll('WORD', () => ` w${count++} `);
}

export const soup = (pieces: readonly string[], maxLength: number) =>
  fc
    .array(fc.oneof({ weight: 2, arbitrary: fc.constantFrom(...pieces) }, fc.constant('WORD')), {
      maxLength,
      size: 'max',
    })
    .map((each) => numbered(each.join('')));

export const TAGS = list(`
  p div b a li table td ruby rt rp datalist option svg g desc metadata foreignObject math mi template title script
  STYLE noscript iframe textarea xmp name
`).flatMap((name) => [`<${name}>`, `</${name}>`, `<${name}/>`]);
export const RUBBLE = list(
  `< > </ /> <! <!-- --> --!> <!--> - <![CDATA[ ]]> <? <a </script = " ' & &lt; &#60 <plaintext>`,
);
