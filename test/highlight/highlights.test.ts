import fc from 'fast-check';
import { Schema } from 'mongoose';
import { beforeAll, describe, expect, it } from 'vitest';
import { checkHighlights, createHighlightModel, highlightCase } from '../../scripts/fuzz/highlights.mjs';
import { type PageOptions, searchAcross, searchable } from '../../src/index.js';
import { fold } from '../../src/text/fold.js';
import { useDatabase } from '../support/database.js';
import { openShop, type Shop } from '../support/shop.js';

const db = useDatabase({ per: 'suite' });

function defineNotes() {
  const searchOn = { text: true, kept: { keepPunctuation: true }, prose: { language: 'english' } } as const;
  const schema = new Schema({ text: String, kept: String, prose: String });
  return db.model('Note', searchable(schema, { searchOn, synonyms: [['tv', 'television']] }));
}

let Note: ReturnType<typeof defineNotes>;
let Product: Shop;
beforeAll(async () => {
  Note = defineNotes();
  Product = await openShop(db);
});

async function highlight(value: string, query: string, field = 'text') {
  const { _id } = await Note.create({ [field]: value });
  const { hits } = await Note.searchPage(query, { filter: { _id } });
  return hits[0]?.highlights[field]?.[0];
}

/** The text with each range in square brackets. */
async function marked(value: string, query: string, field?: string) {
  const { text = '', ranges = [] } = (await highlight(value, query, field)) ?? {};
  return ranges.reduceRight((rest, [a, b]) => `${rest.slice(0, a)}[${rest.slice(a, b)}]${rest.slice(b)}`, text);
}

