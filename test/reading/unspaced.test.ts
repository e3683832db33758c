import { beforeAll, describe, expect, it } from 'vitest';
import { boxOver } from '../support/box.js';
import { useDatabase } from '../support/database.js';
import type { Loose } from '../support/models.js';

const db = useDatabase({ per: 'suite' });

const TITLES = [
  'パスワードを変更する方法',
  '住所を変更する',
  '請求書の宛名をご確認ください',
  '如何修改密码',
  '我的订单在哪里',
  'วิธีเปลี่ยนรหัสผ่าน',
  '東京タワー',
];

describe.each(['fragment', 'prefix'])('a sentence without spaces, under match: %s', (match) => {
  let box: Loose;
  beforeAll(async () => {
    ({ box } = await boxOver(db, TITLES, { searchOn: { name: { match } } }));
  });

  it.each([
    ['パスワードを変更する方法を教えてください', ['パスワードを変更する方法', '住所を変更する']],
    ['パスワードの変更方法は？', ['パスワードを変更する方法', '住所を変更する']],
    ['我怎么修改密码？', ['如何修改密码']],
    ['ฉันจะเปลี่ยนรหัสผ่านได้อย่างไร', ['วิธีเปลี่ยนรหัสผ่าน']],
  ])('%s finds the documents with its telling words', async (text, names) => {
    const page = await box(text);
    expect(page).toMatchObject({ names, relaxed: ['words'] });
    expect(page.hits[0].highlights.name[0].html).toContain('<mark>');
    expect((await box(text, { relax: false })).names).toEqual([]);
  });

  it('needs all its words where a document has them', async () => {
    expect(await box('パスワードを変更する方法')).toMatchObject({ names: ['パスワードを変更する方法'], relaxed: [] });
  });

  it('is not a name of two words', async () => {
    expect((await box('東京ホテル')).names).toEqual([]);
  });
});
