import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';
import { found, modelOn, plugged, rowOf } from '../support/models.js';

const db = useDatabase({ per: 'suite' });

const base64 = (length: number) =>
  createHash('shake256', { outputLength: length * 0.75 })
    .update('seed')
    .digest('base64');

describe('encoded data in a searched field', () => {
  it.each([
    ['in one line', base64(1_000_000)],
    ['in the lines of a mail', base64(1_000_000).replace(/.{76}/g, '$&\r\n')],
    ['indented', base64(1_000_000).replace(/.{64}/g, '$&\n        ')],
    ['in long lines', base64(1_000_000).replace(/.{998}/g, '$&\n')],
    ['in a quoted mail', base64(1_000_000).replace(/.{76}/g, '$&\n> ')],
    ['percent-encoded', encodeURIComponent(base64(1_000_000))],
    ['escaped for JSON', base64(1_000_000).replace(/.{76}/g, '$&\\n').replaceAll('/', '\\/')],
    ['escaped for XML', base64(1_000_000).replace(/.{76}/g, '$&&#13;\n  ').replaceAll('+', '&#x2B;')],
    ['as hexadecimal', Buffer.from(base64(500_000)).toString('hex')],
  ])('%s makes few keys, and hides no other word', async (name, data) => {
    const Mail = modelOn(db, `Mail ${name}`, plugged({ name: String, body: String }, ['name', 'body']));
    const body = `Before <img src="data:image/png;base64,${data}"> after`;
    const mail = await Mail.create({ name: 'Invoice', body });
    const row = await rowOf(Mail, mail);
    expect(row._search.k.length).toBeLessThan(4500);
    expect(row.arrangeable_values.body === body).toBe(true);
    expect(await found(Mail, 'invoice before after')).toEqual(['Invoice']);
    const [early = ''] = /[a-z\d]{20}/i.exec(data.slice(100)) ?? [];
    expect(await found(Mail, early)).toEqual(['Invoice']);
    expect(mail.matchesSearch(early)).toBe(true);
    const { hits } = await Mail.searchPage('after');
    expect(hits[0]?.highlights?.body?.[0]?.html).toMatch(/<mark>after<\/mark>$/);
  });
});

it.each<[string, (word: string) => string]>([
  ['prose', (word) => `It was 100% the ${word} of times, and/or the worst.`],
  ['URLs', (word) => `  https://example.com/wiki/${encodeURIComponent('Достопримечательности')}/${word}`],
  ['paths', (word) => `/srv/application/releases/current/packages/storefront/components/${word}`],
  ['code', (word) => `    AbstractSingletonProxyFactoryBeanConfigurationPropertiesBinder_${word}`],
])('a long run of %s stays whole', async (name, line) => {
  const Page = modelOn(db, `Page ${name}`, plugged({ name: String, body: String }, ['name', 'body']));
  await Page.create({ name, body: [...Array(200).fill('best'), 'zebra'].map(line).join('\n') });
  expect(await found(Page, 'zebra')).toEqual([name]);
});

it('holds a long text once as words, whatever punctuation it has', async () => {
  const Note = modelOn(db, 'Note', plugged({ name: String }, ['name']));
  const name = `${'Some words. '.repeat(20)}It's Wi-Fi here.`;
  const row = await rowOf(Note, await Note.create({ name }));
  expect(Object.keys(row._search.f.name).sort()).toEqual(['a', 'l', 'v', 'w']);
  expect(await found(Note, '"words its wifi here"')).toEqual([name]);
});