describe('ranges', () => {
  it.each<[query: string, expected: string, field?: string]>([
    ['strasse', 'Große [Straße] 5'],
    ['tras', 'S[traß]e'],
    ['cafe noir', '[Cafe\u0301] [noir]'],
    ['istanbul', 'İİ [İstanbul]'],
    ['fin', 'a [ﬁn]e ﬂoor'],
    ['abc', '㍿ [ＡＢＣ]'],
    ['party', '🎉👨‍👩‍👧 [party] 🎉'],
    ['👩', 'a [👨‍👩‍👧] b', 'kept'],
    ['图书', '北京大学[图书]馆'],
    ['한국', '[\u1112\u1161\u11ab\u1100\u116e\u11a8]어'],
    ['cooperate', '[co\u00adoperate]'],
    ['obrien', 'Conan [O’Brien]'],
    ['brien', 'Conan O’[Brien]'],
    ['"tim burton"', 'Tim and [Tim  Burton], not Burton'],
    ['"conan obrien"', '[Conan O’Brien] live'],
    ['text = "tim burton"', '[Tim Burton]'],
    ['the', '[The] Godfather'],
    ['lamp', '[Lamp] and [lamp]s'],
    ['ana nan', 'b[anan]a'],
    ['b*e', '[bike] or [bone], not bikes'],
    ['jurasic', '[Jurassic] Park'],
    ['red -(blue green)', '[red] blue'],
    ['c++', 'C and [C++]', 'kept'],
    ['the running', 'the dog [runs]', 'prose'],
    ['tv', 'A [Television] set'],
  ])('%s: %s', async (query, expected, field) => {
    expect(await marked(expected.replace(/[[\]]/g, ''), query, field)).toBe(expected);
  });

  it('map back to the word, whatever stands around it', async () => {
    const noise = fc.constantFrom(...'ß|İ|ﬃ|½|e\u0301|🎉|👨‍👩‍👧|图|한|\u00ad|’|<|&|"| |\n|㍿|Σ|ｶﾞ|कि'.split('|'));
    const filler = fc.array(noise, { maxLength: 150, size: 'max' }).map((pieces) => pieces.join(''));
    const word = fc.constantFrom('Straße', 'Cre\u0300me', 'ŒUVRE', 'Ｗｉｄｅ', 'Москва', 'ﬂoor', '𝐁old', '北京');
    const samples = fc.sample(fc.tuple(filler, word, filler), { seed: 6, numRuns: 60 });
    for (const [before, target, after] of samples) {
      const value = `${before} ${target} ${after}`;
      const { text = '', ranges = [], html = '' } = (await highlight(value, fold(target))) ?? {};
      expect(ranges.map(([start, end]) => text.slice(start, end))).toEqual([target]);
      expect(value).toContain(text.replace(/^…|…$/g, ''));
      expect(text).not.toMatch(/\p{Cs}/u);
      expect(html.replace(`<mark>${target}</mark>`, '')).not.toMatch(/[<>"]|&(?!\w+;)/);
    }
  });
});

describe('html', () => {
  it.each([
    ['<b>Tom & "Jerry"</b>', 'jerry', '&lt;b&gt;Tom &amp; &quot;<mark>Jerry</mark>&quot;&lt;/b&gt;'],
    ["<mark>it's</mark>", 'its', '&lt;mark&gt;<mark>it&#39;s</mark>&lt;/mark&gt;'],
    ['amp & lamp', '"amp lamp"', '<mark>amp &amp; lamp</mark>'],
  ])('escapes %s', async (value, query, html) => {
    expect((await highlight(value, query))?.html).toBe(html);
  });
});

describe('a snippet of long text', () => {
  const filler = 'lorem ipsum '.repeat(50);

  it.each([
    ['at the start', `zebra ${filler}`, /^\[zebra\] lorem.* (lorem|ipsum)…$/],
    ['in the middle', `${filler}zebra ${filler}`, /^…(lorem|ipsum) .*\[zebra\].* (lorem|ipsum)…$/],
    ['at the end', `${filler}zebra`, /^…(lorem|ipsum) .*\[zebra\]$/],
    ['where most words meet', `zebra ${filler}zebra and yak ${filler}`, /^….*\[zebra\] and \[yak\].*…$/],
  ])('shows the match %s', async (_, value, expected) => {
    const snippet = await marked(value, 'zebra OR yak');
    expect(snippet).toMatch(expected);
    expect(snippet.length).toBeLessThan(210);
  });
});

describe('the snippet option', () => {
  const filler = 'lorem ipsum '.repeat(30);
  const snippet = { length: 30, count: '2' };
  const EXPECTED = [
    expect.stringMatching(/^<mark>okapi<\/mark> lorem.*…$/),
    expect.stringMatching(/okapi.* and .*gnu/),
  ];

  it('gives the best stretches in the order of the text, in each call', async () => {
    const { _id } = await Note.create({ text: `okapi ${filler}okapi ${filler}okapi and gnu ${filler}` });
    const options = { filter: { _id }, snippet };
    const pages = [
      await Note.searchPage('okapi gnu', options),
      await Note.searchBox('okapi gnu', options),
      await searchAcross([Note], 'okapi gnu', options),
    ];
    for (const { hits } of pages) expect(hits[0]?.highlights.text?.map(({ html }) => html)).toEqual(EXPECTED);
  });

  it.each([[5], [[]], [{ size: 5 }], [{ length: 9 }], [{ length: 10_001 }], [{ count: 0 }], [{ count: 1.5 }]])(
    'refuses %j',
    async (bad) => {
      const refusal = { name: 'SearchQueryError', message: expect.stringContaining('snippet') };
      await expect(Note.searchPage('okapi', { snippet: bad as never })).rejects.toMatchObject(refusal);
    },
  );

  it('keeps its promises for any text', async () => {
    const model = await createHighlightModel(db.connection);
    const property = fc.asyncProperty(highlightCase, (each) => checkHighlights(model, each));
    await fc.assert(property, { seed: 24, numRuns: 40 });
  });
});

describe('a value of several sections', () => {
  it.each([65_520, 65_530, 65_536, 200_000])('has its phrase marked at %i', async (place) => {
    const value = `${''.padEnd(place, 'lorem ipsum\n')} striped zebra foal ${'lorem '.repeat(100)}`;
    expect(await marked(value, '"striped zebra foal"')).toContain(' [striped zebra foal] ');
  });
});

describe('fields', () => {
  it.each<[string, PageOptions, Record<string, string[]>]>([
    ['lamp', {}, { title: ['Desk lamp'] }],
    ['lamp', { highlight: ['note'] }, { note: ['lamp recalled'] }],
    ['lamp', { highlight: ['Note'] }, { note: ['lamp recalled'], Note: ['lamp recalled'] }],
    ['lamp', { highlight: false }, {}],
    ['lamp red', { highlight: 'color' }, { color: ['Red'] }],
    ['lamp red', { select: 'price', order: 'price' }, { title: ['Desk lamp'], color: ['Red'] }],
    ['title:lamp color? price > 1', {}, { title: ['Desk lamp'] }],
    ['co-op wind', {}, { tag: ['co-op', 'Co-op'], maker_name: ['North Wind'] }],
    ['price:20 extra:os:ubu', {}, { price: ['20'], extra: ['Ubuntu'] }],
    ['desk OR extra:os:source', {}, { title: ['Desk lamp'] }],
    ['desk OR zephyr', { deny: ['supplier'], highlight: ['title', 'supplier'] }, { title: ['Desk lamp'] }],
  ])('%s with %j', async (query, options, expected) => {
    const { hits } = await Product.searchPage(query, { filter: { title: 'Desk lamp' }, ...options });
    const texts = hits.map(({ highlights }) =>
      Object.fromEntries(Object.entries(highlights).map(([name, found]) => [name, found.map(({ text }) => text)])),
    );
    expect(texts).toEqual([expected]);
  });
});
