import assert from 'node:assert/strict';
import fc from 'fast-check';
import { type Connection, Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { RUBBLE as BROKEN_TAGS, inBrowser, soup, TAGS } from './browser.mjs';

/*
 * Markup in two halves. The first is well formed: it shows `sunflower`, and has `secret` only where no reader sees it.
 * The second is rubble, which must neither throw nor disturb the first.
 */

const SHOWN = {
  html: ['sunflower', '<b>sun</b>flower', 'sun<!-- secret -->flower', '&#115;unfl&#x6F;wer', 'sun<wbr>flower'],
  markdown: ['sunflower', '**sun**flower', '[sun](http://a.b/secret)flower', '`sunflower`', 'sun<i>flower</i>'],
};
const UNSEEN = {
  html: ['<script>"<p>secret"</script>', '<STYLE>secret{}</STYLE>', '<img alt="a>secret">', '<secret a=b></secret>'],
  markdown: ['![secret](secret.png)', '[a](<secret> "secret")', '[a]: /secret', '<!-- secret -->', '```secret\n```'],
};
const GAP = { html: ['<br>', '</p><p>', ' ', '&nbsp;', '<td>'], markdown: ['\n\n', '\r\n\r\n# a\n\n', '\n\n---\n\n'] };

const RUBBLE =
  `< > </ /> <! <!-- --> <![CDATA[ ]]> <? <a <script> </script <title> <svg> = " ' & &# &#x &amp &#0; &#xD800;
  &#1114112; ; [ ] ( ) ![ * ** _ \` \`\`\` | - # \\ : a 1. é 图 🚀`.split(/\s+/);

const some = (pieces: readonly string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' });

export const markupCase = fc
  .constantFrom('html' as const, 'markdown' as const)
  .chain((markup) =>
    fc
      .tuple(
        some(UNSEEN[markup], 2),
        fc.constantFrom(...SHOWN[markup]),
        fc.constantFrom(...GAP[markup]),
        some([...RUBBLE, ' ', '\n', '\0'], 30),
      )
      .map(([unseen, shown, gap, rubble]) => ({ markup, text: [...unseen, shown, rubble.join('')].join(gap) })),
  );

export async function createMarkupModel(connection: Connection) {
  const searchOn = { html: { markup: 'html' }, markdown: { markup: 'markdown' } } as const;
  const model = connection.model(
    'FuzzMarkup',
    searchable(new Schema({ html: String, markdown: String }), { searchOn }),
  );
  await model.init();
  return model;
}

export async function checkMarkup(
  model: Awaited<ReturnType<typeof createMarkupModel>>,
  { markup, text }: { markup: 'html' | 'markdown'; text: string },
): Promise<void> {
  const document = await model.create({ [markup]: text });
  try {
    const { hits } = await model.searchPage('sunflower -secret', { typos: false });
    assert.equal(hits.length, 1, 'the visible word is not found, or an unseen one is');
    assert.ok(document.matchesSearch('sunflower -secret'), 'matchesSearch disagrees');
    const html = hits[0]?.highlights[markup]?.[0]?.html ?? '';
    assert.match(html, /<mark>sunflower<\/mark>/, 'the visible word is not marked');
    assert.doesNotMatch(html.replace(/<\/?mark>/g, ''), /[<>]/, 'a highlight holds markup');
  } finally {
    await document.deleteOne();
  }
}

export const tagSoup = soup([...TAGS, ...BROKEN_TAGS], 20);

/** Needs no server. */
export function checkAgainstBrowser(model: Awaited<ReturnType<typeof createMarkupModel>>, html: string): void {
  const document = new model({ html });
  for (const word of inBrowser(html)) assert.ok(document.matchesSearch(`"${word}"`), `${word} is shown, but not found`);
}
