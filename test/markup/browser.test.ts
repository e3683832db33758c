import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { describe, expect, it } from 'vitest';
import { inBrowser, list, numbered, RUBBLE, soup, TAGS, wordsIn } from '../../scripts/fuzz/browser.mjs';
import { visibleText } from '../../src/markup/visible-text.js';

const RUNS = { seed: 23, numRuns: 2000 };

describe('html', () => {
  it.each([
    ['tags in any order', TAGS],
    ['broken tags and comments', [...RUBBLE, ' ', '<p>', '<script>', '<title>', '</title>', '<svg>', '</svg>']],
  ])('loses no word that a browser shows, among %s', (_, pieces) => {
    const property = fc.property(soup(pieces, 14), (html) => {
      expect(wordsIn(visibleText(html, 'html'))).toEqual(expect.arrayContaining(inBrowser(html)));
    });
    fc.assert(property, RUNS);
  });

  it('has just the words that a browser shows, where the elements are closed', () => {
    const leaf = fc.constantFrom(
      'WORD',
      '<!-- <p>WORD -->',
      '<img alt="a>WORD" title=a>',
      '<script>if (a<b) "<p>WORD"</script>',
      '<noscript><p>WORD</p></noscript>',
      '<textarea><b>WORD</textarea>',
      '<ruby>WORD<rp>WORD<rt>WORD<rp>WORD</ruby>',
      '<datalist><option>WORD<option>WORD</option></datalist>',
      '<svg><title>WORD</title><desc>WORD</desc><style><![CDATA[WORD]]></style><path/><text>WORD</text></svg>',
      '<svg><metadata><rdf:RDF><cc:Work/><dc:title>WORD</dc:title>WORD</rdf:RDF></metadata></svg>',
      '<svg><foreignObject><p>WORD</p><script>"<p>WORD"</script></foreignObject><desc>WORD</desc></svg>',
    );
    const { content } = fc.letrec<{ content: string; element: string }>((tie) => ({
      content: fc.array(fc.oneof({ maxDepth: 3 }, leaf, tie('element')), { maxLength: 4 }).map((all) => all.join('')),
      element: fc
        .tuple(fc.constantFrom('div', 'b', 'desc', 'metadata', 'template'), tie('content'))
        .map(([name, inner]) => `<${name}>${inner}</${name}>`),
    }));
    const property = fc.property(content.map(numbered), (html) => {
      expect(wordsIn(visibleText(html, 'html'))).toEqual(inBrowser(html));
    });
    fc.assert(property, { ...RUNS, numRuns: 300 });
  });
});

describe('markdown', () => {
  const renderer = new MarkdownIt({ html: true });
  const LINES = ['\n', '\n\n', '\n- ', '\n> ', '\n    ', '\n```\n', '\n# ', '\n|a|b|\n|-|-|\n', '\n[a]: /'];
  const SIGNS = list('| \\| ` * [ ] [a] ]( ) < > <b> <desc> <title> </title> <template> <!-- -->');

  it('loses no word that a browser shows of the usual rendering', () => {
    const property = fc.property(soup([...LINES, ...SIGNS], 20), (markdown) => {
      const shown = inBrowser(renderer.render(markdown));
      expect(wordsIn(visibleText(markdown, 'markdown'))).toEqual(expect.arrayContaining(shown));
    });
    fc.assert(property, RUNS);
  });

  it('reads a long text in sections as it would read it whole', () => {
    const filler = 'lorem ipsum '.repeat(150);
    const block = fc.constantFrom(
      `[WORD][late] ${filler}\r\n**${filler}WORD**`,
      `\`\`\`\n<title>\n\n${filler}\n\n<b WORD>\n\`\`\``,
      `- ${filler}\n\n    [WORD](/w0)\n- WORD`,
      `|a|b|\n|-|-|\n|${filler}|WORD|`,
      `<script>\n${filler}\n\nWORD\n</script>`,
    );
    const property = fc.property(fc.array(block, { minLength: 100, maxLength: 120 }), (blocks) => {
      const markdown = numbered(`${blocks.join('\n\n')}\n\n[late]: /target`);
      expect(visibleText(markdown, 'markdown')).toBe(visibleText(renderer.render(markdown), 'html'));
    });
    fc.assert(property, { ...RUNS, numRuns: 5 });
  });
});
