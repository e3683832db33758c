import assert from 'node:assert/strict';
import fc from 'fast-check';
import { type Connection, Schema } from 'mongoose';
import { type Highlight, searchable } from 'mongoose-search-magic';

/* A text of awkward words is searched for one of them, and its snippets must be true to it. */

const WORDS =
  `Wi-Fi 500ml iPhone15 O’Brien c++ AT&T Müller Straße 한국어 图书馆 running ﬁne cafe\u0301 C-8 1,299.99 किताब
  555-0143 J. <b> lorem ipsum`.split(/\s+/);
const GAPS = [' ', ' ', '\n', '\r\n', ', ', ' 👨‍👩‍👧 ', ' 🇩🇪🇫🇷 ', ' " ', '\u00a0'];
const FIELDS = {
  text: true,
  kept: { keepPunctuation: true },
  prose: { language: 'english', match: 'prefix' },
} as const;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };

interface HighlightCase {
  readonly text: string;
  readonly word: string;
  readonly snippet: { readonly length: number; readonly count: number };
}

export const highlightCase: fc.Arbitrary<HighlightCase> = fc
  .record({
    pairs: fc.array(fc.tuple(fc.constantFrom(...WORDS), fc.constantFrom(...GAPS)), {
      minLength: 1,
      maxLength: 120,
      size: 'max',
    }),
    chosen: fc.nat(),
    length: fc.integer({ min: 10, max: 300 }),
    count: fc.integer({ min: 1, max: 5 }),
  })
  .map(({ pairs, chosen, length, count }) => ({
    text: pairs.flat().join(''),
    word: pairs[chosen % pairs.length]?.[0] ?? '',
    snippet: { length, count },
  }));

export async function createHighlightModel(connection: Connection) {
  const schema = new Schema({ text: String, kept: String, prose: String });
  const model = connection.model('FuzzHighlight', searchable(schema, { searchOn: FIELDS }));
  await model.init();
  return model;
}

export async function checkHighlights(
  model: Awaited<ReturnType<typeof createHighlightModel>>,
  { text, word, snippet }: HighlightCase,
): Promise<void> {
  const document = await model.create({ text, kept: text, prose: text });
  try {
    const { hits } = await model.searchPage(word, { typos: false, snippet });
    for (const field of Object.keys(FIELDS)) {
      const snippets = hits[0]?.highlights[field] ?? [];
      assert.ok(snippets.length > 0, `nothing is marked in ${field}`);
      assert.ok(snippets.length <= snippet.count, 'there are too many snippets');
      let end = 0;
      for (const each of snippets) {
        const shown = each.text.replace(/^…|…$/g, '');
        assert.ok(shown.length <= snippet.length, 'a snippet is too long');
        const start = text.indexOf(shown, end);
        assert.ok(start >= 0, 'the snippets overlap, or are not from the text in its order');
        end = start + shown.length;
        checkMarks(each);
      }
    }
  } finally {
    await document.deleteOne();
  }
}

function checkMarks({ text, ranges, html }: Highlight): void {
  const places = ranges.flat();
  assert.ok(places.length > 0, 'a snippet has no mark');
  assert.ok(
    places.every((place, at) => place > (places[at - 1] ?? -1)),
    'the marks are not in order and apart',
  );
  const boundaries = new Set([...Array.from(new Intl.Segmenter().segment(text), ({ index }) => index), text.length]);
  assert.ok(
    places.every((place) => boundaries.has(place)),
    'a mark splits a character',
  );
  assert.doesNotMatch(text, /\p{Cs}/u, 'a cut splits a character');
  const parts = html.split(/<\/?mark>/);
  assert.doesNotMatch(parts.join(''), /[<>"]/, 'the HTML is not escaped');
  assert.deepEqual(
    parts.map((part) => part.replace(/&(#?\w+);/g, (_, name: string) => ENTITIES[name] ?? '')),
    [0, ...places].map((place, at) => text.slice(place, places[at])),
    'the HTML marks something else',
  );
}
