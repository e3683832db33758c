import { describe, expect, it } from 'vitest';
import { markdownToHtml } from '../../src/markup/markdown.js';
import { visibleText } from '../../src/markup/visible-text.js';
import { atOnce } from '../../src/text/slices.js';

describe('html', () => {
  it.each([
    ['<p><strong>Sun</strong>flower oil</p>', 'Sunflower oil'],
    ['<h1>One</h1><P>two<br>three<BR/>four</P><ul><li>five<li>six</ul>', 'One two three four five six'],
    ['<table><tr><td>a</td><td>b</td></tr></table>', 'a b'],
    ['<a href="/table?a>b" title=\'chair\'>Soup</a><img alt="bowl" src=x.png>spoon', 'Soup spoon'],
    ['caf&eacute; &amp; t&#233;&nbsp;&#x1F680; &lt;b&gt; &amp;amp;', 'café & té 🚀 <b> &amp;'],
    ['a<script>if (1 < 2) "<p>b</p>"</script> <STYLE>p { color: red }</STYLE>c', 'a c'],
    ['<!doctype html><?xml version="1.0"?><head><title>Tab</title></head>a<!-- <p>b</p> -->c', 'ac'],
    ['<template>a<template>b</template>c</template>d</template>e', 'de'],
    ['<svg><title>icon</title><path d="M0"/></svg>Save', 'Save'],
    ['<script src="a.js"/>shown', 'shown'],
    ['super<wbr>market <my-tag>H<sub>2</sub>O</my-tag>', 'supermarket H2O'],
    ['1 < 2 > 0, AT&T, I <3 you', '1 < 2 > 0, AT&T, I <3 you'],
    ['cut <a href="http://example', 'cut'],
    ['cut <br /', 'cut'],
    ['cut </p ', 'cut'],
    ['open <script>alert(1)', 'open'],
    ['<p> </p>', ''],
    ['<ruby>漢<rp>(<rt>kan<rp>)</ruby><p>zebra</p>', '漢 kan zebra'],
    ['<svg><desc>x</svg><p>zebra</p>', 'zebra'],
    ['<svg><title>x</svg><desc>zebra', 'zebra'],
    ['<p><datalist><option>x<p>zebra', 'zebra'],
    ['a<!-->b<!-- x --!>c<![CDATA[x>d', 'abcd'],
    ['<iframe><!--</iframe><textarea>&lt;<b></textarea>', '<<b>'],
  ])('%j reads %j', (html, text) => {
    expect(visibleText(html, 'html')).toBe(text);
  });

  it('takes any depth of nesting', () => {
    expect(visibleText(`${'<div>'.repeat(100_000)}deep${'</b>'.repeat(100_000)}`, 'html')).toBe('deep');
  });
});

describe('markdown', () => {
  it.each([
    ['[Soup](https://example.org/table "Lunch")', 'Soup'],
    ['[Soup][1]\n\n[1]: https://example.org/table', 'Soup'],
    ['![bowl](data:image/svg+xml;base64,AAAA) [run](javascript:go)', 'run'],
    ['<https://example.org/table>', 'https://example.org/table'],
    ['\ufeff# Title\r\n\r\n**Sun**flower _oil_ ~~old~~ snake_case_name', 'Title Sunflower oil old snake_case_name'],
    ['1. one\n2. two\n\n> - three', 'one two three'],
    ['| a | b |\n| - | - |\n| c | d |', 'a b c d'],
    ['`<b>` and\n\n```html\n<i>code</i>\n```', '<b> and <i>code</i>'],
    ['a <span class="x">b</span> &copy; \\*c\\*\n\n<script>d</script>', 'a b © *c*'],
  ])('%j reads %j', (markdown, text) => {
    expect(visibleText(markdown, 'markdown')).toBe(text);
  });

  const table = `${'|a'.repeat(256)}|\n${'|-'.repeat(256)}|\n${'x\n'.repeat(256)}\n`;

  it.each([
    ['a placeholder', 'Usage: add <name> <desc>'],
    ['a type', 'Promise<Metadata>'],
    ['a tag that is only named', 'Set the <title>, a <template> or a <textarea>, and no <script>.'],
    ['an open comment', '<!-- to do'],
    ['a deep list', Array.from({ length: 80 }, (_, depth) => `${'  '.repeat(depth)}- x`).join('\n')],
    ['a deep quotation', `${'> '.repeat(5000)}x`],
    ['wide tables of short rows', table.repeat(40)],
    ['a line longer than a section', 'lorem *ipsum* '.repeat(6000)],
  ])('reads on after %s', (_, markdown) => {
    expect(visibleText(`${markdown}\n\nzebra`, 'markdown')).toMatch(/(?:^| )zebra$/);
  });

  it('keeps the text at any depth', () => {
    expect(visibleText(`${'- '.repeat(500)}zebra`, 'markdown')).toMatch(/ zebra$/);
  });

  it('makes no cell that was not written', () => {
    expect(atOnce(markdownToHtml(table)).length).toBeLessThan(2 * table.length);
  });

  it('keeps code that is longer than a section as code', () => {
    const markdown = `~~~\n${'<b> code\n'.repeat(20_000)}~~~\n[zebra](/target)`;
    expect(visibleText(markdown, 'markdown')).toBe(`${'<b> code '.repeat(20_000)}zebra`);
  });

  it('leaves out an image that is longer than a section', () => {
    expect(visibleText(`a ![b](data:image/png;base64,${'Ab1+'.repeat(50_000)}==) c`, 'markdown')).toBe('a c');
  });
});

it('leaves plain text as it is', () => {
  expect(visibleText(' <b>*a*</b>\n', undefined)).toBe(' <b>*a*</b>\n');
});
