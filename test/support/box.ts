import { Schema } from 'mongoose';
import { type BoxOptions, searchMagic } from '../../src/index.js';
import type { TestDatabase } from './database.js';
import type { Loose } from './models.js';

export const ENGLISH = { language: 'english' } as const;
let models = 0;

/** A model that searches a name, a text and tags, with these documents. A string is a document's name. */
export async function boxOver(db: TestDatabase, rows: (string | object)[], options: object = {}) {
  const schema = new Schema({
    name: String,
    text: String,
    tags: [String],
    kind: String,
    price: Number,
    sales: Number,
    family: String,
    place: Schema.Types.Mixed,
  });
  const filtering = { explicitOnly: true };
  const searchOn = { name: { weight: 3 }, text: true, tags: true, kind: filtering, price: filtering };
  const Item: Loose = db.model(`Item${models++}`, schema.plugin(searchMagic as Loose, { searchOn, ...options }));
  await Item.init();
  await Item.insertMany(rows.map((row) => (typeof row === 'string' ? { name: row } : row)));
  const box = async (text: string, given?: BoxOptions) => {
    const page = await Item.searchBox(text, given);
    return { ...page, names: page.hits.map(({ doc }: Loose) => doc.name) };
  };
  return { Item, box };
}

export const many = (count: number, row: (at: number) => string | object) =>
  Array.from({ length: count }, (_, at) => row(at));
